"""Whatever hides a word, it is reported and removed; and a word that can be read is left alone.

For a long run, set REDACTLINT_PAINTINGS to a range of seeds, such as `1000-6000`.
"""

import os

import numpy as np
import pikepdf
import pypdfium2
import pytest

from tests import pdfs
from tests.locate.unseen.paint import PAGE, WORD, Painting
from tests.readers import check, fixed, opened

SEEDS = range(*map(int, os.environ.get("REDACTLINT_PAINTINGS", "0-120").split("-")))
SLIVERS = (13361, 30120, 32026, 42273, 43902)
"""Paintings in which the edge of a hidden letter or shape shows at some resolutions."""
REFUSED = pytest.mark.xfail(strict=True, raises=AssertionError, reason="fix cannot confirm its repair, and refuses")
LETTER_LEFT = pytest.mark.xfail(strict=True, raises=AssertionError, reason="a letter at the cover's edge is left")
KNOWN_FAILURES = {
    **dict.fromkeys((40198, 40450, 42064, 42193, 43075, 44756), REFUSED),
    **dict.fromkeys((42699, 43918), LETTER_LEFT),
}
CASES = [
    pytest.param(seed, marks=KNOWN_FAILURES.get(seed, ()))
    for seed in dict.fromkeys([*SEEDS, *SLIVERS, *KNOWN_FAILURES])
]
SCALE = 3


def drawn(data):
    with pypdfium2.PdfDocument(data) as pdf:
        pdf[0].set_rotation(0)
        return pdf[0].render(scale=SCALE).to_numpy()[..., :3].astype(np.int16)


def letters_in(data):
    """The word's letters that any stream still shows."""
    with opened(data) as pdf:
        streams = [each for each in pdf.objects if isinstance(each, pikepdf.Stream) and b"BT" in each.read_bytes()]
        shown = [
            each
            for stream in streams
            if "/Width" not in stream
            for each in pikepdf.parse_content_stream(stream, "Tj TJ")
        ]
        strings = [
            item for each in shown for item in (each.operands[0] if str(each.operator) == "TJ" else each.operands)
        ]
        return set(WORD) & set(
            b"".join(bytes(item) for item in strings if isinstance(item, pikepdf.String)).decode("latin-1")
        )


def is_legible(painting, change):
    """Whether nearly all the ink of every letter stands well out from what is around it."""
    alone = pdfs.document(painting.text(WORD, painting.x))
    alone.pages[0].MediaBox = list(PAGE)
    ink = drawn(pdfs.saved(alone))[..., 0] < 30
    return (change[ink] > 90).mean() > 0.985


@pytest.mark.parametrize("seed", CASES)
def test_a_word_is_reported_and_removed_if_and_only_if_it_is_hidden(seed):
    painting = Painting(seed, word=True)
    data = painting.data()
    change = abs(drawn(data) - drawn(Painting(seed, word=False).data())).max(axis=2)
    reported = set(WORD) & set("".join(finding.hidden or "" for finding in check(data, reveal=True).findings))
    left = letters_in(fixed(data, "foia"))
    assert reported.isdisjoint(left)
    if change.max() <= 2:
        assert (reported, left) == (set(WORD), set())
    elif is_legible(painting, change):
        assert (reported, left) == (set(), set(WORD))
