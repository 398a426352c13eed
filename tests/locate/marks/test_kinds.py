"""Marks in the forms that real records have, each beside the look-alike that differs from it least."""

import pytest
from PIL import ImageDraw
from reportlab.pdfbase.pdfmetrics import stringWidth

import redactlint
from tests import pdfs
from tests.locate.marks.test_find import APART, BOX, EXACT, GONE, TWO_PIXELS, X0, X1, Y0, Y1, assert_marks_at, shaded
from tests.pdfs import black, rectangle, text
from tests.readers import check, fixed, picture, rectangles, words
from tests.scans import paper, pixels_of, scan, xobject

LINE = "The harbour board met upstairs and heard a report about the dredging of the eastern channel."
WATERMARK = "q 0.866 0.5 -0.5 0.866 230 640 cm 0.75 g BT /H 48 Tf (DRAFT) Tj ET Q "


def prose(top, lines=3):
    return "".join(text(LINE, y=top - 14 * row) for row in range(lines))


def on_box(label, box=BOX):
    return black(box) + f"q 1 g {text(label, box[0] + 3, box[1] + 4, font='H', size=8)} Q "


def tinted_scan(colour, box=BOX, content=APART):
    image = paper(content).convert("RGB")
    ImageDraw.Draw(image).rectangle(pixels_of(box), fill=colour)
    return scan(image, codec="rgb")


