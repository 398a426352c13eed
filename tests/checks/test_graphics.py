"""`graphics-under-box`, and scans with boxes burned into them."""

import io

import numpy as np
import pdfplumber
import pikepdf
import pytest
from PIL import Image, ImageDraw

from tests import pdfs, scans
from tests.pdfs import black, body, spot, squiggles, text
from tests.readers import check, content_rules, fixed, found, holds, opened, picture, rectangles, words
from tests.scans import bare_pictures, contrast, ocr, paper, scan

X0, Y0, X1, Y1 = BOX = spot()
FIRES = ["graphics-under-box:critical"]
CODECS = ["flate", "rgb", "indexed", "stencil", "jpeg", "cmyk jpeg", "jpeg 2000", "fax", "jbig2"]


def image_count(data):
    with opened(data) as pdf:
        return sum(isinstance(obj, pikepdf.Stream) and obj.get("/Subtype") == "/Image" for obj in pdf.objects)


def assert_blanked(data, images=1):
    assert content_rules(data) == FIRES
    assert contrast(bare_pictures(data), BOX) > 100
    output = fixed(data)
    assert contrast(bare_pictures(output), BOX) < 24
    assert (abs(picture(output) - picture(data)) > 64).sum() < 10
    assert image_count(output) == images
    assert content_rules(output) == []
    return output


@pytest.mark.parametrize("codec", CODECS)
def test_pixels_under_a_box_are_overwritten_in_the_image(codec):
    data = scan(paper(), black(BOX), codec)
    assert len(assert_blanked(data)) < 1.5 * len(data)


def test_a_jpeg_with_no_colour_transform_keeps_its_colours():
    pdf = scans.document(paper(), black(BOX), "colour jpeg")
    as_stored = Image.frombytes("YCbCr", paper().size, paper().convert("RGB").tobytes())
    parameters = pikepdf.Dictionary(ColorTransform=0)
    data = scans.packed(as_stored, "JPEG", subsampling=0)
    pdf.pages[0].Resources.XObject.Scan.write(data, filter=pikepdf.Name.DCTDecode, decode_parms=parameters)
    assert_blanked(pdfs.saved(pdf))


def test_a_box_that_grows_over_more_of_a_picture_has_that_blanked_too():
    """A stamp of live text over a scan's own print."""
    output = fixed(scan(paper(), pdfs.sentence() + black(BOX)), "foia")
    [grown] = rectangles(output)
    assert grown[2] > X1 + 4
    assert contrast(bare_pictures(output), grown) < 24


def test_a_word_deleted_from_an_ocr_layer_is_still_on_a_scan():
    emptied = f"BT /T 12 Tf {X0} 660 Td [{-pdfs.width('Quillfeather') / 0.012}] TJ ET "
    layer = ocr(emptied + text(pdfs.BEFORE) + text(pdfs.AFTER, X1))
    findings = check(scan(paper(body(removed=True)), layer + black(BOX))).findings
    assert [(str(f.severity), f.fixable) for f in findings if f.rule == "redaction-width"] == [("medium", False)]


def test_a_layered_scan_has_its_mask_blanked():
    pdf = scans.document(Image.new("L", (300, 400), 250), "q 612 0 0 792 0 0 cm /Ink Do Q " + black(BOX))
    ink = pdf.pages[0].Resources.XObject.Ink = scans.xobject(pdf, Image.new("L", (150, 200), 20), "jpeg")
    ink.Mask = scans.xobject(pdf, paper(), "stencil")
    assert_blanked(pdfs.saved(pdf), images=3)


def test_a_box_across_two_tiles_blanks_both():
    cut = int(X0) + 30
    pdf = pdfs.document(f"q {cut} 0 0 792 0 0 cm /A Do Q q {612 - cut} 0 0 792 {cut} 0 cm /B Do Q " + black(BOX))
    for name, edges in (("/A", (0, 2 * cut)), ("/B", (2 * cut, 1224))):
        pdf.pages[0].Resources.XObject[name] = scans.xobject(pdf, paper().crop((edges[0], 0, edges[1], 1584)))
    assert_blanked(pdfs.saved(pdf), images=2)


