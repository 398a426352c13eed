"""`redaction-width` says when it did not measure a mark."""

from tests import pdfs, scans
from tests.pdfs import black, body, spot
from tests.readers import check, fixed, policy_of

BLOCK = (72, 498, 402, 600)


def scan_with(*boxes):
    return scans.scan(scans.paper(body(removed=True) + "".join(map(black, boxes))))


def unmeasured(data, policy="default"):
    return [finding for finding in check(data, policy).findings if "not-measured" in finding.why]


def test_a_counted_mark_with_no_gap_has_a_low_finding_at_its_place():
    [finding] = unmeasured(scan_with(spot(), BLOCK))
    assert (finding.rule, str(finding.severity), finding.fixable) == ("redaction-width", "low", False)
    assert (finding.page, finding.redaction, finding.bbox) == (1, 2, BLOCK)


def test_a_measured_mark_has_none_before_or_after_its_repair():
    for data in (scan_with(spot()), pdfs.memo(removed=True), fixed(pdfs.memo())):
        assert len(check(data).redactions) == 1
        assert not unmeasured(data)


def test_a_policys_severity_for_widths_does_not_raise_it(tmp_path):
    policy = policy_of(tmp_path, "rules: {redaction-width: high}")
    assert [str(each.severity) for each in check(scan_with(spot(), BLOCK), policy).findings] == ["high", "low"]