BLOCK, SIGNATURE, ITEM = (72, 380, 540, 650), (72, 585, 220, 630), (92, 637, 160, 651)
ADDRESS = [(540 - length, 697 - 14 * row, 540, 710 - 14 * row) for row, length in enumerate((120, 85))]
SPEAKERS = [(72, 637 - 28 * row, 140, 651 - 28 * row) for row in range(3)]
TO_THE_EDGE = (X0, Y0, 612, Y1)
LETTER = text("Yours faithfully,", y=640) + text("Harbour Master", y=570)
DRAWN = {
    "a block a third of the page high": (prose(700) + shaded(0.75, BLOCK) + prose(360), [BLOCK]),
    "a signature": (prose(700) + LETTER + black(SIGNATURE), [SIGNATURE]),
    "the start of a list item": (
        prose(700) + text("1.", y=640) + black(ITEM) + text("asked for the minutes to be read.", 164, 640),
        [ITEM],
    ),
    "a right-aligned address": (
        "".join(map(black, ADDRESS)) + text("Eastwick", 540 - pdfs.width("Eastwick"), 672) + prose(620),
        ADDRESS,
    ),
    "one name that opens three lines": (
        prose(700) + "".join(black(box) + text(": I do not recall the date.", 141, box[1] + 3) for box in SPEAKERS),
        SPEAKERS,
    ),
    "a pseudonym": (APART + on_box("WITNESS 2"), [BOX]),
    "an unknown code": (APART + on_box("K-3"), [BOX]),
    "under a watermark": (APART + black(BOX) + WATERMARK, [BOX]),
}
BURNED = {
    "an outline with no text layer": (
        lambda: scan(paper(prose(730) + APART + rectangle(*BOX) + "S " + text("(b)(6)", X0 + 3, 663, size=7))),
        [BOX],
    ),
    "a coloured box": (lambda: tinted_scan((40, 90, 200), content=prose(730) + APART), [BOX]),
    "a block": (lambda: scan(paper(prose(700) + black(BLOCK) + prose(360))), [BLOCK]),
    "a box on a rule": (lambda: scan(paper(APART + black(BOX) + black((72, Y0 - 0.5, 540, Y0 + 0.5)))), [BOX]),
    "a box that runs off the page": (lambda: scan(paper(prose(730) + APART + black(TO_THE_EDGE))), [TO_THE_EDGE]),
}
GRID = "".join(
    rectangle(72 + 110 * (n % 4), 600 - 20 * (n // 4), 182 + 110 * (n % 4), 620 - 20 * (n // 4)) for n in range(12)
)
FIGURES = "".join(text(f"{n}%", 75 + 110 * (n % 4), 609 - 20 * (n // 4), size=9) for n in range(12))
CHECK_BOXES = "".join(rectangle(72, y, 82, y + 10) + "S " + text("I agree", 88, y + 1) for y in (620, 600, 580))
LOOK_ALIKES = {
    "a table's empty cells on a scan": lambda: scan(paper(prose(700) + GRID + "S")),
    "a table with faint rules on a scan": lambda: scan(paper(prose(700) + f"q 0.86 G 0.5 w {GRID} S Q " + FIGURES)),
    "a name in white on black, in its sentence": lambda: pdfs.page(
        APART + black(BOX) + f"q 1 g {text('Quillfeather', X0)} Q "
    ),
    "check boxes on a scan": lambda: scan(paper(prose(700) + CHECK_BOXES)),
    "a coloured banner on a scan": lambda: tinted_scan((40, 90, 200), (0, 740, 612, 792), prose(700)),
    "a heavy rule over a title": lambda: pdfs.page(
        black((72, 730, 180, 742)) + text("The harbour in winter", y=706, size=20) + prose(680)
    ),
    "a shaded paragraph": lambda: pdfs.page(shaded(0.75, (66, 664, 546, 714)) + prose(700) + prose(640)),
    "a word about redaction": lambda: pdfs.page(text("The names [see page 4] were redacted by the clerk.")),
}


@pytest.mark.parametrize("kind", DRAWN)
def test_a_drawn_mark_is_located(kind):
    content, boxes = DRAWN[kind]
    assert_marks_at(pdfs.page(content), boxes, EXACT)


@pytest.mark.parametrize("kind", BURNED)
def test_a_burned_mark_is_located(kind):
    made, boxes = BURNED[kind]
    assert_marks_at(made(), boxes, TWO_PIXELS + 0.5)


@pytest.mark.parametrize("kind", LOOK_ALIKES)
def test_a_look_alike_is_not_counted(kind):
    report = check(LOOK_ALIKES[kind]())
    assert (report.redactions, report.fails(redactlint.Severity.MEDIUM)) == ((), False)


@pytest.mark.parametrize("typed", ["[Redacted]", "[name withheld]", "[(b)(6)]"])
def test_a_typed_placeholder_is_counted_and_left_as_it_is(typed):
    data = pdfs.page(pdfs.body(typed))
    report = check(data)
    assert [each.why for each in report.redactions] == [("typed-placeholder",)]
    assert not report.fails(redactlint.Severity.MEDIUM)
    assert (picture(fixed(data, "foia")) == picture(data)).all()


def test_a_labelled_outline_that_reaches_over_the_next_letter_is_located():
    words = text(pdfs.BEFORE) + text("W3 said so.", X1 + 1)
    outline = f"q 1 g {rectangle(X0, Y0, X1 + 5, Y1)} B Q " + text("(b)(6)", X0 + 2, Y0 + 6, font="H", size=7)
    assert len(check(pdfs.page(words + outline)).redactions) == 1


def test_a_scan_whose_pixels_were_taken_for_points_has_its_outline_located():
    image = paper(prose(730) + APART + f"q 1.5 w {rectangle(*BOX)} S Q " + text("(b)(6)", X0 + 3, 663, size=7))
    pdf = pdfs.document("q 2448 0 0 3168 0 0 cm /Scan Do Q")
    pdf.pages[0].MediaBox = [0, 0, 2448, 3168]
    pdf.pages[0].Resources.XObject.Scan = xobject(pdf, image.resize((2448, 3168)))
    assert_marks_at(pdfs.saved(pdf), [tuple(4 * edge for edge in BOX)], 4 * TWO_PIXELS + 2)


def test_the_gap_under_a_watermark_is_measured_and_repaired():
    data = pdfs.page(APART + black(BOX) + WATERMARK)
    assert check(data).fails(redactlint.Severity.HIGH)
    repaired = fixed(data)
    assert not check(repaired).fails(redactlint.Severity.MEDIUM)
    assert "hearing." in words(repaired)


def test_a_box_that_was_redacted_twice_is_one_mark_with_a_measured_gap():
    first, second = (X0 + 6, Y0 + 1.5, X1 - 2, Y1 + 1.5), BOX
    earlier = shaded(0.75, first) + text("(b)(4)", first[0], Y1 - 5, size=6)
    report = check(pdfs.page(APART + earlier + shaded(0.75, second) + text("(b)(6)", X0 + 3, Y1 - 6, size=6)))
    assert len(report.redactions) == 1
    assert any(each.rule == "redaction-width" and each.leakage for each in report.findings)


def test_a_panel_does_not_take_the_label_of_a_box_on_it():
    panel = shaded(0.85, (66, 640, 546, 680))
    assert_marks_at(pdfs.page(panel + GONE + on_box("(b)(6)")), [BOX], EXACT)


@pytest.mark.parametrize("word", ["privileged", "removed"])
@pytest.mark.parametrize(
    ("font", "room", "paint", "marks"), [("T", 0, "f", 0), ("H", 0, "f", 1), ("T", 30, "f", 1), ("T", 0, "B", 1)]
)
def test_white_shading_behind_a_word_of_the_sentence_is_no_mark(word, font, room, paint, marks):
    end = X0 + stringWidth(word, {"T": "Times-Roman", "H": "Helvetica"}[font], pdfs.SIZE) + room
    box = f"q 1 g {rectangle(X0, Y0, end, Y1)} {paint} Q "
    data = pdfs.page(
        prose(730) + box + text(pdfs.BEFORE) + text(word, X0, font=font) + text(" after the hearing.", end)
    )
    assert len(check(data).redactions) == marks


def old_square_remains(data):
    return any(abs(box[2] - box[0] - 14) < 0.01 for box in rectangles(fixed(data, "foia")))


def test_a_square_is_moved_if_a_tool_cut_a_hole_for_it():
    square = (400, 600, 414, 614)
    marks = prose(730) + GONE + shaded(0.75, BOX) + text("Room", 368, 603) + shaded(0.75, square)
    hole = f"q 1 g {rectangle(36, 500, 576, 750)} {rectangle(*(edge + 1 for edge in square))} f* Q "
    assert old_square_remains(pdfs.page(marks))
    assert not old_square_remains(pdfs.page(hole + marks))


@pytest.mark.parametrize(("tones", "marks"), [((150, 150, 150), 3), ((144, 150, 156), 0)])
def test_grey_bars_that_touch_are_marks_if_they_share_a_tone_and_a_shaded_picture_if_they_do_not(tones, marks):
    image = paper(prose(700) + prose(600))
    for row, (tone, length) in enumerate(zip(tones, (150, 90, 200), strict=True)):
        ImageDraw.Draw(image).rectangle(pixels_of((72, 644 - 14 * row, 72 + length, 658 - 14 * row)), fill=tone)
    assert len(check(scan(image)).redactions) == marks


@pytest.mark.parametrize("shape", [(72, 480, 540, 486), (72, 497, 90, 510)], ids=["a heavy rule", "an icon"])
def test_a_rule_or_an_icon_on_a_scan_does_not_count_for_one_mark_of_its_tone(shape):
    content = prose(730) + APART + black(BOX) + text("See also the annex", 99, 500) + black(shape) + prose(460)
    (redaction,) = check(scan(paper(content))).redactions
    assert redaction.bbox[1] > 600


@pytest.mark.parametrize(
    ("length", "tone", "other", "counted"),
    [(24, 0.5, False, 0), (24, 0.5, True, 2), (60, 0.5, False, 1), (24, 0, False, 1)],
    ids=["an icon", "with a like mark", "as long as a word", "black"],
)
def test_a_short_grey_box_alone_on_its_line_needs_a_like_mark(length, tone, other, counted):
    content = prose(560) + shaded(tone, (72, 499, 72 + length, 512)) + prose(488)
    report = check(pdfs.page(content + (GONE + shaded(tone, BOX) if other else "")))
    assert len(report.redactions) == counted
    assert any(each.bbox[1] < 505 < each.bbox[3] for each in report.findings)
