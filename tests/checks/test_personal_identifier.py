"""Identifiers that are known by their form. Every number here is invented, or is published as an example."""

from pathlib import Path

import pytest

from redactlint import load_policy
from redactlint.errors import PolicyError
from redactlint.report import FORMATS
from tests import pdfs, scans
from tests.checks.test_search_by_ocr import needs_tesseract
from tests.cli.support import put, run, titled
from tests.readers import check, error_of, holds, policy_of, repair, words

SSN = "Her SSN is 987-65-4320, as filed."


def page(*lines):
    return pdfs.page("".join(pdfs.text(line, y=660 - 14 * number) for number, line in enumerate(lines)))


def said(data, policy="court"):
    return [each.message for each in check(data, policy).findings if each.rule == "personal-identifier"]


def with_options(tmp_path, options, extends="court"):
    return policy_of(tmp_path, f"rules:\n  personal-identifier: {options}", extends)


@pytest.mark.parametrize(
    ("kind", "text", "other"),
    [
        ("Social Security", "It was 536-90-4399 then.", "It was 666-90-4399 then."),
        ("Social Security", "Social Security No.: 666904399", "Social Security No.: XXX-XX-4399"),
        ("Social Security", "The SSN of Ada Inkpot is 536 90 4399.", "Part 1-536-90-4399-2 is in stock."),
        ("taxpayer", "It was 912-78-4399 then.", "It was 912-48-4399 then."),
        ("taxpayer", "EIN 04-1234567", "Case 04-1234567"),
        ("date of birth", "DOB: 3/14/71", "Filed: 3/14/71"),
        ("date of birth", "She was born in Ostick on 14 March 1971.", "She was born in 1971."),
        ("date of birth", "Date of birth (MM/DD/YYYY) 03/14/1971", "Date of birth (MM/DD/YYYY)"),
        ("card", "Charge 4111 1111 1111 1111 now.", "Charge 4111 1111 1111 1112 now."),
        ("card", "Card number 4111-1111-1111-1112", "It is 0.4111111111111111 of that."),
        ("account", "Acct. # 00123456789", "On account of 1234567 votes"),
        ("IBAN", "Pay GB82 WEST 1234 5698 7654 32 BY MAY.", "Pay GB83 WEST 1234 5698 7654 32 now."),
    ],
)
def test_each_kind_is_found_and_its_look_alike_is_not(kind, text, other):
    (message,) = said(page(text))
    assert kind in message
    assert said(page(other)) == []


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("email", "Write to ada@example.org."),
        ("phone", "Call (555) 010-9999."),
        ("au-tfn", "TFN 123 456 782"),
        ("br-cpf", "No. 390.533.447-05"),
        ("ca-sin", "No. 123-456-782"),
        ("es-dni", "No. 54362315K"),
        ("in-aadhaar", "No. 2341 2341 2346"),
        ("nl-bsn", "BSN 111222333"),
        ("uk-nhs", "No. 943 476 5919"),
        ("uk-nino", "No. AB 12 34 56 C"),
    ],
)
def test_other_kinds_are_sought_only_on_request(tmp_path, kind, text):
    assert said(page(text)) == []
    assert len(said(page(text), with_options(tmp_path, f"{{kinds: [{kind}]}}"))) == 1


def test_a_heading_labels_the_column_under_it():
    rows = [("Name", "SSN"), ("Ada Inkpot", "666904399"), ("Bo Tarrow", "666904398")]
    cells = (pdfs.text(cell, 72 + 150 * x, 660 - 14 * y) for y, row in enumerate(rows) for x, cell in enumerate(row))
    assert len(said(pdfs.page("".join(cells)))) == 2


@pytest.mark.parametrize(("policy", "severities"), [("default", []), ("foia", ["medium"]), ("court", ["high"])])
def test_each_policy_gives_its_severity(policy, severities):
    assert [str(each.severity) for each in check(page(SSN), load_policy(policy)).findings] == severities


@pytest.mark.parametrize(("keep", "left"), [(4, "HerSSNis-4320,asfiled.Bornon,1971."), (0, "HerSSNis,asfiled.Bornon.")])
def test_fix_keeps_only_the_last_digits_and_the_year_that_the_policy_allows(tmp_path, keep, left):
    policy = with_options(tmp_path, f"{{fix: true, keep-last: {keep}}}")
    report, output = repair(page(SSN, "Born on March 14, 1971."), policy)
    assert words(output) == left
    assert {str(finding.severity) for finding in report.findings} == {"low"}


def test_the_new_box_bears_the_policys_label(tmp_path):
    _, output = repair(page(SSN), with_options(tmp_path, "{fix: true, label: (b)(6)}"))
    assert words(output) == "HerSSNis(b)(6)-4320,asfiled."


def test_one_that_no_page_shows_is_removed_unasked():
    _, output = repair(titled(page(pdfs.OPENING), SSN), put("on.yaml", "rules: {personal-identifier: on}"))
    assert (holds(output, "987-65"), holds(output, "as filed")) == (False, True)


@needs_tesseract
def test_one_on_a_scan_is_erased_from_the_pixels(tmp_path):
    data = scans.scan(scans.paper(pdfs.text(pdfs.OPENING, y=690) + pdfs.text(SSN)))
    _, output = repair(data, with_options(tmp_path, "{fix: true}"))
    assert scans.contrast(scans.bare_pictures(output), pdfs.spot("987-65-4320", before="Her SSN is ")) < 10


def test_a_policys_own_pattern_is_sought(tmp_path):
    policy = with_options(tmp_path, r"{patterns: ['\bEMP-\d{5}\b']}")
    assert said(page("See EMP-40417."), policy) == ["Text that matches pattern 1 can be read on the page."]
    assert said(page("See EMP-404."), policy) == []


def test_a_pattern_that_would_hang_is_stopped_and_the_file_does_not_pass(tmp_path, monkeypatch):
    monkeypatch.setattr("redactlint.withheld.identifiers._PATTERN_SECONDS", 0.05)
    assert "pattern 1" in error_of(page("a" * 70 + "!"), with_options(tmp_path, "{patterns: ['(a|aa)+$']}"))


@pytest.mark.parametrize(
    "options", ["{patterns: ['(']}", "{patterns: ['x*']}", "{patterns: ['x{99999}']}", "{kinds: []}"]
)
def test_options_that_cannot_work_are_refused(tmp_path, options):
    with pytest.raises(PolicyError, match="personal-identifier"):
        load_policy(with_options(tmp_path, options))


@pytest.mark.parametrize("name", FORMATS)
def test_no_report_or_baseline_gives_a_value(name):
    put("in/536-90-4399.pdf", titled(page(SSN), SSN))
    done = run("check", "in", "--policy", "court", "--format", name)
    run("check", "in", "--policy", "court", "--write-baseline", "baseline.json")
    assert done.returncode == 1
    whole = done.stdout + done.stderr + Path("baseline.json").read_text()
    assert not any(value in whole for value in ("536-90", "987-65"))
