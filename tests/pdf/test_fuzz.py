"""Whatever a page holds, the result is a report: findings or an error, never an exception.

Where `fix` gives an output for a file whose secret could not be seen, other readers must find the secret gone.

Set REDACTLINT_FUZZ to a number of examples for a longer run.
"""

import os

import pikepdf
import pypdfium2
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pdfplumber.utils.exceptions import MalformedPDFException, PdfminerException

from redactlint import load_policy
from redactlint.engine import Job, check_file, fix_file
from tests import pdfs
from tests.readers import holds, picture, words

SECRET, ANAGRAM = "Quillfeather", "Quiehtaefllr"
"""They begin and end alike, since a letter at either end may reach a little past the box."""

fuzzed = settings(
    max_examples=int(os.environ.get("REDACTLINT_FUZZ", "80")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
OPERATORS = {
    0: "q Q h f f* B S s n W W* BT ET T* EMC",
    1: "w J g G Tc Tw Tz TL Ts Tr sc",
    2: "m l Td TD",
    3: "rg RG scn",
    4: "re v y k",
    6: "cm Tm c",
}
FRAGMENTS = [
    *("/T 12 Tf", "/C 0 Tf", "/None 9 Tf", "(ab c) Tj", "[(a) -3000 (b) /x [1]] TJ", "(x) '", '1 2 (y) "', "[] TJ"),
    *("/S gs", "/F Do", "/I Do", "/Sh sh", "/Pattern cs /P scn", "/Span <</ActualText 5 /MCID 0>> BDC", "/OC /F BDC"),
    "/RedactlintGap <</Origin [233 660] /Direction [0 0] /Size 12 /Em 12 /Cell 1 /Cells 3 /Step -1>> BDC",
    *(pdfs.sentence(), pdfs.sentence(removed=True), pdfs.black(pdfs.spot()), "BI /W 1 /H 1 /CS /G /BPC 8 ID \0 EI"),
]
numbers = st.sampled_from(["0", "1", "-1", "0.5", "3", "14", "60", "233", "657", "0.00001", "999999999", "/N", "(s)"])
instructions = st.one_of(
    st.sampled_from(FRAGMENTS),
    *(
        st.builds(
            lambda values, name: " ".join([*values, name]),
            st.lists(numbers, min_size=count, max_size=count),
            st.sampled_from(names.split()),
        )
        for count, names in OPERATORS.items()
    ),
    st.sampled_from(" ".join(OPERATORS.values()).split()),
)
contents = st.lists(instructions, max_size=14).map(" ".join)
values = st.recursive(
    st.sampled_from([0, -7, 1e9, True, "text", "/Form", "/Image", "/Redact", "/Widget", "/Link"]),
    lambda inner: (
        st.lists(inner, max_size=8)
        | st.dictionaries(st.sampled_from(["/N", "/K", "/S", "/Names", "/Kids"]), inner, max_size=2)
    ),
    max_leaves=8,
)
KEYS = (
    "/Subtype /Rect /QuadPoints /AP /IC /F /RO /V /A /Parent /Annots /CropBox /MediaBox /Rotate /Resources "
    "/BBox /Matrix /Width /ColorSpace /Filter /SMask /Names /AcroForm /Outlines /Metadata /OCProperties "
    "/StructTreeRoot /StructParents"
)


def made(content, form_content=""):
    pdf = pdfs.document(content)
    resources = pdf.pages[0].Resources
    resources.ExtGState.S = pikepdf.Dictionary(ca=0.9, BM=pikepdf.Name.Darken)
    resources.XObject.F = pdfs.form(pdf, form_content)
    grey = {"Subtype": pikepdf.Name.Image, "ColorSpace": pikepdf.Name.DeviceGray, "BitsPerComponent": 8}
    resources.XObject.I = pdf.make_stream(bytes(range(256)), Width=16, Height=16, **grey)
    return pdf


def as_object(value):
    if isinstance(value, list):
        return [as_object(item) for item in value]
    if isinstance(value, dict):
        return pikepdf.Dictionary({key: as_object(item) for key, item in value.items()})
    return pikepdf.Name(value) if str(value).startswith("/") else value


def uncompressed(pdf):
    return pdfs.saved(pdf, fix_metadata_version=False, compress_streams=False)


def with_content(first, between, last, form_content):
    return uncompressed(made(" ".join([first, pdfs.body(), between, pdfs.black(pdfs.spot()), last]), form_content))


def with_values(changes):
    pdf = made(
        "/F Do q 90 0 0 9 220 660 cm /I Do Q " + pdfs.black(pdfs.spot()), f"/P <</MCID 0>> BDC {pdfs.body()} EMC"
    )
    page = pdf.pages[0].obj
    holders = [
        pdf.Root,
        page,
        pdfs.annotate(pdf, "/Redact", pdfs.spot()),
        page.Resources.XObject.F,
        page.Resources.XObject.I,
    ]
    for holder, key, value in changes:
        holders[holder][key] = as_object(value)
    return uncompressed(pdf)


def with_damage(changes):
    data = uncompressed(made(pdfs.body() + pdfs.black(pdfs.spot())))
    for place, replacement in changes:
        position = int(place * len(data))
        data = data[:position] + replacement + data[position + 2 :]
    return data


def pdfium_text(data):
    with pypdfium2.PdfDocument(data) as pdf:
        return "".join(pdf[0].get_textpage().get_text_range().split())


def pdfplumber_text(data):
    """Nothing for a page that it cannot lay out, such as one with a malformed /BBox. The other readers remain."""
    try:
        return words(data)
    except (PdfminerException, MalformedPDFException):
        return ""


def small_picture(data):
    with pypdfium2.PdfDocument(data) as pdf:
        longest = max(pdf[0].get_size())
    return picture(data, scale=min(1, 792 / longest))


def is_covered(data):
    """Whether PDFium reads the secret, and yet draws the same page when its letters are in another order."""
    if SECRET not in pdfium_text(data) or SECRET.encode() not in data:
        return False
    twin = data.replace(SECRET.encode(), ANAGRAM.encode())
    return bool((small_picture(data) == small_picture(twin)).all())


def readers_of_the_secret(data):
    found = {
        "pdfplumber": SECRET in pdfplumber_text(data),
        "PDFium": SECRET in pdfium_text(data),
        "decoded bytes": holds(data, SECRET),
    }
    return [reader for reader, reads_it in found.items() if reads_it]


def assert_reported(data):
    """Returns whether there was a covered secret to look for in an output."""
    job = Job(data, "fuzzed.pdf", load_policy("foia"))
    report, output = fix_file(job)
    assert (report.error is None) == (output is not None)
    if output is None:
        return False
    assert not any(finding.fixable for finding in report.findings)
    assert check_file(Job(output, "fixed.pdf", job.policy)).error is None
    # Text that a matrix has made large and slanted is a watermark, which is reported and kept.
    if not is_covered(data) or any("watermark" in finding.why for finding in report.findings):
        return False
    assert readers_of_the_secret(output) == []
    return True


def fuzz(files):
    """Try files from a strategy. Returns the share of them whose outputs were searched for the secret."""
    searched = []

    @fuzzed
    @given(files)
    def try_file(data):
        searched.append(assert_reported(data))

    try_file()
    return sum(searched) / len(searched)


def test_any_content():
    assert fuzz(st.builds(with_content, contents, contents, contents, contents)) > 0.4


def test_any_value_in_any_dictionary():
    changes = st.lists(st.tuples(st.integers(0, 4), st.sampled_from(KEYS.split()), values), min_size=1, max_size=4)
    assert fuzz(st.builds(with_values, changes)) > 0.4


def test_any_damage_to_the_bytes():
    changes = st.lists(st.tuples(st.floats(0, 1, exclude_max=True), st.binary(max_size=3)), min_size=1, max_size=4)
    assert fuzz(st.builds(with_damage, changes)) > 0.15


def test_only_a_secret_that_is_there_and_cannot_be_seen_counts_as_covered():
    box = pdfs.black(pdfs.spot())
    pages = [pdfs.body() + box, pdfs.body(), pdfs.body(removed=True) + box]
    assert [is_covered(uncompressed(made(content))) for content in pages] == [True, False, False]


def test_each_other_reader_finds_a_secret_that_was_left():
    assert readers_of_the_secret(pdfs.memo()) == ["pdfplumber", "PDFium", "decoded bytes"]


def test_an_output_that_keeps_the_secret_fails_the_fuzz_test(monkeypatch):
    data = with_content("", "", "", "")
    report, _ = fix_file(Job(data, "fuzzed.pdf", load_policy("foia")))
    monkeypatch.setitem(globals(), "fix_file", lambda job: (report, data))
    with pytest.raises(AssertionError, match="pdfplumber"):
        assert_reported(data)
