"""Values, descriptions and copies that say more than the page shows."""

import io
import zipfile

import pytest
from pikepdf import Dictionary, Name

from tests import pdfs, scans
from tests.pdfs import CLOSING, OPENING, black, body, spot, text, width
from tests.readers import check, content_rules, everything, fixed, holds, opened, picture, repair, words

SECRET = "Quillfeather"
BOX = spot()
COVERED, GONE = body() + black(BOX), body(removed=True) + black(BOX)


def gating(data):
    return sorted({each for each in content_rules(data) if not each.endswith(":low")})


def assert_cleaned(pdf, rule, secret=SECRET):
    data = pdfs.saved(pdf)
    assert rule in gating(data)
    output = fixed(data)
    assert (holds(output, secret), gating(output)) == (False, [])
    return output


def showing(shown, subtype="/Widget", **entries):
    pdf = pdfs.document(body(removed=True))
    look = pdfs.form(pdf, shown if shown.endswith(" f") else text(shown, 1, 3, size=8), (0, 0, BOX[2] - BOX[0], 14))
    annotation = pdfs.annotate(pdf, subtype, BOX, AP=Dictionary(N=look), **entries)
    if subtype == "/Widget":
        annotation.T, annotation.FT = "witness", entries.get("FT", Name.Tx)
        pdf.Root.AcroForm = Dictionary(Fields=[annotation])
    return pdf


@pytest.mark.parametrize("shown", ["REDACTED", "(b)(6)", "XXXXXX"])
@pytest.mark.parametrize(("subtype", "key"), [("/Widget", "V"), ("/Widget", "DV"), ("/FreeText", "Contents")])
def test_a_value_behind_a_label_goes_and_the_label_stays(subtype, key, shown):
    assert shown in words(assert_cleaned(showing(shown, subtype, **{key: SECRET}), "data-under-box:critical"))


@pytest.mark.parametrize(("shown", "value"), [("REDACTED", "Redacted"), ("4 May 2020", "20200504"), (SECRET, SECRET)])
def test_a_value_that_its_field_shows_in_some_form_is_no_leak(shown, value):
    assert content_rules(pdfs.saved(showing(shown, V=value))) == []


def test_a_value_that_is_drawn_as_an_empty_string_is_hidden():
    data = pdfs.saved(showing("", V=SECRET))
    assert content_rules(data) == ["hidden-text:low"]
    assert not holds(fixed(data, "foia"), SECRET)


def signature():
    return Dictionary(Name=SECRET, ByteRange=[0, 1, 2, 3], Contents=b"certificate")


def test_a_signature_that_is_drawn_black_loses_its_name():
    assert_cleaned(showing("0 0 80 14 re f", FT=Name.Sig, V=signature()), "data-under-box:critical")


def test_a_signature_outside_any_form_is_removed_with_the_repair():
    pdf = pdfs.document(COVERED)
    pdfs.annotate(pdf, "/Widget", (0, 0, 0, 0), FT=Name.Sig, V=signature())
    assert not holds(assert_cleaned(pdf, "text-under-box:critical"), "certificate")


@pytest.mark.parametrize(("actual", "expected"), [(SECRET, ["data-under-box:critical"]), ("Name withheld", [])])
def test_a_label_may_not_have_the_name_as_its_actual_text(actual, expected):
    label = f"/Span <</ActualText ({actual})>> BDC {text('REDACTED', BOX[0], size=8)} EMC"
    data = pdfs.page(body(removed=True) + label)
    assert (gating(data), holds(fixed(data), SECRET)) == (expected, False)


WHOLE_LINE = f"A payment was approved by {SECRET} before the audit began in the spring."
LINES = text(OPENING, y=674) + text(CLOSING, y=646) + text(OPENING, y=632)
BAR = black((72, 657, 72 + width(WHOLE_LINE), 670))


