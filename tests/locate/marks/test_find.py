"""What a reader sees as a redaction, in live text and on scans; and the look-alikes that must be left alone."""

import dataclasses
import math

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageOps

import redactlint
from tests import pdfs, scans
from tests.pdfs import black, body, rectangle, spot, text
from tests.readers import check, content_rules, fixed, picture, policy_of, survey_of
from tests.scans import contrast, ocr, paper, pixels_of, scan

X0, Y0, X1, Y1 = BOX = spot()
GONE = body(removed=True)
APART = text(pdfs.OPENING, y=688) + text(pdfs.BEFORE) + text(pdfs.AFTER, X1)
HATCH = "".join(f"{x} {Y0} m {x + 14} {Y1} l {x} {Y1} m {x + 14} {Y0} l " for x in range(int(X0), int(X1), 14))
ADDRESS = [(72, 560 - 15 * row, 72 + length, 572 - 15 * row) for row, length in enumerate((150, 60, 95))]


def shaded(tone, *boxes):
    return f"q {tone} g {''.join(rectangle(*box) for box in boxes)} f Q "


def coded(tone, code):
    return APART + shaded(tone, BOX) + f"q {int(tone < 0.5)} g {text(code, X0 + 4, font='H', size=7)} Q "


def coded_line(tone):
    return pdfs.sentence(removed=True) + shaded(tone, BOX) + text("10.2.e", X0 + 4, font="H", size=9)


def marker(image, tone, slope=0):
    left, top, right, bottom = pixels_of(BOX)
    stroke = Image.new("L", image.size, 255)
    middle = (top + bottom) / 2
    ImageDraw.Draw(stroke).line((left, middle - slope, right, middle + slope), fill=tone, width=30)
    return Image.fromarray((np.asarray(image) / 255 * np.asarray(stroke)).astype(np.uint8))


def inset(image):
    """A few lines of a scan, pasted into a page of live text."""
    pdf = pdfs.document(text("Exhibit C", y=740) + "q 400 0 0 90 60 620 cm /Part Do Q")
    pdf.pages[0].Resources.XObject.Part = scans.xobject(pdf, image.crop(pixels_of((60, 620, 460, 710))))
    return pdfs.saved(pdf)


def annotated(subtype, **entries):
    pdf = pdfs.document(body())
    pdfs.annotate(pdf, subtype, BOX, F=4, **entries)
    return pdfs.saved(pdf)


def turned(degrees):
    """The box keeps its coordinates, since /Rotate only tells a viewer how to show the page."""
    pdf = pdfs.document(GONE + black(BOX))
    pdf.pages[0].Rotate = degrees
    return pdfs.saved(pdf)


def scan_on_its_side():
    pdf = scans.document(paper(fill=0).rotate(90, expand=True))
    page = pdf.pages[0]
    page.MediaBox, page.Rotate = [0, 0, 792, 612], 90
    page.Contents = pdf.make_stream(b"792 0 0 612 0 0 cm /Scan Do")
    return pdfs.saved(pdf)


def in_a_form():
    pdf = pdfs.document("q 0.8 0 0 0.8 50 -100 cm /Part Do Q")
    pdf.pages[0].Resources.XObject.Part = pdfs.form(pdf, GONE + black(BOX))
    return pdfs.saved(pdf)


def grid_box(box):
    """A box as a report gives it: rounded outward to 6 points."""
    x0, y0, x1, y1 = (edge / 6 for edge in box)
    return (6 * math.floor(x0), 6 * math.floor(y0), 6 * math.ceil(x1), 6 * math.ceil(y1))


def assert_marks_at(data, boxes, tolerance):
    """The sure marks are these, in reading order, in the survey and in the report."""
    with survey_of(data) as survey:
        located = [tuple(mark.box) for mark in sorted(survey.marks, key=lambda mark: mark.number)]
    assert located == [pytest.approx(box, abs=tolerance) for box in boxes]
    reported = [(each.page, each.number, each.bbox) for each in check(data).redactions]
    assert reported == [(1, number, grid_box(box)) for number, box in enumerate(located, 1)]


