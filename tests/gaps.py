"""Lines from which a name was removed, for the tests of finding gaps and of scoring them."""

from tests import pdfs
from tests.pdfs import black, body, spot
from tests.readers import check

NAME = "Brackwell"
X0, Y0, X1, Y1 = BOX = spot(NAME)
GAP = body(NAME, removed=True)
MEASURED = ["redaction-rectangle:high", "redaction-width:high"]
NAMED = ["name-only-redaction:high", *MEASURED]


def removed(before, after, font="T", name=NAME):
    return pdfs.page(
        body(name, removed=True, before=before, after=after, font=font) + black(spot(name, before=before, font=font))
    )


def widths(data, policy="default"):
    return [finding for finding in check(data, policy).findings if finding.rule == "redaction-width"]
