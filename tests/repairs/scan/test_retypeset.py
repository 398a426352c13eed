"""Re-setting the redacted lines of a scan."""

import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageOps

from tests import pdfs, scans
from tests.pdfs import AFTER, BASELINE, BEFORE, black, body, rectangle, spot, text, width
from tests.readers import chars, check, fixed, opened, picture, policy_of, rectangles, repair, words
from tests.repairs.scan.scanned import BAND, ink, printed, reasons

TWINS = ("Ostick", "Mowbrawymzan")


def line_end(data):
    return int(np.flatnonzero(ink(data)[BAND].any(axis=0))[-1])


def tail(data):
    """The ink of the words after the mark."""
    end = line_end(data)
    return ink(data)[BAND, end - 2 * round(width(AFTER.strip())) + 2 : end + 1]


def strays(one, other):
    """The ink of one with none of the other's near it. A viewer may stretch a picture by a pixel."""
    near = Image.fromarray(other.astype(np.uint8)).filter(ImageFilter.MaxFilter(3))
    return (one & ~np.asarray(near, bool)).sum()


def assert_re_set(inputs):
    reports, outputs = zip(*(repair(data, "strict") for data in inputs), strict=True)
    assert abs(line_end(inputs[0]) - line_end(inputs[1])) > 40
    assert abs(line_end(outputs[0]) - line_end(outputs[1])) <= 2
    for data, report, output in zip(inputs, reports, outputs, strict=True):
        assert reasons(report) == []
        assert max(strays(tail(data), tail(output)), strays(tail(output), tail(data))) < 0.03 * tail(data).sum()
        outside = ink(data) != ink(output)
        outside[BAND] = False
        assert outside.sum() < 40
    return outputs


@pytest.mark.parametrize(
    "codec", ["flate", "rgb", "indexed", "stencil", "jpeg", "cmyk jpeg", "jpeg 2000", "fax", "jbig2"]
)
def test_the_line_forgets_the_width_and_keeps_its_ink(codec):
    inputs = [scans.scan(printed(secret), codec=codec) for secret in TWINS]
    output = assert_re_set(inputs)[1]
    assert len(output) < 1.5 * len(inputs[1]) + 2000
    assert np.asarray(scans.bare_pictures(output))[BAND, 2 * round(spot()[0]) + 4 :][:, :100].min() > 200
    assert fixed(output, "strict") == output


def test_moving_coloured_print_does_not_swell_a_jpeg():
    """JPEG holds colour at half the resolution, and no finer table makes up for halving it a second time."""
    grey = printed("Mowbrawymzan")
    data = scans.scan(ImageOps.colorize(grey, "blue", "white"), "0 g " + black(spot("Mowbrawymzan")), "colour jpeg")
    report, output = repair(data, "strict")
    assert reasons(report) == []
    assert abs(line_end(output) - line_end(data)) > 4
    with opened(data) as old, opened(output) as new:
        before, after = (
            max(len(each.read_raw_bytes()) for each in pdf.objects if isinstance(each, pikepdf.Stream))
            for pdf in (old, new)
        )
    assert after < 1.5 * before


def test_a_grainy_jpeg_of_the_highest_quality_is_erased_too():
    grain = np.random.default_rng(0).integers(0, 256, (1584, 1224, 3), np.uint8)
    pdf = scans.document(Image.fromarray(grain), black(spot()), "colour jpeg")
    finest = scans.packed(Image.fromarray(grain), "JPEG", quality=100, subsampling=0)
    pdf.pages[0].Resources.XObject.Scan.write(finest, filter=pikepdf.Name.DCTDecode)
    assert scans.contrast(scans.bare_pictures(fixed(pdfs.saved(pdf), "foia")), spot()) < 20


def test_the_default_leaves_the_pixels_and_names_the_option():
    data = scans.scan(printed("Quillfeather"))
    report, output = repair(data)
    assert output == data
    assert "scans: true" in reasons(report)[0]
    assert [f.fixable for f in check(data, "strict").findings] == [True]


