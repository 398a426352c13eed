"""The decisions file, as the commands and the API read it."""

import hashlib
import json
from pathlib import Path

import jsonschema
import pytest

import redactlint
from tests import pdfs
from tests.cli.support import ROOT, SECRET, put, run, run_json
from tests.readers import holds, words

SCHEMA = json.loads((ROOT / "schema/decisions.schema.json").read_text(encoding="utf-8"))
PLAIN = pdfs.memo(box=False)
REDACT = {"page": 1, "bbox": list(pdfs.spot()), "action": "redact", "label": "(b)(6)"}


def stored(*decisions, path="../in/a.pdf", data=PLAIN):
    entry = {"path": path, "sha256": hashlib.sha256(data).hexdigest(), "decisions": list(decisions)}
    return {"version": 1, "files": [entry]}


def saved(document):
    return put("case/decisions.json", json.dumps(document))


@pytest.fixture
def decisions():
    put("in/a.pdf", PLAIN)
    put("in/b.pdf", PLAIN)
    return saved(stored(REDACT))


def test_only_the_named_file_is_redacted_and_the_receipt_records_it_on_the_grid(decisions):
    status, report = run_json("check", "in", "--decisions", decisions, "--ignore", "inconsistent-redaction")
    assert (status, [bool(each["redactions"]) for each in report["files"]]) == (1, [True, False])
    run("fix", "in", "--out", "out", "--decisions", decisions, "--receipt", "receipt.json")
    assert [holds(Path("out", name).read_bytes(), SECRET) for name in ("a.pdf", "b.pdf")] == [False, True]
    recorded = [each["decisions"] for each in json.loads(Path("receipt.json").read_text())["files"]]
    assert recorded == [[REDACT | {"bbox": [228, 654, 294, 672]}], []]


def test_the_suggested_command_repeats_the_decisions(decisions):
    assert f"--decisions {decisions}" in run("check", "in/a.pdf", "--decisions", decisions).stdout


def test_the_api_obeys_them_for_a_path_for_bytes_and_for_many(decisions):
    assert redactlint.check("in/a.pdf", decisions=decisions).fails(redactlint.Severity.CRITICAL)
    assert "(b)(6)" in words(redactlint.fix(PLAIN, decisions=decisions).data)
    assert [bool(each.redactions) for each in redactlint.check_many("in", decisions=decisions)] == [True, False]


def test_decisions_about_another_version_are_an_error_and_nothing_is_written(decisions):
    put("in/a.pdf", pdfs.memo("Marrowby", box=False))
    done = run("fix", "in/a.pdf", "--decisions", decisions, "--out", "out.pdf")
    assert (done.returncode, "has changed since the decisions" in done.stderr) == (2, True)
    assert not Path("out.pdf").exists()
    with pytest.raises(redactlint.RedactlintError, match="has changed since"):
        redactlint.check("in/a.pdf", decisions=decisions)


def test_a_renamed_file_is_known_by_its_digest_and_a_lost_one_is_warned_of(decisions):
    Path("in/a.pdf").rename("in/c.pdf")
    renamed = run("check", "in/c.pdf", "--decisions", decisions)
    assert (renamed.returncode, renamed.stderr) == (1, "")
    put("in/c.pdf", pdfs.memo("Marrowby", box=False))
    assert "decisions about ../in/a.pdf were not used" in run("check", "in/c.pdf", "--decisions", decisions).stderr


def test_a_policy_that_would_not_redact_is_refused(decisions):
    done = run("fix", "in", "--decisions", decisions, "--ignore", "unapplied-redaction")
    assert (done.returncode, "unapplied-redaction and its repair must be on" in done.stderr) == (2, True)


def test_no_report_shows_a_term_that_a_reason_holds():
    put("in/a.pdf", PLAIN)
    leave = {"page": 1, "bbox": list(pdfs.spot()), "action": "leave", "reason": f"{SECRET} agreed."}
    options = ("--decisions", saved(stored(leave)), "--withhold", put("t.txt", SECRET), "--receipt", "receipt.json")
    status, report = run_json("fix", "in/a.pdf", *options)
    assert (status, report["files"][0]["waived"][0]["reason"]) == (0, "a reviewer left it: [withheld] agreed.")
    assert SECRET not in Path("receipt.json").read_text()


MISTAKES = {
    "not a decisions file": [],
    "not version 1": stored() | {"version": 2},
    "sha256 of 64": {"version": 1, "files": [{"path": "a.pdf", "sha256": "ab", "decisions": []}]},
    "unknown key `lable`": stored(REDACT | {"lable": "(b)(6)"}),
    "has no `bbox`": stored({"page": 1, "action": "mark"}),
    "page number, from 1": stored(REDACT | {"page": 0}),
    "one of these actions": stored(REDACT | {"action": "delete"}),
    "bbox of four numbers": stored(REDACT | {"bbox": None}),
    "needs a reason": stored(REDACT | {"action": "leave"}),
    "at most 40 characters": stored(REDACT | {"label": "b" * 41}),
}


@pytest.mark.parametrize("cause", MISTAKES)
def test_a_mistake_is_named_and_the_schema_refuses_it_too(cause):
    assert not jsonschema.Draft7Validator(SCHEMA).is_valid(MISTAKES[cause])
    with pytest.raises(redactlint.RedactlintError, match=cause):
        redactlint.check(PLAIN, decisions=saved(MISTAKES[cause]))
