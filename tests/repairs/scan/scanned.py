"""A scanned memo with a name taken out, and ways to look at its repair."""

from tests import scans
from tests.pdfs import BASELINE, black, body, spot
from tests.readers import picture

BAND = slice(2 * (792 - BASELINE - 13), 2 * (792 - BASELINE + 6))


def printed(secret, extra=""):
    return scans.paper(body(secret, removed=True) + black(spot(secret)) + extra)


def ink(data):
    return picture(data, scale=2) < 128


def reasons(report):
    return [f.reason for f in report.findings if f.rule == "redaction-width" and str(f.severity) != "low"]
