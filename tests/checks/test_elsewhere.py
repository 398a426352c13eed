"""Secrets outside the page's text: `data-under-box`, `secret-echo`, `earlier-revision` and `hidden-text`."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from tests import pdfs, scans
from tests.pdfs import AFTER, BEFORE, black, body, orphaning, spot, text, updated
from tests.readers import check, content_rules, fixed, holds, opened, picture, repair, words

SECRET = "Quillfeather"
BOX = spot()
LINE = BEFORE + SECRET + AFTER
COVERED, GONE = body() + black(BOX), body(removed=True) + black(BOX)


def gating(data):
    return sorted({each for each in content_rules(data) if not each.endswith(":low")})


def assert_cleaned(pdf, rule, also=()):
    data = pdf if isinstance(pdf, bytes) else pdfs.saved(pdf)
    assert gating(data) == sorted([rule, *also])
    output = fixed(data)
    assert not holds(output, SECRET)
    assert gating(output) == []
    assert "approvedbyMs.afterthe" in words(output)
    return output


def link(pdf, box, address):
    return pdfs.annotate(pdf, "/Link", box, A=Dictionary(S=Name.URI, URI=address), Border=[0, 0, 0])


def field(pdf, box, **entries):
    widget = pdfs.annotate(pdf, "/Widget", box, FT=Name.Tx, T="approver[0]", **entries)
    pdf.Root.AcroForm = Dictionary(Fields=[widget])
    return widget


def xfa(pdf):
    field(pdf, BOX)
    data = f"<xfa:datasets><form><approver>{SECRET}</approver><ward>North</ward></form></xfa:datasets>"
    pdf.Root.AcroForm.XFA = ["datasets", pdf.make_stream(data.encode())]


def tagged(pdf, **entries):
    pdf.pages[0].Contents = pdf.make_stream(f"/P <</MCID 0>> BDC {body(removed=True)} EMC {black(BOX)}".encode())
    root = pdf.Root.StructTreeRoot = pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot))
    root.K = element = pdf.make_indirect(Dictionary(S=Name.P, P=root, Pg=pdf.pages[0].obj, K=0, **entries))
    root.ParentTree, pdf.pages[0].StructParents = Dictionary(Nums=[0, [element]]), 0


def spanned(pdf):
    content = f"/Span <</ActualText {pdfs.string(LINE)}>> BDC {pdfs.sentence(removed=True)} EMC {black(BOX)}"
    pdf.pages[0].Contents = pdf.make_stream(content.encode())


AT_THE_MARK = {
    "link": lambda pdf: link(pdf, BOX, f"mailto:{SECRET.lower()}@example.org"),
    "field": lambda pdf: field(pdf, BOX, V=SECRET, F=2),
    "xfa": xfa,
    "note": lambda pdf: pdfs.annotate(pdf, "/Text", (BOX[2] - 4, 665, BOX[2] + 16, 685), Contents=f"Ask {SECRET}"),
    "actual text": spanned,
}


@pytest.mark.parametrize("kind", AT_THE_MARK)
def test_data_at_a_mark_is_removed(kind):
    pdf = pdfs.document(GONE)
    AT_THE_MARK[kind](pdf)
    data = pdfs.saved(pdf)
    assert "data-under-box:critical" in gating(data)
    assert_cleaned(data, "data-under-box:critical", also={"secret-echo:critical"} & set(gating(data)))


def test_alt_text_that_gives_the_whole_line_is_removed_and_the_tag_stays():
    pdf = pdfs.document("")
    tagged(pdf, Alt=LINE)
    with opened(assert_cleaned(pdf, "data-under-box:critical", ["secret-echo:critical"])) as repaired:
        assert repaired.Root.StructTreeRoot.K.K == 0
        assert b"/MCID 0" in repaired.pages[0].Contents.read_bytes()


def test_data_beside_a_mark_or_saying_redacted_is_sound():
    pdf = pdfs.document("")
    tagged(pdf, Alt=BEFORE + "[redacted]" + AFTER)
    link(pdf, (72, 657, 130, 671), "https://example.org/permits")
    field(pdf, (72, 500, 200, 520), V="North ward")
    assert gating(pdfs.saved(pdf)) == []


def bookmark(pdf, title):
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem(title, 0))


def xmp(pdf, encoding):
    packet = (
        f'<x:xmpmeta xmlns:x="adobe:ns:meta/"><a about="By {SECRET} &amp; co"><b>{SECRET.upper()}</b></a></x:xmpmeta>'
    )
    pdf.Root.Metadata = pdf.make_stream(packet.encode(encoding), Type=Name.Metadata, Subtype=Name.XML)


def destination(pdf):
    target = [pdf.pages[0].obj, Name.Fit]
    pdf.Root.Names = Dictionary(Dests=Dictionary(Names=["annex", target, f"notes.{SECRET}", target]))
    pdfs.annotate(pdf, "/Link", (72, 100, 100, 110), Dest=f"notes.{SECRET}")


def info(pdf, value):
    pdf.trailer.Info = pdf.make_indirect(Dictionary(Subject=pikepdf.String(value)))


ECHOES = {
    "bookmark": lambda pdf: bookmark(pdf, f"Interview of {SECRET}"),
    "capitals in UTF-16": lambda pdf: info(pdf, b"\xfe\xff" + SECRET.upper().encode("utf-16-be")),
    "file name": lambda pdf: info(pdf, f"draft_j{SECRET.lower()}2.docx"),
    "xmp": lambda pdf: xmp(pdf, "utf-8"),
    "xmp in UTF-16": lambda pdf: xmp(pdf, "utf-16"),
    "destination": destination,
    "old-style destination": lambda pdf: pdf.Root.__setitem__(
        "/Dests", Dictionary({f"/{SECRET}": [pdf.pages[0].obj, Name.Fit]})
    ),
    "attachment name": lambda pdf: pdf.attachments.__setitem__(f"{SECRET}.pdf", pdfs.page(text("A list of wards."))),
    "escaped address": lambda pdf: link(pdf, (72, 100, 100, 110), f"https://example.org/?q=Ms%20{SECRET}"),
}


@pytest.mark.parametrize("kind", ECHOES)
def test_an_echo_is_struck_out(kind):
    pdf = pdfs.document(COVERED)
    ECHOES[kind](pdf)
    data = pdfs.saved(pdf, fix_metadata_version=False)
    assert_cleaned(data, "secret-echo:critical", ["text-under-box:critical"])


def test_a_bookmark_keeps_its_other_words_and_a_renamed_destination_its_links():
    pdf = pdfs.document(COVERED)
    bookmark(pdf, f"Interview of {SECRET}, second day")
    destination(pdf)
    with opened(fixed(pdfs.saved(pdf))) as repaired:
        assert repaired.Root.Outlines.First.Title == "Interview of [redacted], second day"
        assert str(repaired.pages[0].Annots[0].Dest) in pikepdf.NameTree(repaired.Root.Names.Dests)


def test_where_the_text_is_gone_a_bookmark_that_gives_the_line_is_the_leak():
    pdf = pdfs.document(GONE)
    bookmark(pdf, LINE)
    info(pdf, f"Notes on {SECRET}")
    assert_cleaned(pdf, "secret-echo:critical")


@pytest.mark.parametrize(
    ("secret", "title"), [("report", "Annual Report"), ("Baker", "the baker's van"), (SECRET, "Quill pens")]
)
def test_a_common_word_is_no_secret(secret, title):
    pdf = pdfs.document(body(secret) + black(spot(secret)))
    bookmark(pdf, title)
    assert gating(pdfs.saved(pdf)) == ["text-under-box:critical"]


def test_a_surname_that_is_also_a_word_counts_after_a_title():
    pdf = pdfs.document(body("Baker") + black(spot("Baker")))
    bookmark(pdf, "Statement of BAKER")
    assert "secret-echo:critical" in gating(pdfs.saved(pdf))


def test_a_visible_echo_is_left_for_a_person():
    data = pdfs.page(COVERED, text(f"Copy to {SECRET}."))
    assert gating(data) == ["secret-echo:medium", "text-under-box:critical"]
    report, output = repair(data)
    assert SECRET in words(output, 1)
    assert [(f.page, str(f.severity)) for f in report.findings if f.rule == "secret-echo"] == [(1, "medium")]


@pytest.mark.parametrize(("policy", "parts"), [("default", ["attachment 1"]), ("foia", [])])
def test_a_visible_echo_in_an_attachment_remains_as_long_as_the_attachment_does(policy, parts):
    pdf = pdfs.document(text("See the enclosure."))
    pdf.attachments["enclosure.pdf"] = pdfs.page(COVERED, text(f"Copy to {SECRET}."))
    report, _ = repair(pdfs.saved(pdf), policy)
    assert [f.part for f in report.findings if f.rule == "secret-echo"] == parts


def test_an_earlier_revision_with_the_text_is_critical():
    output = assert_cleaned(updated(pdfs.memo(box=False), GONE), "earlier-revision:critical")
    assert output.count(b"%%EOF") == 1


def test_an_earlier_revision_with_the_scan_is_critical():
    pdf = scans.document(scans.paper())
    pdf.pages[0].Resources.XObject.New = scans.xobject(pdf, scans.paper(fill=0))
    data = updated(pdfs.saved(pdf), scans.PLACED.replace("/Scan", "/New"))
    assert gating(data) == ["earlier-revision:critical"]
    assert fixed(data).count(b"/Image") == 1


def test_an_orphaned_stream_or_an_undrawn_form_is_critical():
    pdf = pdfs.document(GONE)
    assert_cleaned(orphaning(pdf, pdf.make_stream(body().encode())), "earlier-revision:critical")
    pdf = pdfs.document(GONE)
    pdf.pages[0].Resources.XObject.Old = pdfs.form(pdf, body())
    assert_cleaned(pdf, "earlier-revision:critical")


def test_harmless_revisions_and_orphans_are_low_and_left_alone():
    stamped = updated(pdfs.memo(box=False), body() + text("Filed", y=760))
    assert content_rules(stamped) == ["earlier-revision:low"]
    assert fixed(stamped) == stamped
    assert content_rules(updated(pdfs.page(GONE), GONE + text("Filed", y=760))) == ["earlier-revision:low"]
    pdf = pdfs.document(GONE)
    assert content_rules(orphaning(pdf, pdf.make_stream(black(BOX).encode()))) == ["earlier-revision:low"]


def test_the_empty_update_that_ends_a_hybrid_file_is_no_revision():
    data = pdfs.page(GONE)
    trailer, _, start = data.rpartition(b"trailer")[2].partition(b"startxref")
    trailer = trailer.strip().removesuffix(b">>") + b" /Prev %d >>" % int(start.split()[0])
    assert content_rules(data + b"xref\n0 0\ntrailer %b\nstartxref\n%d\n%%%%EOF" % (trailer, len(data))) == []


def test_linearization_is_no_revision():
    assert content_rules(pdfs.saved(pdfs.document(GONE, body()), linearize=True)) == []


NOTE = text(f"Source is {SECRET}", y=300)


def cropped(pdf):
    pdf.pages[-1].CropBox = [0, 400, 612, 792]


def layered(pdf):
    group = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Notes"))
    pdf.Root.OCProperties = Dictionary(OCGs=[group], D=Dictionary(OFF=[group]))
    pdf.pages[-1].Resources.Properties = Dictionary(L=group)


HIDDEN = {
    "cropped": (NOTE, cropped),
    "off the page": (text(f"Source is {SECRET}", 700), None),
    "clipped": (f"q 0 400 612 300 re W n {NOTE} Q", None),
    "layer": (f"/OC /L BDC {NOTE} EMC", layered),
    "invisible": (f"3 Tr {NOTE}", None),
}


@pytest.mark.parametrize("kind", HIDDEN)
def test_hidden_text_is_deleted_only_in_a_document_with_redactions(kind):
    def made(first):
        content, prepare = HIDDEN[kind]
        pdf = pdfs.document(first, text("Annex") + content)
        if prepare:
            prepare(pdf)
        return pdfs.saved(pdf)

    plain = made(text("Cover"))
    assert content_rules(plain) == ["hidden-text:low"]
    assert fixed(plain) == plain
    output = assert_cleaned(made(GONE), "hidden-text:high")
    assert (picture(output, 1) == picture(plain, 1)).all()


def test_pale_text_and_a_layer_that_is_on_are_not_hidden():
    pdf = pdfs.document(GONE + f"/OC /L BDC {text('Shown', y=200)} EMC 0.85 g {NOTE}")
    layered(pdf)
    pdf.Root.OCProperties.D.OFF = []
    assert [finding.rule for finding in check(pdfs.saved(pdf)).findings if finding.rule == "hidden-text"] == []


FIELD = (72, 500, 300, 520)
OVER_VALUE = (73, 502, 140, 518)


def filled_form(content="", *, drawn=True, colour=0):
    pdf = pdfs.document(body("Ost") + content)
    shown = pdfs.form(pdf, f"{colour} g " + text(SECRET, 75, 506), FIELD)
    field(pdf, FIELD, V=SECRET, **({"AP": Dictionary(N=shown)} if drawn else {}))
    return pdf


@pytest.mark.parametrize("drawn", [True, False])
@pytest.mark.parametrize("annotated", [True, False])
def test_a_box_over_a_filled_field_is_found_with_no_line_of_text_near(drawn, annotated):
    pdf = filled_form("" if annotated else black(OVER_VALUE), drawn=drawn)
    if annotated:
        pdfs.annotate(pdf, "/Square", OVER_VALUE, AP=Dictionary(N=pdfs.form(pdf, black(OVER_VALUE), OVER_VALUE)))
    data = pdfs.saved(pdf)
    assert "data-under-box:critical" in gating(data)
    output = fixed(data)
    assert not holds(output, SECRET)
    assert picture(output)[792 - 510, 100] == 0


def test_a_field_that_shows_white_on_a_black_ground_is_sound():
    assert gating(pdfs.saved(filled_form(black(FIELD), colour=1))) == []
