"""The parts of pictures and drawings that cannot be seen, and all that a `/Redact` must take with it."""

import io

import numpy as np
import pdfplumber
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from PIL import Image

from tests import pdfs, scans
from tests.pdfs import black, body, rectangle, spot, squiggles, text
from tests.readers import check, content_rules, fixed, found, holds, opened, picture, policy_of, words
from tests.scans import contrast, ocr, paper, scan

SECRET = "Quillfeather"
X0, Y0, X1, Y1 = BOX = spot()
LOW = ["hidden-graphics:low"]


def samples(data):
    """Each image's own colours, masks aside."""
    with opened(data) as pdf:
        images = [each for each in pdf.objects if isinstance(each, pikepdf.Stream) and each.get("/Width") == 1224]
        masks = {each.SMask.objgen for each in images if "/SMask" in each}
        for each in (each for each in images if "/SMask" in each):
            del each["/SMask"]
        return [pikepdf.PdfImage(each).as_pil_image().convert("L") for each in images if each.objgen not in masks]


def same_look(one, other, page=0):
    return (abs(picture(one, page, 2) - picture(other, page, 2)) > 40).sum() == 0


def cropped(pdf):
    pdf.pages[0].CropBox = [0, 0, 612, 650]


def masked(pdf):
    mask = Image.new("L", (1224, 1584), 255)
    mask.paste(0, scans.pixels_of((60, 650, 500, 680)))
    pdf.pages[0].Resources.XObject.Scan.SMask = scans.xobject(pdf, mask)


VEILS = {
    "cropped": ("", "", cropped),
    "clipped": ("0 0 612 650 re W n ", "", None),
    "clipped to a curve": ("0 0 m 612 0 l 612 640 l 400 650 200 650 0 640 c W n ", "", None),
    "masked": ("", "", masked),
}


@pytest.mark.parametrize("codec", ["flate", "jpeg"])
@pytest.mark.parametrize("kind", VEILS)
def test_the_unseen_part_of_a_picture_is_low_and_goes_under_foia(kind, codec):
    under, over, prepare = VEILS[kind]
    pdf = scans.document(paper(), over, codec, under)
    if prepare:
        prepare(pdf)
    data = pdfs.saved(pdf)
    assert (content_rules(data), content_rules(data, "foia")) == ([], LOW)
    assert fixed(data) == data
    output = fixed(data, "foia")
    assert [contrast(image, BOX) < 24 for image in samples(output)] == [True]
    assert same_look(data, output)
    assert fixed(output, "foia") == output


def test_a_picture_with_only_blank_paper_cropped_off_is_sound():
    assert content_rules(scan(paper(), under="0 400 612 392 re W n "), "foia") == []


CLIPPED = "0 0 612 650 re W n "


@pytest.mark.parametrize("asking", ["fail-on: low", "rules: {hidden-graphics: on}", "rules: {hidden-graphics: low}"])
def test_in_a_file_with_no_redaction_a_cropped_picture_is_tested_only_if_the_policy_asks(asking, tmp_path, monkeypatch):
    data = scan(paper(), under=CLIPPED)
    assert content_rules(data, policy_of(tmp_path, asking)) == LOW
    monkeypatch.delattr("redactlint.locate.unseen.images.find_hidden_images")
    assert content_rules(data) == []


@pytest.mark.parametrize("where", ["an earlier page", "a later page", "its own page"])
def test_in_a_file_with_a_redaction_it_is_always_reported(where):
    pdf = scans.document(paper(), under=f"q {CLIPPED}", over="Q ")
    redacted = f"q 1 0 0 1 0 70 cm {body(removed=True)} {black(BOX)} Q"
    if where == "its own page":
        pdf.pages[0].Contents = pdf.make_stream(pdf.pages[0].Contents.read_bytes() + redacted.encode())
    else:
        other = pdfs.document(redacted)
        pdf.pages.insert(where == "a later page", other.pages[0])
    assert content_rules(pdfs.saved(pdf)) == LOW


def test_a_highlight_over_a_scan_hides_nothing():
    pdf = scans.document(paper(), ocr(body()))
    pdfs.annotate(pdf, "/Highlight", BOX, C=[1, 1, 0])
    assert content_rules(pdfs.saved(pdf), "foia") == []


