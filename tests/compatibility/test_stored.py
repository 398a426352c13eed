"""What users stored with version 1 of each format still works.

The files in `version-1` were written by commit 783a67b from `originals`. They are never made again.
"""

import json
import shutil
from pathlib import Path

import pytest

import redactlint
from tests import pdfs
from tests.cli.support import run, run_json
from tests.compatibility.stored import keys
from tests.readers import check, fixed, found

STORED = Path(__file__).parent / "version-1"
POLICIES = {"default": "default", "strict": "strict", "policy": STORED / "policy.yaml"}
LIVE_TEXT = ["covered", "hidden", "labelled", "pending"]


def test_a_policy_keeps_its_meaning():
    policy = redactlint.load_policy(STORED / "policy.yaml")
    rules = {rule.name: rule for rule in policy.rules}
    assert (str(policy.fail_on), policy.limits.form_depth) == ("medium", 16)
    assert "font-residue" not in rules
    assert (rules["redaction-width"].options.step, rules["redaction-width"].options.word) == (2, "REDACTED")
    assert rules["hidden-data"].fix
    report = redactlint.check(STORED / "originals/scan.pdf", policy=policy)
    assert [finding.rule for finding in report.waived] == ["redaction-width"]


def test_a_baseline_still_waives_all_that_it_recorded():
    status, report = run_json("check", STORED / "originals", "--baseline", STORED / "baseline.json")
    recorded = json.loads((STORED / "baseline.json").read_text())["findings"]
    assert (status, report["summary"]["waived"]) == (0, len(recorded))
    assert [finding for entry in report["files"] for finding in entry["findings"]] == []


@pytest.mark.parametrize("name", LIVE_TEXT)
@pytest.mark.parametrize("policy", POLICIES)
def test_a_repaired_file_is_still_known_as_repaired(policy, name):
    data = (STORED / "repaired" / policy / f"{name}.pdf").read_bytes()
    assert {str(finding.severity) for finding in check(data, POLICIES[policy]).findings} <= {"low"}
    assert fixed(data, POLICIES[policy]) == data


def test_a_repaired_scan_has_nothing_under_its_box():
    data = (STORED / "repaired/default/scan.pdf").read_bytes()
    assert [finding.rule for finding in check(data).findings] == ["redaction-width"]
    assert fixed(data) == data


def test_reports_and_receipts_keep_their_keys():
    shutil.copy(STORED / "originals/covered.pdf", ".")
    done = run("fix", "covered.pdf", "--out", "out.pdf", "--format", "json", "--receipt", "receipt.json")
    for name, text in (("report.json", done.stdout), ("receipt.json", Path("receipt.json").read_text())):
        assert keys(json.loads(text)) >= keys(json.loads((STORED / name).read_text()))


STORED_GAP_TAG = (
    "BT /T 12 Tf 72 660 Td [(Approved by Ms. ) -4200 ( today.)] TJ ET "
    "/RedactlintGap << /Version 1 /Origin [159.324 660] "
    "/Direction [1 0] /Size 12 /Em 12 /Cell 0.6 /Cells 7 /Step 1 /Stretch 0 /Space 3.6 /ShiftStep 0 >> BDC "
    "/Artifact BMC q 0 g 159.324 656.64 50.4 14.4 re f Q EMC EMC"
)


def test_the_first_form_of_the_stamp_is_read():
    data = pdfs.page(STORED_GAP_TAG)
    assert found(data) == ["name-only-redaction:low", "redaction-width:low"]
    assert {finding.leakage.scheme for finding in check(data).findings} == {"quantized"}
    assert fixed(data) == data