def test_an_inline_image_is_blanked():
    part = paper().crop((400, 220, 640, 300))
    inline = f"q 120 0 0 40 200 642 cm BI /W 240 /H 80 /CS /G /BPC 8 /F /AHx ID {part.tobytes().hex()}> EI Q "
    assert_blanked(pdfs.page(inline + black(BOX)))


def test_an_image_shared_with_an_unmarked_page_stays_whole_there():
    pdf = scans.document(paper(), black(BOX))
    pdf.add_blank_page().Contents = pdf.make_stream(scans.PLACED.encode())
    pdf.pages[1].Resources = pdf.pages[0].Resources
    output = fixed(pdfs.saved(pdf))
    assert [contrast(bare_pictures(output, page), BOX) > 100 for page in range(2)] == [False, True]


def test_a_pending_redaction_on_a_scan_is_applied_to_its_pixels_and_its_ocr():
    pdf = scans.document(paper(), ocr(body()))
    pdfs.annotate(pdf, "/Redact", BOX)
    output = fixed(pdfs.saved(pdf))
    assert contrast(bare_pictures(output), BOX) < 24
    assert not holds(output, "Quillfeather")


@pytest.mark.parametrize("fill", [0, 255])
def test_an_image_that_is_blank_beneath_its_box_is_sound(fill):
    assert found(scan(paper(fill=fill), black(BOX), "jpeg")) == ["redaction-width:medium"]


def test_a_caption_bar_on_a_photograph_is_no_redaction():
    noise = Image.fromarray(np.random.default_rng(1).integers(0, 255, (200, 150), np.uint8))
    data = scan(noise, black((60, 100, 400, 124)) + "1 g " + text("The harbour in winter", y=108))
    assert found(data, "foia") == ["hidden-graphics:low"]
    assert fixed(data) == data