@pytest.mark.parametrize(("second", "expected"), [("", []), ("0 0 612 645 re W n ", LOW)], ids=["shown", "cropped"])
def test_a_shared_picture_loses_only_what_none_of_its_uses_shows(second, expected):
    pdf = scans.document(paper(), under="0 0 612 650 re W n ")
    pdf.add_blank_page().Contents = pdf.make_stream((second + scans.PLACED).encode())
    pdf.pages[1].Resources = pdf.pages[0].Resources
    data = pdfs.saved(pdf)
    assert content_rules(data, "foia") == expected
    output = fixed(data, "foia")
    assert [contrast(image, BOX) < 24 for image in samples(output)] == [bool(expected)]
    assert same_look(data, output, 1)


@pytest.mark.parametrize("quality", [30, 75])
def test_a_box_partly_over_a_noisy_photograph_is_repaired(quality):
    noise = Image.fromarray(np.random.default_rng(2).integers(0, 255, (120, 160, 3), np.uint8))
    pdf = pdfs.document(f"q 120 0 0 90 {X0 + 25} 600 cm /Photo Do Q " + body() + black(BOX))
    entries = {"Subtype": Name.Image, "ColorSpace": Name.DeviceRGB, "BitsPerComponent": 8, "Filter": Name.DCTDecode}
    packed = scans.packed(noise, "JPEG", quality=quality)
    pdf.pages[0].Resources.XObject.Photo = pdf.make_stream(packed, Width=160, Height=120, **entries)
    output = fixed(pdfs.saved(pdf))
    assert not holds(output, SECRET)
    assert [each for each in content_rules(output) if not each.endswith(":low")] == []


def test_a_scan_in_thin_strips_is_blanked_under_a_box():
    image, pdf, parts = paper(), pdfs.document(""), []
    for row in range(180, 360, 4):
        pdf.pages[0].Resources.XObject[f"/S{row}"] = scans.xobject(pdf, image.crop((0, row, 1224, row + 4)))
        parts.append(f"q 612 0 0 2 0 {790 - row / 2} cm /S{row} Do Q ")
    pdf.pages[0].Contents = pdf.make_stream(("".join(parts) + black(BOX)).encode())
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["graphics-under-box:critical"]
    assert contrast(scans.bare_pictures(fixed(data)), BOX) < 24


def curves(data):
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        return len(pdf.pages[0].curves)


@pytest.mark.parametrize(
    "hiding",
    [f"{squiggles(300, 8)} f 1 g 280 500 200 200 re f", f"1 g {squiggles(300, 8)} f", f"{squiggles(700, 8)} f"],
    ids=["under white", "white on white", "off the page"],
)
def test_unseen_art_goes_under_foia_and_the_art_beside_it_stays(hiding):
    data = pdfs.page(f"{squiggles(100, 5)} f {hiding}")
    assert content_rules(data, "foia") == LOW
    output = fixed(data, "foia")
    assert (curves(data), curves(output)) == (13, 5)
    assert same_look(data, output)


def test_white_art_that_hides_other_art_is_itself_seen():
    data = pdfs.page(
        f"{squiggles(100, 8)} f 1 g 90 650 m 120 650 l 124 660 124 665 120 675 c 90 675 l 88 668 88 660 90 650 c f"
    )
    assert same_look(data, fixed(data, "foia"))


def stamped(pdf, drawing, **entries):
    appearance = pdfs.form(pdf, drawing)
    appearance.Resources.XObject.Scan = scans.xobject(pdf, paper()) if "/Scan" in drawing else Dictionary()
    return pdfs.annotate(pdf, "/Stamp", (0, 0, 612, 792), AP=Dictionary(N=appearance), **entries)


def patterned(pdf):
    cell = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "BBox": [0, 0, 612, 792], "XStep": 612, "YStep": 792}
    resources = pdf.pages[0].Resources
    resources.Pattern = Dictionary(
        P=pdf.make_stream(body().encode(), Resources=Dictionary(Font=resources.Font), **cell)
    )
    pdf.pages[0].Contents = pdf.make_stream(b"/Pattern cs /P scn 0 0 612 792 re f")


def inked(pdf):
    points = [value for step in range(16) for value in (X0 + 2 + 3 * step, Y0 + 2 + 9 * (step % 2))]
    pdfs.annotate(pdf, "/Ink", BOX, InkList=[points], C=[0, 0, 1], Contents=SECRET)


IN_THE_AREA = {
    "a stamp's text": lambda pdf: stamped(pdf, body(), Contents=pdfs.BEFORE + SECRET),
    "a stamp's picture": lambda pdf: stamped(pdf, scans.PLACED),
    "a pattern's text": patterned,
    "ink": inked,
    "a typed comment that the viewer draws": lambda pdf: pdfs.annotate(
        pdf, "/FreeText", (72, 640, 400, 680), Contents=SECRET
    ),
}