EXACT, TWO_PIXELS = 0.01, 2 / scans.SCALE
ON_ITS_SIDE = (792 - Y1, X0, 792 - Y0, X1)
TOUCHING = [(x0, y0, x1, y1 + 3) for x0, y0, x1, y1 in ADDRESS]
CODES_ON_TONES = {"10.2.e": 1, "5.1.2e": 0.75, "7(1)(b)": 0, "GC 7922.000": 0.75, "s.40(2)": 0, "s 22": 1}
FRAME = (X0 - 3, Y0, X1 + 3, Y1)
DRAWN = {
    "black": (lambda: pdfs.page(GONE + black(BOX)), [BOX]),
    "white over text": (lambda: pdfs.page(body() + shaded(1, BOX)), [BOX]),
    "grey": (lambda: pdfs.page(APART + shaded(0.75, BOX)), [BOX]),
    "hatched": (lambda: pdfs.page(APART + black(BOX) + f"q {rectangle(*BOX)} W n 0.35 G {HATCH} S Q"), [BOX]),
    "at a line's end": (lambda: pdfs.page(text(pdfs.OPENING, y=688) + text(pdfs.BEFORE) + shaded(0.75, BOX)), [BOX]),
    "an address": (lambda: pdfs.page(text(pdfs.OPENING, y=688) + shaded(0.75, *ADDRESS)), ADDRESS),
    **{
        f"{code} on {tone}": (lambda tone=tone, code=code: pdfs.page(coded(tone, code)), [BOX])
        for code, tone in CODES_ON_TONES.items()
    },
    "coded boxes of one size, one above another": (
        lambda: pdfs.page("".join(f"q 1 0 0 1 0 {-19 * row} cm {coded_line(0.7)} Q " for row in range(4))),
        [(X0, Y0 - 19 * row, X1, Y1 - 19 * row) for row in range(4)],
    ),
    "an outline with a code": (lambda: pdfs.page(APART + rectangle(*BOX) + "S " + text("b7C", X0 + 3, size=7)), [BOX]),
    "a square annotation": (lambda: annotated("/Square", IC=[0], BS={"/W": 0}), [BOX]),
    "a redact annotation": (lambda: annotated("/Redact"), [BOX]),
    "on a page that is shown on its side": (lambda: turned(90), [BOX]),
    "on a page that is shown upside down": (lambda: turned(180), [BOX]),
    "in a line that runs up the page": (lambda: pdfs.page("0 1 -1 0 792 0 cm " + GONE + black(BOX)), [ON_ITS_SIDE]),
    "in a scaled form": (in_a_form, [(0.8 * X0 + 50, 0.8 * Y0 - 100, 0.8 * X1 + 50, 0.8 * Y1 - 100)]),
}
BURNED = {
    "black on a scan": (lambda: scan(paper(fill=0)), [BOX]),
    "grey on a scan": (lambda: scan(paper(fill=185)), [BOX]),
    "labelled on a scan": (lambda: scan(paper(coded(0, "(b)(6)"))), [BOX]),
    "boxes that touch on a scan": (lambda: scan(paper(APART + shaded(0, *TOUCHING, BOX))), [BOX, *TOUCHING]),
    "an outline that touches the print": (lambda: scan(paper(APART + rectangle(*FRAME) + "S"), ocr(APART)), [FRAME]),
    "on a scan that lies on its side": (scan_on_its_side, [ON_ITS_SIDE]),
    "in a small picture": (lambda: inset(paper(fill=0)), [BOX]),
}


@pytest.mark.parametrize("kind", DRAWN)
def test_a_drawn_mark_is_located_exactly(kind):
    made, boxes = DRAWN[kind]
    assert_marks_at(made(), boxes, EXACT)


@pytest.mark.parametrize("kind", BURNED)
def test_a_burned_mark_is_located_to_two_pixels(kind):
    made, boxes = BURNED[kind]
    assert_marks_at(made(), boxes, TWO_PIXELS)


def test_a_slanted_marker_is_located_by_the_box_around_its_stroke():
    stroke = ImageOps.invert(marker(Image.new("L", paper().size, 255), 0, slope=4))
    left, top, right, bottom = (edge / scans.SCALE for edge in stroke.getbbox())
    assert_marks_at(scan(marker(paper(), 10, slope=4)), [(left, 792 - bottom, right, 792 - top)], TWO_PIXELS)


def test_marks_are_reported_on_their_own_pages_and_numbered_in_reading_order():
    lower = (X0, Y0 - 200, X1, Y1 - 200)
    lower_first = f"q 1 0 0 1 0 -200 cm {GONE} Q {black(lower)} {GONE} {black(BOX)}"
    data = pdfs.page(text("Cover"), lower_first, body(), body("Ostick") + black(spot("Ostick")))
    reported = [(each.page, each.number, each.bbox) for each in check(data).redactions]
    assert reported == [(2, 1, grid_box(BOX)), (2, 2, grid_box(lower)), (4, 1, grid_box(spot("Ostick")))]