@pytest.mark.parametrize(("quoted", "expected"), [(WHOLE_LINE, ["data-under-box:critical"]), ("", [])])
@pytest.mark.parametrize("holder", ["actual text", "highlight"])
def test_a_copy_of_a_paragraph_may_not_have_its_removed_line(holder, quoted, expected):
    said = f"{OPENING} {quoted} {CLOSING} {OPENING}"
    if holder == "highlight":
        pdf = pdfs.document(LINES + BAR)
        pdfs.annotate(pdf, "/Highlight", (72, 628, 440, 686), C=[1, 1, 0], Contents=said)
    else:
        pdf = pdfs.document(f"/Span <</ActualText ({said})>> BDC {LINES} EMC {BAR}")
    data = pdfs.saved(pdf)
    assert (gating(data)[:1], holds(fixed(data), SECRET), len(check(data).redactions)) == (expected, False, 1)


def described(content, description):
    pdf = pdfs.document(content)
    root = pdf.Root.StructTreeRoot = pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot))
    figure = pdf.make_indirect(Dictionary(S=Name.Figure, P=root, Pg=pdf.pages[0].obj, K=0, Alt=description))
    root.K, root.ParentTree, pdf.pages[0].StructParents = [figure], Dictionary(Nums=[0, [figure]]), 0
    return pdf


def test_the_description_of_a_picture_that_was_cut_out_goes():
    box = black((72, 400, 220, 580)) + "1 g " + text("(b)(6)", 130, 490)
    pdf = described(body("Marsh") + f"/Figure <</MCID 0>> BDC EMC {box}", f"Photograph of {SECRET}")
    assert_cleaned(pdf, "data-under-box:critical")


@pytest.mark.parametrize(
    ("description", "stays"),
    [("Name withheld under exemption 6", True), ("Redacted under the FOIA", True), ("Redacted: Mark Brown", False)],
)
def test_a_description_of_the_box_stays_unless_it_has_a_name(description, stays):
    data = pdfs.saved(described(body(removed=True) + f"/Figure <</MCID 0>> BDC {black(BOX)} EMC", description))
    assert (gating(data) == [], holds(fixed(data), description)) == (stays, stays)


@pytest.mark.parametrize(
    ("address", "expected"),
    [(f"mailto:{SECRET}@panel.example", ["data-under-box:critical"]), ("https://elsewhere.example/help", [])],
)
def test_an_address_of_which_only_the_users_part_is_boxed(address, expected):
    after = "@panel.example.gov.example, as the clerk was told to do."
    pdf = pdfs.document(body(removed=True, after=after) + black(BOX))
    pdfs.annotate(pdf, "/Link", (*BOX[:2], BOX[2] + 140, BOX[3]), A=Dictionary(S=Name.URI, URI=address))
    data = pdfs.saved(pdf)
    assert (gating(data)[:1], holds(fixed(data), SECRET)) == (expected, False)


def test_a_name_that_is_hyphenated_over_two_boxes_is_known_whole():
    second = text("feather after the second hearing.", y=646) + black((72, 643, 72 + width("feather"), 656))
    pdf = pdfs.document(body("Quill-", after="") + black(spot("Quill-")) + second)
    pdf.docinfo.Title = f"Statement of {SECRET}"
    with opened(assert_cleaned(pdf, "secret-echo:critical")) as output:
        assert output.docinfo.Title == "Statement of [redacted]"


@pytest.mark.parametrize(("number", "struck"), [("4417123456789113", True), ("4417999956789113", False)])
def test_a_boxed_part_of_a_number_is_found_in_the_whole(number, struck):
    pdf = pdfs.document(body("4417 1234 5678") + black(spot("4417 1234 5678")))
    pdf.docinfo.Title = f"Statement_{number}"
    assert holds(fixed(pdfs.saved(pdf)), number) != struck