@pytest.mark.parametrize("kind", IN_THE_AREA)
def test_a_redact_annotation_takes_everything_in_its_area(kind):
    pdf = pdfs.document(text("Annex", y=740))
    IN_THE_AREA[kind](pdf)
    pdfs.annotate(pdf, "/Redact", BOX)
    data = pdfs.saved(pdf)
    output = fixed(data, "preserve-layout")
    assert not holds(output, SECRET)
    assert not holds(output, "InkList")
    assert all(contrast(image, BOX) < 24 for image in samples(output))
    assert picture(output)[792 - int(Y1) + 2 : 792 - int(Y0) - 1, int(X0) + 2 : int(X1) - 1].max() == 0
    assert (abs(picture(output) - picture(data))[:110] < 40).all()  # the lines above it


def test_unseen_words_in_a_stamp_go_and_the_rest_of_it_stays():
    pdf = pdfs.document(text("Annex", y=740))
    stamped(pdf, text("Received") + "1 g " + text(SECRET, y=300), Contents=f"Received {SECRET}")
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["hidden-data:low", "hidden-text:low"]
    output = fixed(data, "foia")
    assert not holds(output, SECRET)
    assert (picture(output) == picture(data)).all()


def test_ocr_is_seen_while_its_print_is():
    data = scan(paper(), ocr(body() + text(f"Ask {SECRET} today", y=300)))
    findings = check(data, reveal=True).findings
    assert [f.hidden for f in findings if f.rule == "hidden-text"] == [f"Ask {SECRET} today"]
    assert words(fixed(data, "foia")) == words(pdfs.page(body()))


@pytest.mark.parametrize("amid_print", [True, False])
def test_print_a_line_away_excuses_an_ocr_word_only_if_its_own_line_is_not_in_place(amid_print):
    x = pdfs.spot()[0] + 1
    rest = body(removed=True) if amid_print else text(pdfs.OPENING, y=pdfs.BASELINE + 28)
    word = text(SECRET, x=x)
    data = scan(paper(rest + text(SECRET, x=x, y=pdfs.BASELINE + 12)), ocr(body() if amid_print else rest + word))
    assert content_rules(data) == (["text-under-box:critical"] if amid_print else ["hidden-text:low"])


def test_ocr_that_lies_half_a_line_off_its_print_is_kept():
    lines = "".join(text(pdfs.OPENING, y=700 - 24 * row) for row in range(8))
    data = scan(paper(lines), ocr(f"1 0 0 1 0 8.5 cm {lines}"))
    assert [(str(f.severity), f.why) for f in check(data, "foia").findings] == [("low", ("off-its-print",))]
    assert fixed(data, "foia") == data


@pytest.mark.parametrize(("bare_rows", "verdict"), [((2,), "critical"), ((2, 3, 4), "critical"), ((1, 3, 5, 7), "low")])
def test_ocr_that_is_unlike_its_ink_is_taken_for_misplaced_only_if_several_places_are_bare(bare_rows, verdict):
    rows = [(700 - 36 * row, f"Ask {SECRET}{'s' * row} today" if row in bare_rows else None) for row in range(9)]
    printed = "".join(text(pdfs.OPENING * 2, y=y, size=7) for y, bare in rows if not bare)
    layer = "".join(text(bare or "Harbour dredging began within weeks afterwards", y=y, size=16) for y, bare in rows)
    findings = check(scan(paper(printed), ocr(layer))).findings
    assert {str(f.severity) for f in findings if f.rule == "hidden-text"} == {verdict}


def test_white_out_on_a_scan_that_left_its_ocr_is_a_hole_in_the_line():
    data = scan(paper(fill=255), ocr(body()))
    assert content_rules(data) == ["text-under-box:critical"]
    assert not holds(fixed(data), SECRET)