def test_a_mark_has_its_own_label_and_the_text_that_it_covers():
    with survey_of(pdfs.page(body() + black(BOX) + "1 g " + text("(b)(6)", X0 + 4, font="H", size=7))) as survey:
        (mark,) = survey.marks
    assert "".join(glyph.text for glyph in mark.label) == "(b)(6)"
    assert "".join(glyph.text for glyph in mark.hidden) == "Quillfeather"


@pytest.mark.parametrize("attribute", ["number", "leaks", "patch", "hidden", "coded"])
def test_a_rule_cannot_change_a_mark(attribute):
    with survey_of(pdfs.memo()) as survey:
        (mark,) = survey.marks
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(mark, attribute, None)


def photograph():
    coarse = Image.fromarray(np.random.default_rng(3).integers(0, 70, (30, 40), np.uint8))
    image = paper()
    image.paste(coarse.resize((800, 500), Image.Resampling.BICUBIC), (144, 400))
    return image


def slide():
    stages = "".join(
        black((left, 600, left + 100, 628)) + f"q 1 g {text(name, left + 28, 610)} Q {left - 50} 614 m {left} 614 l S "
        for left, name in ((72, "Start"), (222, "Build"), (372, "Ship"))
    )
    pdf = scans.document(paper(text("The stages", size=24) + stages))
    pdf.pages[0].MediaBox = [0, 448, 612, 792.25]
    return pdfs.saved(pdf)


STAFF = "".join(f"72 {500 + 6 * line} m 500 {500 + 6 * line} l S " for line in range(5))
BEAM = "200 505 m 250 509 l 250 515 l 200 511 l f "
CODES = "".join(
    rectangle(72, 500 - 20 * n, 82, 510 - 20 * n) + "S " + text(f"(b)({n + 1})", 88, 501 - 20 * n) for n in range(7)
)
BARS = "".join(
    text(name, y=500 - 18 * row) + shaded(0.4, (100, 497 - 18 * row, 100 + length, 510 - 18 * row))
    for row, (name, length) in enumerate((("East", 90), ("West", 60), ("Inner", 120)))
)
LOOK_ALIKES = {
    "a dark photograph": lambda: scan(photograph(), codec="jpeg"),
    "a dark screenshot": lambda: inset(ImageOps.invert(paper())),
    "a box in a slide's diagram": slide,
    "a thin slanted line": lambda: pdfs.page(APART + f"{X0} {Y0} m {X1} {Y1} l S"),
    "a beam in music": lambda: pdfs.page(STAFF + BEAM + text("n", 190, 505) + text("b", 253, 508)),
    "a cell's name": lambda: pdfs.page(
        black((72, 657, 92, 671)) + text("Give the make of the car", 98) + "1 g " + text("B1", 75)
    ),
    "a list of the codes": lambda: pdfs.page(text(pdfs.OPENING) + CODES),
    "a film's border": lambda: scan(paper(body() + black((0, 0, 40, 792)))),
    "a chart with no figures": lambda: pdfs.page(BARS),
    "a drawing's search text": lambda: pdfs.page(
        body() + "0.8 0 0 rg 300 300 8 8 re f 3 Tr " + text("PIR3501", 300, 302, size=3)
    ),
}


@pytest.mark.parametrize("kind", LOOK_ALIKES)
def test_look_alikes_are_no_redactions_and_keep_their_look(kind):
    data = LOOK_ALIKES[kind]()
    report = check(data)
    assert (report.redactions, report.fails(redactlint.Severity.MEDIUM)) == ((), False)
    assert (abs(picture(fixed(data, "foia")) - picture(data)) < 16).all()


BESIDE = {
    "a list of the codes": CODES,
    "a chart": BARS,
    "a beam in music": STAFF + BEAM + text("n", 190, 505) + text("b", 253, 508),
    "a rule": black((72, 600, 540, 601)),
    "a bullet": black((72, 501, 77, 506)) + text("The first item of a list", 84, 500),
    "a heading's band": black((66, 495, 546, 513)) + f"q 1 g {text('Part two: the findings', y=500)} Q ",
}


@pytest.mark.parametrize("kind", BESIDE)
def test_beside_a_look_alike_only_the_real_mark_is_located(kind):
    assert_marks_at(pdfs.page(BESIDE[kind] + GONE + black(BOX)), [BOX], EXACT)


def test_on_a_scan_with_a_border_and_a_photograph_only_the_real_mark_is_located():
    image = photograph()
    for box in (BOX, (0, 0, 40, 792)):
        image.paste(0, pixels_of(box))
    assert_marks_at(scan(image), [BOX], TWO_PIXELS)