def archive(content):
    with zipfile.ZipFile(output := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as made:
        made.writestr("content.xml", content)
    return output.getvalue()


def with_attachment(data):
    pdf = pdfs.document(COVERED)
    pdf.attachments["data"] = data
    return pdfs.saved(pdf)


@pytest.mark.parametrize("form", ["<buyer><name>{}</name></buyer>", "name,sum\n{},40\n"], ids=["xml", "csv"])
def test_a_secret_is_struck_out_of_attached_text(form):
    data = with_attachment(form.format(SECRET).encode())
    assert "secret-echo:critical" in gating(data)
    with opened(fixed(data)) as output:
        assert output.attachments["data"].get_file().read_bytes().decode() == form.format("[redacted]")
    assert "secret-echo:critical" not in gating(with_attachment(form.format("Marsh").encode()))


def test_a_secret_in_an_attached_archive_still_fails_after_a_repair_that_cannot_reach_it():
    report, _ = repair(with_attachment(archive(f"<p>{SECRET}</p>")))
    assert [(str(f.severity), f.fixable) for f in report.findings if f.rule == "secret-echo"] == [("critical", False)]


@pytest.mark.parametrize(("content", "expected"), [(GONE, "critical"), (body(), "low")])
def test_a_hybrid_pdfs_source_document_fails_once_the_pages_are_redacted(content, expected):
    pdf = pdfs.document(content)
    pdf.trailer.AdditionalStreams = [Name("/application"), pdf.make_stream(archive("<p>text</p>"))]
    data = pdfs.saved(pdf)
    assert content_rules(data) == [f"earlier-revision:{expected}"]
    assert b"content.xml" not in everything(fixed(data, "foia"))


@pytest.mark.parametrize(("exif", "expected"), [(b"\xff\xd8\xff\xdb", ["earlier-revision:critical"]), (b"camera", [])])
def test_a_redacted_jpeg_may_not_keep_a_preview(exif, expected):
    pdf = scans.document(scans.paper(fill=0), codec="jpeg")
    image = pdf.pages[0].Resources.XObject.Scan
    segment = b"\xff\xe1" + (len(exif) + 8).to_bytes(2) + b"Exif\0\0" + exif
    image.write(b"\xff\xd8" + segment + image.read_raw_bytes()[2:], filter=Name.DCTDecode)
    data = pdfs.saved(pdf)
    assert (gating(data), b"Exif" in fixed(data)) == (expected, not expected)
    assert (picture(fixed(data)) == picture(data)).all()


@pytest.mark.parametrize(("content", "expected"), [(GONE, ["earlier-revision:critical"]), (body(), [])])
def test_a_redacted_document_may_not_keep_a_preview_in_its_xmp(content, expected):
    pdf = pdfs.document(content)
    packet = b'<x xmlns:xmpGImg="n"><xmpGImg:image>/9j/4AAQ</xmpGImg:image><title>Minutes</title></x>'
    pdf.Root.Metadata = pdf.make_stream(packet, Type=Name.Metadata, Subtype=Name.XML)
    data = pdfs.saved(pdf, fix_metadata_version=False)
    assert (gating(data), holds(fixed(data), "4AAQ"), holds(fixed(data), "<title>")) == (expected, not expected, True)


def described_box(key, description, name):
    """A box over a name, whose paint is in a marked-content sequence with this description."""
    return pdfs.page(body(name) + f"/Span <</{key} ({description})>> BDC {black(spot(name))} EMC")


@pytest.mark.parametrize("key", ["Alt", "ActualText"])
@pytest.mark.parametrize("name", [SECRET, "Brown"])
def test_a_description_that_begins_with_the_covered_name_is_data_under_the_box(key, name):
    assert "data-under-box:critical" in gating(described_box(key, f"{name} withheld", name))


@pytest.mark.parametrize("key", ["Alt", "ActualText"])
@pytest.mark.parametrize("name", [SECRET, "Brown"])
def test_fix_leaves_no_covered_name_in_the_description_of_its_box(key, name):
    assert not holds(fixed(described_box(key, f"{name} withheld", name), "preserve-layout"), name)


@pytest.mark.parametrize("name", [SECRET, "Brown"])
def test_fix_leaves_no_covered_name_in_the_structure_element_of_its_box(name):
    pdf = described(body(name) + f"/Figure <</MCID 0>> BDC {black(spot(name))} EMC", f"{name} withheld")
    assert not holds(fixed(pdfs.saved(pdf)), name)


@pytest.mark.parametrize("key", ["Alt", "ActualText"])
def test_a_description_that_begins_with_another_word_is_harmless(key):
    assert gating(described_box(key, "Name withheld", "Brown")) == ["text-under-box:critical"]