def test_text_in_a_font_that_this_machine_lacks_is_seen_unless_it_is_covered():
    def made(over):
        pdf = pdfs.document(f"BT /J 12 Tf 72 660 Td <4e004e8c4e0956db> Tj ET {over}")
        system = Dictionary(Registry="Adobe", Ordering="Japan1", Supplement=2)
        descriptor = Dictionary(Type=Name.FontDescriptor, FontName=Name("/Absent-Mincho"), Flags=6)
        font = Dictionary(
            Subtype=Name.CIDFontType0, BaseFont=descriptor.FontName, CIDSystemInfo=system, FontDescriptor=descriptor
        )
        names = {"Subtype": Name.Type0, "BaseFont": descriptor.FontName, "Encoding": Name("/UniJIS-UCS2-H")}
        pdf.pages[0].Resources.Font.J = Dictionary(Type=Name.Font, DescendantFonts=[font], **names)
        return pdfs.saved(pdf)

    assert content_rules(made(""), "foia") == []
    assert content_rules(made(rectangle(70, 656, 122, 672) + "f")) == ["text-under-box:critical"]


def test_text_under_a_highlight_in_a_form_is_seen_though_an_annotation_blends_too():
    pdf = pdfs.document(pdfs.body() + "/Highlight Do")
    states = {"/ExtGState": {"/Blend": {"/BM": pikepdf.Name.Multiply}}}
    highlight, elsewhere = (
        pdfs.form(pdf, f"/Blend gs 1 1 0 rg {pdfs.rectangle(*box)} f") for box in (pdfs.spot(), (72, 300, 200, 314))
    )
    highlight.Resources = elsewhere.Resources = states
    pdf.pages[0].Resources.XObject = {"/Highlight": highlight}
    pdfs.annotate(pdf, "/Square", (0, 0, 612, 792), AP={"/N": elsewhere})
    assert found(pdfs.saved(pdf)) == []


@pytest.mark.parametrize(("box", "hidden"), [((0, 0, 9, 9), False), (pdfs.spot(), True)])
def test_text_on_a_picture_is_unseen_where_the_picture_has_its_colour(box, hidden):
    data = scans.scan(scans.paper(" ", fill=0, box=box), pdfs.body())
    assert bool({"text-under-box", "hidden-text"} & {finding.rule for finding in check(data).findings}) == hidden


def test_an_annotation_that_loses_hidden_text_becomes_a_stamp_with_no_other_data(tmp_path):
    pdf = pdfs.document(text("Annex", y=740))
    stamped(pdf, text("Received") + text(f"{SECRET} was here", y=-50), Contents=SECRET)
    pdf.pages[0].Annots[0].Subtype = pikepdf.Name.Watermark
    output = fixed(pdfs.saved(pdf), policy_of(tmp_path, "rules: {hidden-text: {any-word: true}}"))
    with pikepdf.open(io.BytesIO(output)) as repaired:
        assert [each.Subtype for each in repaired.pages[0].Annots] == ["/Stamp"]
    assert not holds(output, SECRET)


def test_small_print_does_not_make_an_ocr_layer_look_misplaced():
    """Small type matches its OCR text poorly wherever that lies, so it must not excuse the white-out."""
    small, misread = (
        "".join(text(line, y=500 - 9 * row, font="C", size=5) for row in range(12))
        for line in ("Minutes of the licensing panel taken", "juniper lettuce spinach parsley")
    )
    heading = text("Appeal of", y=730)
    name = text(SECRET, x=pdfs.LEFT + pdfs.width("Appeal of "), y=730)
    data = scan(paper(body("Ostick") + heading + small), ocr(body("Ostick") + heading + name + misread))
    assert [f.hidden for f in check(data, reveal=True).findings if f.severity.name == "CRITICAL"] == [SECRET]


@pytest.mark.parametrize(("grey", "expected"), [(0, "hidden-text:low"), (0.97, "hidden-text:critical")])
def test_only_print_a_line_away_excuses_an_ocr_word_and_not_a_faint_likeness(grey, expected):
    rest, x = text(pdfs.OPENING, y=pdfs.BASELINE + 40), pdfs.spot()[0]
    likeness = f"q {grey} g {text(SECRET, x=x, y=pdfs.BASELINE + 12)} Q"
    assert content_rules(scan(paper(rest + likeness), ocr(rest + text(SECRET, x=x)))) == [expected]


@pytest.mark.parametrize(("repeated", "expected"), [("see the annex", "low"), (". . . .", "critical")])
def test_repeated_words_show_a_second_ocr_layer_and_repeated_dots_do_not(repeated, expected):
    printed = body("Ostick") + "".join(text(repeated, y=600 - 30 * row, font="B", size=20) for row in range(6))
    unprinted = "".join(text(repeated, 350, 600 - 30 * row) for row in range(6)) + text(f"Ask {SECRET}", y=200)
    findings = check(scan(paper(printed), ocr(printed + unprinted))).findings
    assert str(max(each.severity for each in findings)) == expected
