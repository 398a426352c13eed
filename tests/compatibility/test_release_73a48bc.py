"""What users stored with release 73a48bc still works.

That release wrote the files in `release-73a48bc` from `originals`, and they are never made again. Its report and
receipt are of `fix originals --policy policy.yaml`. `findings-left.json` is what it found in each repaired file.
"""

import json
import shutil
from pathlib import Path

import pikepdf
import pytest

import redactlint
from tests.cli.support import run_json
from tests.compatibility.stored import keys
from tests.readers import repair, survey_of

STORED = Path(__file__).parent / "release-73a48bc"
POLICIES = {"default": "default", "strict": "strict", "policy": STORED / "policy.yaml"}
NUMBERS = {
    "/Size": "size",
    "/Em": "em",
    "/Cell": "cell",
    "/Cells": "cells",
    "/Step": "step",
    "/Stretch": "stretch",
    "/Space": "bare",
    "/ShiftStep": "shift_step",
    "/Period": "period",
}
FLAGS = {
    "/Widened": "widened",
    "/Reflowed": "reflowed",
    "/SizedColumn": "column",
    "/Phased": "phased",
    "/Wraps": "wraps",
}


def stored_json(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


FINDINGS_LEFT = stored_json("findings-left.json")


def written_gap_tags(path):
    """The properties of each `/RedactlintGap` on the first page, as pikepdf reads them."""
    with pikepdf.open(path) as pdf:
        begun = pikepdf.parse_content_stream(pdf.pages[0], "BDC")
        return [dict(each.operands[1]) for each in begun if each.operands[0] == "/RedactlintGap"]


def test_a_policy_keeps_its_meaning():
    policy = redactlint.load_policy(STORED / "policy.yaml")
    written = stored_json("receipt.json")["policy"]
    assert str(policy.fail_on) == written["fail_on"]
    for name, settings in written["rules"].items():
        rule = policy.rule(name)
        assert (rule.fix, rule.severity and str(rule.severity)) == (settings.pop("fix"), settings.pop("severity"))
        settings.pop("placeholders", None)  # The policy leaves this list at its default, which may grow.
        options = {key: getattr(rule.options, key.replace("-", "_")) for key in settings}
        assert json.loads(json.dumps(options)) == settings
    assert len(list(policy.terms.find("The file went to Oxenby Holdings."))) == 1


def test_a_baseline_still_waives_all_that_it_recorded():
    options = ("--policy", STORED / "policy.yaml", "--baseline", STORED / "baseline.json", "--jobs", 1)
    status, report = run_json("check", STORED / "originals", *options, env={"PATH": ""})  # That release had no OCR.
    assert [finding for entry in report["files"] for finding in entry["findings"]] == []
    assert (status, report["summary"]["waived"]) == (0, len(stored_json("baseline.json")["findings"]))


def test_reports_and_receipts_keep_their_keys():
    shutil.copy(STORED / "originals/thread.pdf", ".")
    options = ("--policy", STORED / "policy.yaml", "--out", "out.pdf", "--receipt", "receipt.json")
    _, report = run_json("fix", "thread.pdf", *options)
    receipt = json.loads(Path("receipt.json").read_text(encoding="utf-8"))
    assert keys(stored_json("report.json")) - keys(report) == set()
    assert keys(stored_json("receipt.json")) - keys(receipt) == set()


@pytest.mark.parametrize("name", FINDINGS_LEFT)
def test_a_repaired_file_has_the_same_findings_and_is_left_alone(name, monkeypatch):
    monkeypatch.setenv("PATH", "")  # That release had no OCR.
    data, policy = (STORED / "repaired" / name).read_bytes(), POLICIES[name.partition("/")[0]]
    report, output = repair(data, policy)
    assert output == data
    assert sorted(f"{finding.rule}:{finding.severity}" for finding in report.before) == FINDINGS_LEFT[name]


def test_the_repaired_files_hold_every_key_of_the_gap_tag():
    used = {key for path in STORED.glob("repaired/*/*.pdf") for tag in written_gap_tags(path) for key in tag}
    assert used == {"/Version", "/Origin", "/Direction", *NUMBERS, *FLAGS}


@pytest.mark.parametrize("name", ["default/blank.pdf", "policy/paragraph.pdf", "policy/table.pdf", "strict/scan.pdf"])
def test_each_key_of_a_gap_tag_is_read_as_it_was_written(name):
    path = STORED / "repaired" / name
    (written,) = written_gap_tags(path)
    with survey_of(path.read_bytes()) as survey:
        (read,) = [gap.gap_tag for _, gap in survey.gaps()]
    assert (read.start, read.baseline) == pytest.approx([float(each) for each in written["/Origin"]])
    assert tuple(read.frame) == pytest.approx([float(each) for each in written["/Direction"]])
    for key, attribute in NUMBERS.items():
        assert getattr(read, attribute) == pytest.approx(float(written.get(key, 0))), key
    for key, attribute in FLAGS.items():
        assert getattr(read, attribute) == (key in written), key