def test_what_is_left_is_reported_and_is_not_nothing():
    report, _ = repair(scans.scan(printed("Quillfeather")), "strict")
    (done,) = [each for each in report.repairs if each.rule == "redaction-width"]
    assert 3 < done.bits_after <= done.bits_before
    assert [str(finding.severity) for finding in report.findings] == ["low"]


def tiled(image):
    pdf = pdfs.document("")
    cuts = [(x0, y0, x1, y1) for x0, x1 in ((0, 640), (640, 1224)) for y0, y1 in ((0, 258), (258, 1584))]
    for n, (x0, y0, x1, y1) in enumerate(cuts):
        pdf.pages[0].Resources.XObject[f"/T{n}"] = scans.xobject(pdf, image.crop((x0, y0, x1, y1)))
        place = f"q {(x1 - x0) / 2} 0 0 {(y1 - y0) / 2} {x0 / 2} {792 - y1 / 2} cm /T{n} Do Q "
        pdf.pages[0].contents_add(place.encode())
    return pdfs.saved(pdf)


def layered(image):
    pdf = scans.document(image, codec="stencil", under="q 612 0 0 792 0 0 cm /Paper Do Q ")
    pdf.pages[0].Resources.XObject.Paper = scans.xobject(pdf, Image.new("L", (153, 198), 235))
    return pdfs.saved(pdf)


def turned(image):
    pdf = scans.document(image.rotate(90, expand=True))
    page = pdf.pages[0]
    page.MediaBox, page.Rotate = [0, 0, 792, 612], 90
    page.Contents = pdf.make_stream(b"792 0 0 612 0 0 cm /Scan Do")
    return pdfs.saved(pdf)


@pytest.mark.parametrize("make", [tiled, layered, turned])
def test_tiles_layers_and_turned_pages(make):
    assert_re_set([make(printed(secret)) for secret in TWINS])


def test_a_box_drawn_over_a_scan_that_still_shows_the_name():
    outputs = assert_re_set([scans.scan(scans.paper(body(secret)), black(spot(secret))) for secret in TWINS])
    with opened(outputs[0]) as pdf:
        assert sum(isinstance(each, pikepdf.Stream) and "/Width" in each for each in pdf.objects) == 1


def test_a_skewed_line_stays_on_its_baseline():
    def skewed(secret):
        return scans.scan(printed(secret).rotate(-1.5, Image.Resampling.BICUBIC, center=(612, 264), fillcolor=255))

    def last_foot(data):
        dark = ink(data)[BAND.start - 6 : BAND.stop + 14]
        end = np.flatnonzero(dark.any(axis=0))[-1]
        return end, np.flatnonzero(dark[:, end - 2 : end + 1].any(axis=1))[-1]

    ends = [last_foot(fixed(skewed(secret), "strict")) for secret in TWINS]
    assert np.abs(np.subtract(*ends)).max() <= 2


def test_several_marks_on_a_line_each_keep_a_label():
    start = spot("Ostick")[2] + width(" and Mr. ")
    second, content = (
        (start, 657, start + 90, 671),
        text(pdfs.OPENING, y=688) + text(BEFORE) + text(" and Mr. ", spot("Ostick")[2]),
    )
    content += text(" on Monday.", start + 90) + black(spot("Ostick")) + black(second) + text(pdfs.CLOSING, y=632)
    labels = "".join(f"q 1 g {text('(b)(6)', box[0] + 3, 661, 'H', 9)} Q" for box in (spot("Ostick"), second))
    output = fixed(scans.scan(scans.paper(content + labels)), "strict")
    boxes = rectangles(output)
    assert len(boxes) == 2
    assert boxes[0][2] - boxes[0][0] == pytest.approx(boxes[1][2] - boxes[1][0], abs=0.1)
    for x0, y0, x1, y1 in boxes:
        assert (
            picture(output, scale=4)[
                round(4 * (793 - y1)) : round(4 * (791 - y0)), round(4 * x0 + 4) : round(4 * x1 - 4)
            ]
            > 128
        ).sum() > 200