def test_a_doubtful_mark_is_low_whatever_the_policy_says_and_raises_nothing_else(tmp_path):
    data = pdfs.page(body() + black((300, 300, 380, 314)) + text("A note off the page", y=-20))
    policy = policy_of(tmp_path, "rules: {redaction-width: critical}")
    report = check(data, policy)
    found = [(f.rule, str(f.severity), f.confidence, f.fixable) for f in report.findings]
    assert sorted(found) == [("hidden-text", "low", "sure", False), ("redaction-width", "low", "doubtful", False)]
    assert [f.bbox for f in report.findings if f.confidence == "doubtful"] == [grid_box((300, 300, 380, 314))]
    assert (report.redactions, fixed(data, policy)) == ((), data)


def test_see_through_marker_is_flattened_within_its_stroke():
    data = scan(image := marker(paper(), 70, slope=1))
    assert content_rules(data) == ["graphics-under-box:critical"]
    after = scans.bare_pictures(fixed(data))
    assert contrast(after, (X0 + 1, Y0 + 1, X1 - 1, Y1 - 1)) < 12
    stroke = np.asarray(marker(Image.new("L", image.size, 255), 0, slope=1)) == 0
    grown = np.asarray(Image.fromarray(stroke).convert("L").filter(ImageFilter.MaxFilter(5))) > 0
    assert (np.asarray(after) == np.asarray(scans.bare_pictures(data)))[~grown].all()


@pytest.mark.parametrize(("tone", "ink"), [(0, 1), (0, 0.35), (0.7, 0)], ids=["white", "dim", "black on grey"])
def test_a_label_on_a_scan_is_never_erased(tone, ink):
    data = scan(
        paper(APART + shaded(tone, BOX) + f"{ink} g " + text("(b)(7)(C)", X0 + 4, font="H", size=10)), codec="jpeg"
    )
    assert_marks_at(data, [BOX], TWO_PIXELS)
    assert (picture(fixed(data, "foia")) == picture(data)).all()


def test_a_box_on_a_scan_stays_where_it_is_though_live_text_lay_under_it():
    data = scan(paper(GONE), black(BOX) + text("Quillfeather", X0 + 2, size=8))
    assert "text-under-box:critical" in content_rules(data)
    assert (picture(fixed(data, "foia")) == picture(data)).all()


def test_redactions_are_listed_whether_or_not_they_leak():
    data = pdfs.page(text("Cover"), GONE + black(BOX))
    expected = (redactlint.Redaction(2, 1, BOX),)
    assert redactlint.check(data).redactions == expected
    assert expected[0].bbox == (228, 654, 294, 672)
    assert [each.page for each in redactlint.fix(data, policy="strict").report.redactions] == [2]


def test_a_lone_square_in_a_marks_ink_is_design():
    real = pdfs.body(removed=True) + pdfs.black(pdfs.spot())
    square, bar = ((400, 300, 400 + length, 314) for length in (12, 60))
    assert_marks_at(pdfs.page(real + black(square)), [BOX], EXACT)
    assert_marks_at(pdfs.page(real + black(bar)), [BOX, bar], EXACT)


@pytest.mark.parametrize(("label", "marks"), [("10 2e", 1), ("1 2a", 0)])
def test_line_numbers_in_a_frame_are_no_exemption_code(label, marks):
    frame = f"q 1 g 0 G {rectangle(*BOX)} B Q " + text(label, X0 + 4, font="H", size=9)
    assert len(check(pdfs.page(text(pdfs.BEFORE) + frame)).redactions) == marks


@pytest.mark.parametrize(("apart", "is_code"), [(3, True), (60, False)])
def test_figures_in_two_columns_of_a_shaded_row_are_no_exemption_code(apart, is_code):
    row = (X0, Y0, X0 + 100, Y1)
    figures = text("41", X0 + 2, size=9) + text("(14)", X0 + 11 + apart, size=9)
    data = pdfs.page(text(pdfs.OPENING, y=688) + text(pdfs.BEFORE) + shaded(0.8, row) + "0 g " + figures)
    assert any("exemption-label" in each.why for each in check(data).redactions) is is_code


def test_a_shaded_row_of_one_repeated_letter_is_no_exemption_code():
    row = (X0, Y0, X0 + 150, Y1)
    digits = text("...", X0 + 2, size=9) + text("FFFFFFFF FFFFFFFF", X0 + 50, size=9)
    data = pdfs.page(text(pdfs.OPENING, y=688) + text(pdfs.BEFORE) + shaded(0.8, row) + "0 g " + digits)
    assert check(data).redactions == ()