def test_a_watermark_behind_live_text_is_no_secret():
    data = scan(paper().point(lambda v: 200 + v // 5), body(removed=True) + black(BOX))
    assert content_rules(data, "foia") == []


@pytest.mark.parametrize("specks", [0, 20])
def test_print_that_shows_through_a_marker_is_flattened(specks):
    image = paper()
    area = left, top, right, bottom = scans.pixels_of(BOX)
    image.paste(image.crop(area).point(lambda v: 12 + v // 8), area)
    for x, y in np.random.default_rng(0).integers((left + 3, top + 3), (right - 3, bottom - 3), (specks, 2)).tolist():
        image.putpixel((x, y), 200)
    data = scan(image)
    assert content_rules(data) == content_rules(scan(image, codec="jpeg")) == FIRES
    output = bare_pictures(fixed(data))
    assert contrast(output, BOX) < 12 < contrast(bare_pictures(data), BOX)
    assert np.asarray(output.crop(area)).mean() < 70


def test_a_loop_of_handwriting_that_touches_the_marker_is_not_filled_in():
    image, (left, top, right, bottom) = paper(), scans.pixels_of(BOX)
    ImageDraw.Draw(image).ellipse((left + 30, top - 7, left + 50, top + 5), outline=0, width=2)
    image.paste(image.crop((left, top, right, bottom)).point(lambda v: 12 + v // 8), (left, top))
    before, after = (bare_pictures(each) for each in (scan(image), fixed(scan(image))))
    assert contrast(after, BOX) < 12 < contrast(before, BOX)
    assert np.array_equal(np.asarray(after)[:top], np.asarray(before)[:top])


@pytest.mark.parametrize("quality", [15, 40, 75])
@pytest.mark.parametrize(("tone", "grain"), [(0, 0), (30, 0), (30, 8)])
def test_compression_and_grain_in_a_solid_box_are_not_print(quality, tone, grain):
    pixels = np.asarray(paper(fill=tone)) + np.random.default_rng(1).normal(0, grain, (1584, 1224))
    image = Image.fromarray(pixels.clip(0, 255).astype(np.uint8))
    assert content_rules(scan(Image.open(io.BytesIO(scans.packed(image, "JPEG", quality=quality)))), "foia") == []


def test_outlines_under_a_box_go_and_those_beside_it_stay():
    data = pdfs.page(squiggles(100, 5) + squiggles(int(X0) + 3, 8) + "f " + black(BOX))
    assert content_rules(data) == FIRES
    output = fixed(data)
    with pdfplumber.open(io.BytesIO(output)) as pdf:
        assert [round(curve["x0"]) for curve in pdf.pages[0].curves] == [100, 106, 112, 118, 124]
    assert (picture(output) == picture(data)).all()


def test_a_stroke_that_runs_out_of_the_box_is_straightened_only_within_it():
    zigzag = " ".join(f"{x} {660 + x % 8} l" for x in range(int(X0) - 20, int(X1) + 20, 3))
    data = pdfs.page(f"100 660 m {zigzag} S " + black(BOX))
    output = fixed(data)
    assert content_rules(data) == FIRES
    assert content_rules(output) == []
    assert abs(picture(output) - picture(data)).max() < 32


def test_grid_lines_under_a_bar_are_no_art():
    grid = "".join(f"60 {y} m 500 {y} l S " for y in range(600, 700, 4))
    assert content_rules(pdfs.page(grid + black(BOX))) == []


@pytest.mark.parametrize("box", [{"fill": 0}, {"fill": 255, "outline": 0}], ids=["black", "outlined"])
@pytest.mark.parametrize("text_first", [False, True])
def test_ocr_text_under_a_burned_box_is_deleted(box, text_first):
    data = scan(paper(**box), under=body()) if text_first else scan(paper(**box), ocr(body()))
    assert content_rules(data) == ["text-under-box:critical"]
    output = fixed(data)
    assert "approvedbyMs.afterthe" in words(output)
    assert (picture(output) == picture(data)).all()
    widths = [each for each in check(output).findings if each.rule == "redaction-width"]
    assert [(str(each.severity), each.leakage.scheme, each.fixable) for each in widths] == [("medium", "ocr", False)]


def test_a_sound_ocr_layer_is_no_hidden_text():
    assert found(scan(paper(), ocr(body()))) == []


def test_stray_letters_at_a_bars_edge_are_no_leak():
    assert content_rules(scan(paper(fill=0), ocr(body(removed=True) + text("I", X0 + 1) + text("EE", X1 - 16)))) == []


def test_a_label_printed_in_a_burned_box_is_no_leak():
    label = text("25X1 Hum", X0 + 6, size=9)
    image = paper(body(removed=True) + label + pdfs.rectangle(*BOX) + "S")
    assert content_rules(scan(image, ocr(body(removed=True) + label))) == []


def test_a_scan_with_no_text_layer_is_measured_in_pixels():
    (finding,) = check(scan(paper(fill=0), codec="fax")).findings
    assert (finding.rule, str(finding.severity), finding.leakage.scheme) == ("redaction-width", "medium", "raster")


def test_the_dark_parts_of_a_picture_are_no_boxes():
    image = paper()
    ImageDraw.Draw(image).ellipse((300, 600, 700, 900), fill=10)
    assert found(scan(image)) == []


@pytest.mark.parametrize("colour", [0, 1])
def test_an_annotation_over_a_scan_hides_both_its_pixels_and_its_ocr(colour):
    pdf = scans.document(paper(), ocr(body()))
    pdfs.annotate(pdf, "/Square", BOX, IC=[colour], C=[colour])
    data = pdfs.saved(pdf)
    assert content_rules(data) == [*FIRES, "text-under-box:critical"]
    output = fixed(data)
    assert not holds(output, "Quillfeather")
    assert contrast(bare_pictures(output), BOX) < 24


def test_a_page_that_is_dark_all_over_has_no_boxes():
    assert found(scan(paper().point(lambda v: 255 - v * 7 // 8))) == []
