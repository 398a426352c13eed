"""Version 1 of the decisions file keeps its meaning. The files in `decisions-1` are never made again."""

import json
from pathlib import Path

import jsonschema

import redactlint
from tests.cli.test_decisions import SCHEMA
from tests.readers import line_at, words

STORED = Path(__file__).parent / "decisions-1"


def test_it_fits_the_schema():
    assert jsonschema.Draft7Validator(SCHEMA).is_valid(json.loads((STORED / "decisions.json").read_text()))


def test_each_action_is_still_obeyed():
    original = (STORED / "minutes.pdf").read_bytes()
    result = redactlint.fix(STORED / "minutes.pdf", policy="default", decisions=STORED / "decisions.json")
    assert "livesat(b)(6)inthetown" in words(result.data)
    assert [each.exemption for each in result.report.redactions] == ["", "(b)(6)", "(b)(5)"]
    assert [each["x0"] for each in line_at(result.data, 660)] == [each["x0"] for each in line_at(original, 660)]
    assert {each.reason for each in result.report.waived} == {"a reviewer left it: What it hides is public."}
    assert not result.report.fails(redactlint.Severity.MEDIUM)
