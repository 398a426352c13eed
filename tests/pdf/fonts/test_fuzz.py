"""Hostile fonts and content may be refused with ReadError, and may do nothing worse."""

import math
import random

import pikepdf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pikepdf import Dictionary, Name

from redactlint.errors import ReadError
from redactlint.pdf.fonts import load_font
from redactlint.pdf.fonts.program import program_stream
from redactlint.pdf.fonts.ranges import Ranges
from redactlint.pdf.fonts.subset import find_residue, font_key, font_usage, rebuild_fonts
from tests.pdf.fonts import builders

seeded = settings(max_examples=100, derandomize=True, deadline=None, database=None)

hex_strings = st.binary(max_size=5).map(lambda data: f"<{data.hex()}>")
sections = st.builds(
    lambda kind, operands: f"1 begin{kind} {' '.join(operands)} end{kind}",
    st.sampled_from(["codespacerange", "cidrange", "cidchar", "bfrange", "bfchar"]),
    st.lists(hex_strings | st.integers(-5, 2**40).map(str) | st.sampled_from("[]()<>/%"), max_size=6),
)
cmaps = st.lists(sections | st.sampled_from(["/WMode 1 def", "/Identity-H usecmap", "/../x usecmap"]), max_size=5)

NAMES = ["/Type0", "/Type3", "/TrueType", "/Identity-V", "/WinAnsiEncoding", "/Symbol", "/a", "/uniD800"]
KEYS = """/Subtype /BaseFont /Encoding /BaseEncoding /Differences /Widths /FirstChar /FontDescriptor /DescendantFonts
    /W /DW /W2 /DW2 /FontMatrix /FontBBox /CharProcs /ToUnicode /CIDToGIDMap /CIDSystemInfo /Flags /MissingWidth
    /FontFile /FontFile2 /FontFile3 /CharSet /CIDSet /Resources""".split()  # noqa: SIM905
values = st.recursive(
    st.integers(-300, 300) | st.sampled_from([2**40, 0.5, True, b"text", *NAMES]),
    lambda inner: st.lists(inner, max_size=6) | st.dictionaries(st.sampled_from(KEYS), inner, max_size=4),
    max_leaves=12,
)


def with_names(value):
    if isinstance(value, dict):
        return {key: with_names(member) for key, member in value.items()}
    if isinstance(value, list):
        return [with_names(member) for member in value]
    return Name(value) if isinstance(value, str) else value


def assert_usable(obj, data):
    try:
        font = load_font(obj)
    except ReadError:
        return
    codes = font.codes(data)
    assert b"".join(map(font.encode, codes)) == data
    assert all(math.isfinite(font.widths[code]) and isinstance(font.text(code), str) for code in codes)
    assert font.em > 0


@seeded
@given(cmaps, st.binary(max_size=12))
def test_any_cmap_splits_strings_without_loss(parts, data):
    with pikepdf.new() as pdf:
        cmap = pdf.make_stream("\n".join(parts).encode())
        assert_usable(Dictionary(Subtype=Name.Type0, Encoding=cmap, ToUnicode=cmap), data)


@seeded
@given(
    st.sampled_from(NAMES[:3]), st.dictionaries(st.sampled_from(KEYS[1:]), values, max_size=6), st.binary(max_size=6)
)
def test_any_dictionary_loads_and_is_rebuilt_or_left(subtype, entries, data):
    with pikepdf.new() as pdf:
        obj = pdf.make_indirect(Dictionary(with_names({"/Subtype": subtype, **entries})))
        assert_usable(obj, data)
        assert all(load_font(obj).character_widths().values())
        builders.add_page(pdf, b"BT /F 9 Tf <%s> Tj ET" % data.hex().encode(), Font=Dictionary(F=obj))
        found = {residue.font for residue in find_residue(pdf)}
        result = rebuild_fonts(pdf, [font_key(obj)])
        assert result.fonts or found <= result.skipped.keys()


@pytest.mark.parametrize("embed", [builders.cid_truetype, builders.named_cff, builders.cid_cff, builders.type1])
def test_a_damaged_program_never_changes_the_page(embed):
    generator = random.Random(5)
    for _ in range(8):
        pdf, obj = builders.redacted(embed, "Seen by ", "Quix", " at noon")
        stream = program_stream(load_font(obj).descriptor)
        data = bytearray(stream.read_bytes())
        for _ in range(4):
            data[generator.randrange(len(data))] = generator.randrange(256)
        stream.write(bytes(data))
        before = builders.appearance(pdf)["pixels"]
        assert_usable(obj, b"\0\3ab")
        find_residue(pdf)
        result = rebuild_fonts(pdf, [font_key(obj)])
        assert result.fonts + len(result.skipped) == 1
        assert builders.appearance(pdf)["pixels"] == before


@seeded
@given(st.lists(st.binary(max_size=12), min_size=1, max_size=4), st.sampled_from([b" ", b"\n%(\n", b" -20.5 "]))
def test_strings_are_read_as_qpdf_wrote_them(strings, separator):
    with pikepdf.new() as pdf:
        obj = pdf.make_indirect(Dictionary(Subtype=Name.Type1))
        shown = separator.join(pikepdf.String(data).unparse() for data in strings)
        builders.add_page(pdf, b"BT/F 9 Tf[%s]TJ ET" % shown, Font=Dictionary(F=obj))
        assert list(font_usage(pdf).codes.get(font_key(obj), ())) == list(dict.fromkeys(b"".join(strings)))


@seeded
@given(st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20), st.integers()), max_size=8))
def test_the_later_of_overlapping_ranges_wins(ranges):
    expected = {key: (value, key - low) for low, high, value in ranges for key in range(low, high + 1)}
    table = Ranges(ranges)
    assert list(table) == sorted(expected)
    assert [table.find(key) for key in range(22)] == [expected.get(key) for key in range(22)]
