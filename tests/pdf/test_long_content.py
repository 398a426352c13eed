"""A long content stream that is parsed in pieces gives what one parse does, wherever a cut would fall."""

import pytest

from redactlint.pdf import long_content
from redactlint.pdf.streams import parse_content, unparsed
from tests import pdfs
from tests.readers import fixed, found

PLAIN = b"q 1 0 0 1 5 5 cm 0 0 m 10 10 l S BT /T 9 Tf (Ada) Tj ET Q\n"
TRAPS = {
    "none": b"",
    "a string": b"BT (a f b l c S d) Tj ET\n",
    "strings in an array": b"BT [(a f b) 5 (c l d)] TJ ET\n",
    "a comment among operands": b"1 2 % f l c\n3 4 re f\n",
    "an inline image": b"BI /W 9 /H 1 /BPC 8 /CS /G ID  f l c S  EI\n",
}


@pytest.mark.parametrize("trap", TRAPS)
def test_the_instructions_are_the_same(trap, monkeypatch):
    data = (PLAIN + TRAPS[trap]) * 12
    for size in range(10, 90):
        monkeypatch.setattr(long_content, "_PIECE_BYTES", size)
        instructions = long_content.instructions_of(data)
        assert unparsed(list(instructions)) == unparsed(parse_content(data))
        assert isinstance(instructions, long_content.ParsedOnDemand) or trap != "none"


def test_the_lines_read_as_a_list_does_across_blocks():
    pieces = [PLAIN + b"BT (two\nrows) Tj ET\n"] * 50
    lines, expected = long_content.ParsedOnDemand(pieces).lines, unparsed(parse_content(b"".join(pieces)))
    assert len(lines) > 2 * long_content._BLOCK_INSTRUCTIONS
    assert list(lines) == expected
    assert (lines[250:520], lines[-1], lines[3]) == (expected[250:520], expected[-1], expected[3])


def test_a_page_is_checked_and_repaired_alike(monkeypatch):
    data = pdfs.page(pdfs.body() + pdfs.black(pdfs.spot()) + "q 1 0 0 1 0 -300 cm 0 0 m 99 9 l S Q\n" * 40)
    whole = found(data), fixed(data)
    monkeypatch.setattr(long_content, "_PIECE_BYTES", 50)
    assert (found(data), fixed(data)) == whole
