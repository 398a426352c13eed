"""`hidden-data`, attached PDFs, and `font-residue`."""

import zlib

import pytest
from pikepdf import Dictionary, Name
from PIL import ExifTags, Image

from tests import pdfs, scans
from tests.pdfs import embedded
from tests.readers import check, content_rules, error_of, fixed, found, holds, opened, picture, policy_of, words

MARKER = "Thistledown"


def metadata(pdf):
    with pdf.open_metadata(set_pikepdf_as_editor=False) as xmp:
        xmp["dc:creator"] = [MARKER]


def private_data(pdf):
    drawn = pdf.pages[0].Resources.XObject.Fm = pdfs.form(
        pdf, "0 0 m 9 9 l S", PieceInfo=Dictionary(App=Dictionary(Private=MARKER))
    )
    pdf.pages[0].contents_add(b"/Fm Do")
    return drawn


def thumbnail(pdf):
    pdf.pages[0].Thumb = scans.xobject(pdf, scans.paper().resize((30, 40)))
    pdf.pages[0].Thumb.Name = MARKER


EXTRAS = {
    "metadata": metadata,
    "attachments": lambda pdf: pdf.attachments.__setitem__("notes.txt", MARKER.encode()),
    "scripts": lambda pdf: pdf.Root.__setitem__(
        "/OpenAction", Dictionary(S=Name.JavaScript, JS=f"app.alert('{MARKER}')")
    ),
    "thumbnails": thumbnail,
    "comments": lambda pdf: pdfs.annotate(pdf, "/Text", (10, 10, 30, 30), Contents=MARKER),
    "application-data": private_data,
}


@pytest.mark.parametrize("kind", EXTRAS)
def test_each_kind_is_low_and_removed_only_when_asked(kind):
    pdf = pdfs.document(pdfs.body())
    EXTRAS[kind](pdf)
    data = pdfs.saved(pdf)
    assert [(f.rule, str(f.severity), f.context, f.fixable) for f in check(data).findings] == [
        ("hidden-data", "low", kind, False)
    ]
    assert fixed(data) == data
    output = fixed(data, "foia")
    assert holds(data, MARKER)
    assert not holds(output, MARKER)
    assert words(output) == words(data)
    assert found(output, "foia") == []


def photograph(wrapped=False, after=b"", **options):
    pdf = scans.document(scans.paper())
    [image] = pdf.pages[0].Resources.XObject.values()
    data = scans.packed(scans.paper(), "JPEG", **options) + after
    filters = [Name.FlateDecode] * wrapped + [Name.DCTDecode]
    image.write(zlib.compress(data) if wrapped else data, filter=filters)
    return pdfs.saved(pdf)


def exif():
    tags = Image.Exif()
    tags[ExifTags.Base.Artist] = MARKER
    return tags


@pytest.mark.parametrize(
    "options",
    [{"exif": exif()}, {"exif": exif(), "wrapped": True}, {"comment": MARKER}, {"after": MARKER.encode()}],
    ids=["exif", "exif under two filters", "comment", "after the image"],
)
@pytest.mark.parametrize("progressive", [False, True])
def test_metadata_inside_a_jpeg_goes_and_its_pixels_stay(options, progressive):
    data, plain = photograph(progressive=progressive, **options), photograph(progressive=progressive)
    assert (found(data), found(plain)) == (["hidden-data:low"], [])
    with opened(fixed(data, "foia")) as repaired, opened(plain) as wanted:
        images = [next(iter(pdf.pages[0].Resources.XObject.values())) for pdf in (repaired, wanted)]
        assert (images[0].Filter, images[0].read_raw_bytes()) == (Name.DCTDecode, images[1].read_raw_bytes())


def test_foia_keeps_what_accessibility_needs_and_how_the_page_looks():
    pdf = pdfs.document(pdfs.body())
    pdf.Root.Lang, pdf.Root.StructTreeRoot = "en-GB", Dictionary(Type=Name.StructTreeRoot)
    with pdf.open_metadata() as xmp:
        xmp.update(
            {"dc:title": "Minutes & notes", "dc:creator": [MARKER], "pdfaid:part": "2", "pdfaid:conformance": "B"}
        )
    stamp = pdfs.form(pdf, pdfs.text("RECEIVED", 400, 720), (400, 715, 480, 735))
    pdfs.annotate(pdf, "/Stamp", (400, 715, 480, 735), AP=Dictionary(N=stamp), T=MARKER)
    data = pdfs.saved(pdf)
    output = fixed(data, "foia")
    with opened(output) as repaired:
        assert (repaired.Root.Lang, "/StructTreeRoot" in repaired.Root) == ("en-GB", True)
        assert (repaired.docinfo.Title, repaired.open_metadata()["dc:title"]) == ("Minutes & notes",) * 2
        assert repaired.open_metadata().pdfa_status == "2B"
    assert not holds(output, MARKER)
    assert (picture(output) == picture(data)).all()


def carrying(attached, *, portfolio=False):
    pdf = pdfs.document(pdfs.text("See the enclosure."))
    pdf.attachments["enclosure.pdf"] = attached
    if portfolio:
        pdf.Root.Collection = Dictionary(Type=Name.Collection)
    return pdfs.saved(pdf)


@pytest.mark.parametrize(("policy", "portfolio"), [("default", False), ("foia", True)])
def test_an_attached_pdf_is_checked_and_repaired(policy, portfolio):
    data = carrying(pdfs.memo(), portfolio=portfolio)
    assert [f.part for f in check(data).findings if f.rule == "text-under-box"] == ["attachment 1"]
    with opened(fixed(data, policy)) as repaired:
        assert "approvedbyMs.afterthe" in words(repaired.attachments["enclosure.pdf"].get_file().read_bytes())


def test_attachments_past_the_depth_limit_or_unreadable_fail_closed(tmp_path):
    nested = carrying(carrying(pdfs.memo()))
    assert "text-under-box:critical" in found(nested)
    assert "limits.attachment-depth" in error_of(nested, policy_of(tmp_path, "limits: {attachment-depth: 1}"))
    assert error_of(carrying(b"%PDF-1.7 and no more")).startswith("attachment 1: ")


def test_letters_that_only_removed_text_used_are_residue(tmp_path):
    kept = fixed(embedded("Quixley"), policy_of(tmp_path, "rules: {font-residue: off}"))
    assert "font-residue:medium" in content_rules(kept)
    output = fixed(kept)
    assert "font-residue:medium" not in content_rules(output)
    assert (words(output), picture(output).tolist()) == (words(kept), picture(kept).tolist())


def test_unused_letters_in_a_document_with_no_redaction_are_not():
    pdf = opened(embedded("Quixley"))
    content = pdf.pages[0].Contents.read_bytes()
    pdf.pages[0].Contents.write(content[: content.index(b"ET", content.index(b"Tj")) + 2])
    assert content_rules(pdfs.saved(pdf)) == ["hidden-data:low"]
