"""Waivers and baselines excuse what they name, and nothing else."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import redactlint
from redactlint import FileReport, Finding, Severity
from redactlint.baseline import Baseline
from redactlint.errors import PolicyError
from tests.cli.support import SECRET, put, run, run_json
from tests.pdfs import memo

KNOWN = Finding("hidden-text", Severity.HIGH, "", page=1, bbox=(0, 0, 60, 12), context="abc")


def test_a_waiver_covers_only_its_path_rule_and_page():
    waiver = "waivers: [{path: a.pdf, rule: text-under-box, page: 2, reason: Published already}]"
    policy = put("docs/policy.yaml", waiver)
    named, namesake = (redactlint.check(put(name, memo(pages=2)), policy=policy) for name in ("docs/a.pdf", "a.pdf"))
    assert [(finding.rule, finding.page) for finding in named.waived] == [("text-under-box", 2)]
    assert len(named.findings) == len(namesake.findings) - 1
    assert not namesake.waived


def test_waived_findings_pass_are_counted_and_are_still_repaired():
    put(".redactlint.yaml", "waivers: [{path: '*.pdf', reason: Published already}]")
    put("a.pdf", memo())
    done = run("check")
    assert done.returncode == 0
    assert "waived" in done.stdout
    assert redactlint.check(redactlint.fix("a.pdf").data).fails(Severity.HIGH) is False


def test_no_waiver_excuses_an_unread_file():
    put(".redactlint.yaml", "waivers: [{path: '**', reason: Everything}]")
    put("a.pdf", "")
    assert run("check").returncode == 2


def test_a_baseline_passes_old_leaks_from_any_folder_and_fails_new_ones():
    put("docs/old.pdf", memo())
    assert run("check", "--write-baseline", "known.json").returncode == 0
    assert SECRET not in Path("known.json").read_text()
    status, report = run_json("check", "--baseline", "../known.json", cwd="docs")
    assert (status, report["files"][0]["findings"]) == (0, [])
    assert report["summary"]["waived"] == len(report["files"][0]["waived"]) > 0

    put("docs/old.pdf", memo(pages=2))
    put("docs/new.pdf", memo())
    status, report = run_json("check", "--baseline", "known.json")
    assert (status, report["summary"]["failing"]) == (1, 2)


def test_a_baseline_does_not_depend_on_the_secret():
    texts = []
    for secret in (SECRET, "Wetherington"):
        baseline = Baseline(Path("known.json"))
        baseline.record(redactlint.check(memo(secret)), Path("a.pdf"))
        texts.append(baseline.dumps())
    assert json.loads(texts[0])["findings"]
    assert texts[0] == texts[1]


@pytest.mark.parametrize(
    ("now", "left"),
    [
        ([replace(KNOWN, page=9, bbox=(60, 60, 120, 72))], 0),
        ([replace(KNOWN, severity=Severity.LOW)], 0),
        ([replace(KNOWN, severity=Severity.CRITICAL)], 1),
        ([replace(KNOWN, context="elsewhere")], 1),
        ([replace(KNOWN, rule="text-under-box")], 1),
        ([replace(KNOWN, part="attachment 1")], 1),
        ([KNOWN, replace(KNOWN, context="elsewhere")], 1),
        ([KNOWN, replace(KNOWN, page=2)], 2),
    ],
    ids=["moved", "milder", "worse", "other place", "other rule", "attached", "one more", "one more alike"],
)
def test_what_a_baseline_knows_again(now, left):
    baseline = Baseline(Path("known.json"))
    baseline.record(FileReport("a.pdf", findings=(KNOWN,)), Path("a.pdf"))
    report = Baseline.read(put("known.json", baseline.dumps())).waive(FileReport("a.pdf", 9, tuple(now)), Path("a.pdf"))
    assert (len(report.findings), len(report.waived)) == (left, len(now) - left)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{\n<<<<<<<", ":2: the baseline is not valid JSON"),
        ("[]", "not a baseline"),
        ('{"version": 1, "files": []}', "not a baseline"),
        ('{"version": 2, "findings": []}', "not version 1"),
    ],
)
def test_a_bad_baseline_is_refused(text, message):
    with pytest.raises(PolicyError, match=message):
        Baseline.read(put("known.json", text))