def searchable(secret):
    layer = text(pdfs.OPENING, y=688) + text(BEFORE.strip()) + text(AFTER.strip(), spot(secret)[2] + 3)
    return scans.scan(printed(secret), scans.ocr(layer))


def test_the_text_layer_moves_with_its_ink_onto_whole_pixels():
    for output in (fixed(searchable(secret), "strict") for secret in TWINS):
        assert words(output) == words(searchable(TWINS[0]))
        last = [char for char in chars(output) if char["text"].strip()][-8:]
        assert last[-1]["x1"] == pytest.approx(line_end(output) / 2, abs=1.5)
        assert 2 * last[0]["x0"] == pytest.approx(round(2 * last[0]["x0"]), abs=0.03)


def test_a_name_is_widened_over_its_neighbours_in_the_picture_and_the_text_layer(tmp_path):
    policy = policy_of(tmp_path, "rules: {name-only-redaction: {fix: true}}")
    output = fixed(searchable("Quillfeather"), policy)
    assert "approvedbythesecond" in words(output)
    start = 2 * round(spot(before=BEFORE.removesuffix("Ms. "))[0])
    assert np.asarray(scans.bare_pictures(output))[BAND, start : 2 * round(spot()[2] + width(" after"))].min() > 180
    assert fixed(output, policy) == output


def test_the_tops_of_letters_that_show_above_a_low_mark_go():
    x0, y0, x1, _ = spot()
    data = scans.scan(scans.paper(body() + black((x0, y0, x1, BASELINE + 6.8))))
    bare = np.asarray(scans.bare_pictures(fixed(data, "strict")))
    assert bare[BAND, 2 * round(x0) + 2 : 2 * round(x1)].min() > 200


def scrawled():
    image = scans.paper(text(pdfs.OPENING, y=700) + text(pdfs.OPENING, y=620) + text(BEFORE) + black(spot()))
    for n in range(14):
        x, y = 2 * spot()[2] + 8 + 13 * n, 252 + 5 * (n % 3)
        ImageDraw.Draw(image).ellipse((x, y, x + 9, y + 11), outline=0, width=2)
    image.paste(255, (144, 240, 400, 280))
    return image


@pytest.mark.parametrize(
    ("image", "why"),
    [
        (lambda: printed("Quillfeather", "1.5 w 340 640 m 352 682 l S"), "runs across"),
        (
            lambda: printed("Quillfeather", f"q 0.93 g {rectangle(330, 640, 560, 680)} f Q " + text(AFTER, spot()[2])),
            "one tone",
        ),
        (scrawled, "handwriting"),
    ],
)
def test_a_line_that_cannot_be_moved_safely_stays_whole_and_says_why(image, why):
    data = scans.scan(image())
    report, output = repair(data, "strict")
    assert output == data
    (reason,) = reasons(report)
    assert why in reason


@pytest.mark.parametrize("colour", [(0, 0, 160), (40, 50, 60)], ids=["blue", "each channel close to the next"])
def test_coloured_print_that_moves_onto_a_grey_tile_keeps_its_colour(colour):
    page = ImageOps.colorize(printed("Ostick"), colour, "white")
    cut = 2 * round(spot("Ostick")[2] + width(AFTER) + 3)
    left, right = page.crop((0, 0, cut, page.height)), page.crop((cut, 0, *page.size)).convert("L")
    left.paste("black", scans.pixels_of(spot("Ostick")))
    pdf = pdfs.document(f"q {cut / 2} 0 0 792 0 0 cm /Colour Do Q q {612 - cut / 2} 0 0 792 {cut / 2} 0 cm /Grey Do Q")
    pdf.pages[0].Resources.XObject = {"/Colour": scans.xobject(pdf, left, "rgb"), "/Grey": scans.xobject(pdf, right)}
    with pypdfium2.PdfDocument(fixed(pdfs.saved(pdf), "strict")) as output:
        moved = np.asarray(output[0].render(scale=2).to_pil().convert("RGB"))[BAND, cut + 2 :].reshape(-1, 3)
    darkest = moved[moved.sum(axis=1).argmin()]
    assert tuple(darkest) == pytest.approx(colour, abs=4)
