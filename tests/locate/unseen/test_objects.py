"""Pages, revisions and other objects that no page draws; bookmarks at a redacted place; and what cannot be read."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from tests import pdfs, scans
from tests.pdfs import black, body, orphaning, spot, text, updated
from tests.readers import check, content_rules, error_of, fixed, holds, opened, picture, words

BOX = spot()
SECRET = "Quillfeather"
GONE = body(removed=True) + black(spot())
ANNEX = text(f"The informant is {SECRET}.", y=300)
PLAIN, NOTICE = text("Minutes of the panel."), text("Page 2 is withheld in full.")


def bookmarked(pdf, title, *target):
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem(title, pikepdf.Array(target)))


def deleted(first, hold):
    pdf = pdfs.document(first)
    page = pdf.make_indirect(
        Dictionary(Type=Name.Page, Contents=pdf.make_stream(ANNEX.encode()), MediaBox=[0, 0, 612, 792])
    )
    return hold(pdf, page) or pdfs.saved(pdf)


def tagged(pdf, page):
    root = pdf.Root.StructTreeRoot = pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot))
    root.K = pdf.make_indirect(Dictionary(S=Name.P, P=root, Pg=page, K=0, ActualText=SECRET))


def linked(pdf, page):
    pdfs.annotate(pdf, "/Link", (72, 100, 100, 110), Dest=[page, Name.Fit], Border=[0, 0, 0])


HOLDERS = {
    "a bookmark": lambda pdf, page: bookmarked(pdf, "annex", page, Name.Fit),
    "a link": linked,
    "a tag": tagged,
    "nothing": orphaning,
}


@pytest.mark.parametrize("first", [GONE, NOTICE], ids=["a mark", "a notice"])
@pytest.mark.parametrize("holder", HOLDERS)
def test_a_deleted_page_fails_a_document_that_withholds_something(holder, first):
    data = deleted(first, HOLDERS[holder])
    assert set(content_rules(data)) == {"earlier-revision:high"}
    output = fixed(data)
    assert not holds(output, SECRET)
    assert content_rules(output) == []


@pytest.mark.parametrize("holder", HOLDERS)
def test_in_any_other_document_it_is_low_and_only_foia_removes_it(holder):
    data = deleted(PLAIN, HOLDERS[holder])
    assert set(content_rules(data)) == {"earlier-revision:low"}
    assert fixed(data) == data
    output = fixed(data, "foia")
    assert not holds(output, SECRET)
    assert (picture(output) == picture(data)).all()


def test_a_page_that_was_replaced_by_a_notice_is_found_in_the_earlier_revision():
    data = updated(pdfs.page(ANNEX), NOTICE)
    assert content_rules(data) == ["earlier-revision:high"]
    assert not holds(fixed(data), SECRET)


def test_an_applied_redactions_annotation_is_critical_if_it_kept_the_text():
    def left_behind(**entries):
        pdf = pdfs.document(GONE)
        annotation = Dictionary(Subtype=Name.Redact, Rect=list(BOX), T="Clerk", OverlayText="(b)(6)", **entries)
        return orphaning(pdf, pdf.make_indirect(annotation))

    assert content_rules(left_behind()) == ["earlier-revision:low"]
    data = left_behind(Private=f"text: {SECRET}")
    assert content_rules(data) == ["earlier-revision:critical"]
    assert not holds(fixed(data), SECRET)


def images_in(data):
    with opened(data) as pdf:
        return sum(isinstance(each, pikepdf.Stream) and "/Width" in each for each in pdf.objects)


def test_an_alternate_of_a_redacted_scan_is_critical():
    pdf = scans.document(scans.paper(fill=0))
    pdf.pages[0].Resources.XObject.Scan.Alternates = [Dictionary(Image=scans.xobject(pdf, scans.paper()))]
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["earlier-revision:critical"]
    assert images_in(fixed(data)) == 1


def test_an_undrawn_image_goes_under_foia():
    pdf = pdfs.document(PLAIN)
    pdf.pages[0].Resources.XObject.Old = scans.xobject(pdf, scans.paper())
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["earlier-revision:low"]
    assert (images_in(fixed(data)), images_in(fixed(data, "foia"))) == (1, 0)


@pytest.mark.parametrize(
    ("content", "expected"), [(body(), ["earlier-revision:critical"]), (GONE, [])], ids=["old", "new"]
)
def test_a_thumbnail_is_a_leak_only_if_it_is_from_before_the_redaction(content, expected):
    pdf = pdfs.document(GONE)
    pdf.pages[0].Thumb = scans.xobject(pdf, scans.paper(content).reduce(8))
    data = pdfs.saved(pdf)
    assert content_rules(data) == [*expected, "hidden-data:low"]
    assert images_in(fixed(data)) == 0


def test_an_attached_pdf_is_checked_wherever_it_hangs_and_whatever_precedes_its_header():
    pdf = pdfs.document(PLAIN + "/Figure Do")
    attached = Dictionary(Type=Name.Filespec, EF=Dictionary(F=pdf.make_stream(b"Content-Type: pdf\n\n" + pdfs.memo())))
    pdf.pages[0].Resources.XObject.Figure = pdfs.form(pdf, "", AF=[attached])
    findings = check(pdfs.saved(pdf)).findings
    assert [(f.rule, f.part) for f in findings if str(f.severity) == "critical"] == [("text-under-box", "attachment 1")]


@pytest.mark.parametrize(
    ("content", "portfolio", "named"), [(GONE, False, True), (PLAIN, True, True), (PLAIN, False, False)]
)
def test_a_part_that_is_no_pdf_is_named_by_its_number_and_type(content, portfolio, named):
    pdf = pdfs.document(content)
    pdf.attachments["ward list.csv"] = b"ward\nNorth\n"
    if portfolio:
        pdf.Root.Collection = Dictionary()
    said = [(str(f.severity), f.message) for f in check(pdfs.saved(pdf)).findings if f.rule == "unread-part"]
    assert said == [("medium", "Attachment 1, a .csv file, is not a PDF and was not read.")] * named


def test_a_dynamic_xfa_form_is_an_error_and_a_static_one_is_read():
    pdf = pdfs.document(text("Please wait..."))
    pdf.Root.AcroForm = Dictionary(Fields=[], XFA=pdf.make_stream(b"<xdp><template/></xdp>"))
    assert error_of(pdfs.saved(pdf)) is None
    pdf.Root.NeedsRendering = True
    assert "dynamic XFA" in error_of(pdfs.saved(pdf))


def form(content="", **entries):
    pdf = pdfs.document(PLAIN + content)
    entries = {key: value(pdf) if callable(value) else value for key, value in entries.items()}
    widget = pdfs.annotate(pdf, "/Widget", (230, 498, 290, 512), T="field", **entries)
    pdf.Root.AcroForm = Dictionary(Fields=[widget])
    return pdf


def drawing(content):
    return lambda pdf: Dictionary(N=pdfs.form(pdf, content, (230, 498, 290, 512)))


VALUES = {
    "text": {"FT": Name.Tx, "V": SECRET, "AP": drawing("")},
    "check box": {"FT": Name.Btn, "V": Name(f"/{SECRET}"), "AP": drawing("232 500 m 240 510 l S")},
    "choice": {"FT": Name.Ch, "V": [SECRET], "AP": drawing("")},
    "signature": {"FT": Name.Sig, "V": Dictionary(Name=SECRET, ByteRange=[0, 1, 2, 3]), "AP": drawing("")},
}


@pytest.mark.parametrize("kind", VALUES)
def test_a_value_of_any_type_under_a_box_is_removed(kind):
    pdf = form(**VALUES[kind])
    pdfs.annotate(pdf, "/Square", (229, 497, 291, 513), IC=[0])
    data = pdfs.saved(pdf)
    assert "data-under-box:critical" in content_rules(data)
    output = fixed(data)
    assert not holds(output, SECRET)
    assert picture(output)[792 - 505, 260] == 0


@pytest.mark.parametrize(
    ("entries", "unseen"),
    [({"F": 2}, True), ({"AP": drawing("")}, True), ({"AP": drawing(text(SECRET, 231, 501))}, False), ({}, False)],
    ids=["hidden", "drawn empty", "drawn", "left to the viewer"],
)
def test_a_value_that_no_page_shows_goes_under_foia(entries, unseen):
    data = pdfs.saved(form(FT=Name.Tx, V=SECRET, **entries))
    assert content_rules(data) == ["hidden-text:low"] * unseen
    assert holds(fixed(data, "foia"), SECRET) != unseen


def titles(data):
    with opened(data) as pdf:
        return str(pdf.Root.Outlines.First.Title)


@pytest.mark.parametrize(
    ("title", "struck"),
    [
        (f"Permit approved by {SECRET} after the sec...", "Permit approved by [redacted] after the sec..."),
        ("The permit: nine million owed", "The permit: [redacted]"),
    ],
)
def test_a_bookmark_at_a_mark_loses_the_words_that_the_page_no_longer_shows(title, struck):
    pdf = pdfs.document(GONE)
    bookmarked(pdf, title, pdf.pages[0].obj, Name.XYZ, 72, 674, 0)
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["secret-echo:critical"]
    assert titles(fixed(data)) == struck


def test_a_named_destination_at_a_mark_is_renamed():
    pdf = pdfs.document(GONE)
    target = [pdf.pages[0].obj, Name.XYZ, 72, 674, 0]
    pdf.Root.Names = Dictionary(Dests=Dictionary(Names=["h.gjdgxs", target, f"of_{SECRET}", target]))
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["secret-echo:critical"]
    output = fixed(data)
    assert (holds(output, SECRET), holds(output, "h.gjdgxs")) == (False, True)


@pytest.mark.parametrize(
    ("title", "view"),
    [("Second hearing", [Name.XYZ, 72, 674, 0]), ("Closing remarks", [Name.XYZ, 72, 200, 0]), ("Summary", [Name.Fit])],
)
def test_other_bookmarks_on_a_redacted_page_are_sound(title, view):
    pdf = pdfs.document(GONE)
    bookmarked(pdf, title, pdf.pages[0].obj, *view)
    data = pdfs.saved(pdf)
    assert content_rules(data) == []
    assert titles(fixed(data)) == title


def test_on_a_scan_with_no_text_a_bookmark_at_a_mark_is_left_for_a_person():
    pdf = scans.document(scans.paper(fill=0))
    bookmarked(pdf, f"Declaration of {SECRET}", pdf.pages[0].obj, Name.XYZ, 72, 700, 0)
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["secret-echo:medium"]
    assert titles(fixed(data)) == f"Declaration of {SECRET}"


@pytest.mark.parametrize("size", [18, 30])
def test_an_italic_tail_that_shows_beside_its_cover_does_not_stop_the_repair(size):
    lines = text("An annex on the source", y=440, size=size) + text(f"fair {SECRET}", y=400, size=size)
    pdf = pdfs.document(lines + f"1 g {pdfs.rectangle(71.5, 380, 520, 480)} f")
    pdf.pages[0].Resources.Font.T.BaseFont = Name("/Times-Italic")
    assert words(fixed(pdfs.saved(pdf))) == ""
