"""Print and drawings under an opaque shape, and OCR text whose print is gone."""

import numpy as np
import pikepdf
import pytest
from PIL import Image

from tests import pdfs, scans
from tests.pdfs import black, body, rectangle, spot, text
from tests.readers import check, content_rules, everything, fixed, holds, picture, why, words
from tests.scans import contrast, ocr, paper, scan

SECRET = "Quillfeather"
BOX = X0, Y0, X1, Y1 = spot()
WATERMARK = "q /Faint gs 0.8 0.6 -0.6 0.8 160 590 cm " + text("COPY", 0, 0, "H", 90) + "Q "


@pytest.mark.parametrize("across", ["", WATERMARK], ids=["plain", "watermarked"])
@pytest.mark.parametrize("colour", ["1 1 1", "0.8 0.1 0.1", "0 0 0"])
def test_print_under_any_opaque_shape_is_critical(colour, across):
    pdf = scans.document(paper(), f"q {colour} rg {rectangle(60, 620, 500, 700)} f Q {across}")
    pdf.pages[0].Resources.ExtGState.Faint = pikepdf.Dictionary(ca=0.2)
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["graphics-under-box:critical"]
    output = fixed(data)
    assert contrast(scans.bare_pictures(output), BOX) < 24
    assert np.abs(picture(output) - picture(data)).max() < 24


def test_a_shape_over_blank_paper_hides_nothing():
    assert content_rules(scan(paper(), f"1 g {rectangle(60, 200, 500, 300)} f")) == []


SIGNATURE = "80 400 m " + "".join(f"{84 + 6 * n} 425 {90 + 6 * n} 385 {86 + 6 * n} 405 c " for n in range(24)) + "S "


def test_a_drawn_signature_under_white_is_critical():
    data = pdfs.page(body() + SIGNATURE + f"1 g {rectangle(70, 380, 245, 430)} f")
    assert content_rules(data) == ["graphics-under-box:critical"]
    assert (b"425" in everything(data), b" 425 " in everything(fixed(data))) == (True, False)
    assert content_rules(pdfs.page(body() + SIGNATURE)) == []


def labelled(ground, ink):
    """A label that is as long as the word, so that there are strokes all along it."""
    box = f"q {ground} g 0 G {rectangle(*BOX)} B Q "
    return body() + box + f"{ink} g " + text("REDACTED", X0 + 1, Y0 + 3, "H", 10.4)


@pytest.mark.parametrize(("ground", "ink"), [(0, 1), (0.7, 0), (1, 0)], ids=["black", "grey", "outlined"])
def test_a_labels_ink_is_not_the_print_of_the_word_beneath_it(ground, ink):
    data = scan(paper(labelled(ground, ink)), ocr(body()))
    assert content_rules(data) == ["text-under-box:critical"]
    assert "no-print" in why(data)
    assert words(fixed(data)) == words(pdfs.page(body(removed=True)))


@pytest.mark.parametrize(("ground", "ink"), [(0, 1), (0.7, 0), (1, 0)], ids=["black", "grey", "outlined"])
def test_a_word_that_is_printed_in_its_box_is_seen(ground, ink):
    printed = body() + f"q {ground} g 0 G {rectangle(*BOX)} B {ink} g {text(SECRET, X0)} Q"
    assert content_rules(scan(paper(printed), ocr(body()))) == []


def test_a_word_that_is_mostly_under_a_box_goes_whole():
    data = scan(paper(fill=0, box=(X0, Y0, X1 - 14, Y1)), ocr(body()))
    assert words(fixed(data)) == words(pdfs.page(body(removed=True)))


def test_short_words_go_with_the_others_under_their_box():
    data = scan(paper(body("I am a spy") + black(spot("I am a spy"))), ocr(body("I am a spy")))
    assert "Ms.after" in words(fixed(data))


@pytest.mark.parametrize(("secret", "size"), [("04 17 83", 12), ("20 to 35", 12), ("harbourside", 24)])
def test_pairs_of_digits_and_a_large_word_in_small_letters_are_no_noise(secret, size):
    box = (70, 500 - 0.3 * size, 74 + pdfs.width(secret) * size / 12, 500 + size)
    data = scan(paper(body() + black(box)), ocr(body() + text(secret, y=500, size=size)))
    assert content_rules(data) == ["text-under-box:critical"]
    assert words(fixed(data)) == words(pdfs.page(body()))


def test_the_strokes_that_an_engine_reads_at_the_edge_of_a_box_are_no_number():
    data = scan(paper(fill=0), ocr(body(removed=True) + text("1 11 7 1", X0, Y0 + 2)))
    assert content_rules(data) == []


@pytest.mark.parametrize(("reading", "size"), [("MMIE", 22), ("HEIMMEHIE", 10)])
def test_an_engines_reading_of_a_black_box_is_noise(reading, size):
    data = scan(paper(fill=0), ocr(body(removed=True) + text(reading, X0, Y0 + 2, size=size)))
    assert (content_rules(data), "ocr-noise" in why(data)) == (["hidden-text:low"], True)


@pytest.mark.parametrize(("printed", "expected"), [(SECRET, "hidden-text:low"), ("Memorandum", "hidden-text:critical")])
def test_a_heading_whose_text_lies_a_line_off_its_print_is_kept(printed, expected):
    data = scan(paper(body("Marsh") + text(printed, y=413)), ocr(body("Marsh") + text(SECRET, y=400)))
    assert content_rules(data) == [expected]
    assert holds(fixed(data), SECRET) == (printed == SECRET)


def test_see_through_text_on_a_slides_background_is_no_ocr():
    pdf = scans.document(Image.new("L", (612, 792), 230), f"/Clear gs {body()}")
    pdf.pages[0].Resources.ExtGState.Clear = pikepdf.Dictionary(ca=0)
    assert content_rules(pdfs.saved(pdf)) == ["hidden-text:low"]


@pytest.mark.parametrize("turn", [b"", b"0 1 -1 0 792 0 cm "], ids=["upright", "fed sideways"])
def test_toner_streaks_in_a_box_are_not_faint_print(turn):
    pixels = np.array(paper(fill=50))
    left, top, right, bottom = scans.pixels_of(BOX)
    for column in range(left + 5, right - 4, 7):
        pixels[top:bottom, column : column + 2] = 15
    pdf = scans.document(Image.fromarray(pixels), ocr(body(removed=True)) if turn else "")
    pdf.pages[0].contents_add(turn, prepend=True)
    data = pdfs.saved(pdf)
    assert (content_rules(data), len(check(data).redactions)) == ([], 1)


@pytest.mark.parametrize("fill", [0, 255])
def test_a_scan_that_is_blanked_whole_keeps_none_of_its_ocr(fill):
    data = scan(paper(fill=fill, box=(0, 0, 612, 792)), ocr(body()))
    assert [each.split(":")[1] for each in content_rules(data)][:1] == ["critical"]
    assert words(fixed(data)) == ""


def test_a_second_reading_of_the_page_that_lies_on_bare_paper_is_kept():
    lines = [f"Item {row} was put to the panel and agreed" for row in range(6)]
    printed = "".join(
        text(line, y=700 - 20 * row) + text(pdfs.OPENING, y=560 - 20 * row) for row, line in enumerate(lines)
    )

    def made(second):
        return scan(
            paper(printed), ocr(printed + "".join(text(line, y=300 - 20 * row) for row, line in enumerate(second)))
        )

    assert content_rules(made(lines)) == ["hidden-text:low"]
    assert content_rules(made([line.replace("the panel", "a vote") for line in lines])) == ["hidden-text:critical"]


def test_a_word_under_a_label_with_no_box_goes_with_the_blank_words_beside_it():
    name = "Marisol Quillfeather"
    printed = body(name, removed=True) + text("(b)(7)(C)", X0, Y0 + 3, "H", 9)
    assert words(fixed(scan(paper(printed), ocr(body(name))))) == words(pdfs.page(body(removed=True)))


@pytest.mark.parametrize(("words", "size"), [("Quillfeather" + "." * 40 + "5", 12), ("{orla,tam}@example.org", 22)])
def test_whited_out_words_are_no_noise_for_their_leader_or_their_size(words, size):
    around = pdfs.body()
    data = scans.scan(scans.paper(around), scans.ocr(around + pdfs.text(words, y=500, size=size)))
    assert "ocr-noise" not in why(data)
    assert {"hidden-text:critical", "text-under-box:critical"} & set(content_rules(data))


@pytest.mark.parametrize(
    ("printed", "expected"), [("(b)(6) (b)(7)", ["text-under-box:critical"]), (SECRET, ["hidden-text:low"])]
)
def test_where_ink_cannot_be_compared_a_few_blank_letters_in_a_box_are_enough(printed, expected):
    """The page has too few other words to show how closely a word resembles its own print."""
    box = f"0 g {rectangle(*BOX)} f 1 g " + (
        text(SECRET, X0) if printed == SECRET else text(printed, X0, Y0 + 3, "H", 8)
    )
    data = scan(paper(text("Ms.", X0 - 22) + box), ocr(text("Ms.", X0 - 22) + text(SECRET, X0)))
    assert content_rules(data) == expected
    assert ("not-compared" in why(data)) == holds(fixed(data, "foia"), SECRET) == (printed == SECRET)


def test_a_smaller_box_within_a_mark_does_not_keep_the_word_under_its_label():
    name = "Marisol Quillfeather"
    x0, y0, x1, y1 = spot(name)
    outline = f"q 1 g 0 G {rectangle(x0, y0, x1, y1)} B Q " + text("(b)(7)(C)", x0 + 1, y0 + 3, "H", 9.5)
    inner = black((x1 - pdfs.width(SECRET), y0 + 2, x1 - 2, y1 - 2))
    data = scan(paper(body(name, removed=True) + outline + inner), ocr(body(name)))
    assert words(fixed(data)) == words(pdfs.page(body(removed=True)))


def test_a_word_of_ordinary_size_is_no_noise_on_a_page_of_tiny_print():
    tiny = "".join(text(pdfs.OPENING, y=700 - 8 * row, size=5) for row in range(9))
    data = scan(paper(tiny + black((70, 497, 104, 510))), ocr(tiny + text("marisol", y=500, size=9)))
    assert content_rules(data) == ["text-under-box:critical"]


def test_a_word_that_cannot_be_compared_goes_with_the_blank_word_in_its_box():
    name = "Quillfeather Ada"
    x0, y0, x1, y1 = spot(name)
    box = f"0 g {rectangle(x0, y0, x1, y1)} f 1 g " + text("(b)(6) (b)(7)(C)", x0, y0 + 3, "H", 8.6)
    data = scan(paper(text("Ms.", x0 - 22) + box), ocr(text("Ms.", x0 - 22) + text(name, x0)))
    assert words(fixed(data)) == "Ms."


@pytest.mark.parametrize(("printed", "expected"), [(True, []), (False, ["hidden-text:critical"])])
def test_a_dot_leader_neither_hides_its_word_nor_excuses_it(printed, expected):
    entry = text(SECRET, y=500) + text("." * 60, pdfs.LEFT + pdfs.width(SECRET), 499)
    image = paper(body("Ostick") + (entry if printed else ""))
    assert content_rules(scan(image, ocr(body("Ostick") + text(SECRET + "." * 60, y=500)))) == expected


def test_a_like_number_on_the_next_row_is_not_the_print_of_one_that_was_whited_out():
    rows = [text(f"2870{30 + row}5", y=560 - 14 * row, font="H") for row in range(9)]
    data = scan(paper(body() + "".join(rows[:4] + rows[5:])), ocr(body() + "".join(rows)))
    assert [f.hidden for f in check(data, reveal=True).findings if f.severity.name == "CRITICAL"] == ["2870345"]


def test_a_short_word_with_a_hyphen_is_found_under_a_label():
    secret = "ask Oxe-"
    x0, y0, x1, y1 = spot(secret)
    label = black((x0, y0, x1, y1)) + "1 g " + text("(b)(7)(C)", x0 + 1, y0 + 3, "H", 9.5)
    data = scan(paper(body(secret) + label), ocr(body(secret.lower())))
    assert content_rules(data) == ["text-under-box:critical"]


def test_a_box_covers_its_part_of_a_long_ocr_word_in_a_layer_that_matches_poorly():
    printed, misread = (
        "".join(text(line, y=560 - 24 * row, font="C") for row in range(12))
        for line in ("mmmmmmm mmmmmmm mmmmmmm mmmmmmm", "juniper lettuce spinach parsley")
    )
    before, after = (words.replace(" ", "-") for words in (pdfs.BEFORE, pdfs.AFTER))
    unspaced = pdfs.sentence(before=before, after=after)
    data = scan(paper(unspaced + printed, fill=120, box=spot(before=before)), ocr(unspaced + misread))
    assert "text-under-box:critical" in content_rules(data)


@pytest.mark.parametrize(
    ("word", "leaks"), [("Lee", True), ("Anna", True), ("Eee", False), ("Tee", False), ("Ill", False)]
)
def test_a_name_that_repeats_a_letter_is_not_taken_for_ocr_noise(word, leaks):
    data = scan(paper(body(word), fill=0, box=spot(word)), ocr(body(word)))
    assert content_rules(data) == (["text-under-box:critical"] if leaks else [])


def test_an_identifier_of_letters_and_figures_is_found_under_a_label():
    x0, y0, x1, y1 = spot("X4K21B7")
    label = black((x0, y0, x1, y1)) + "1 g " + text("(b)(7)(C)", x0 + 1, y0 + 3, "H", 12)
    data = scan(paper(body("X4K21B7") + label), ocr(body("X4K21B7")))
    assert content_rules(data) == ["text-under-box:critical"]


@pytest.mark.parametrize(("printed", "expected"), [("(b)(6) (b)(7)(C)", ["text-under-box:critical"]), (SECRET, [])])
def test_a_word_is_compared_with_the_ink_in_a_cell_of_a_ruled_table(printed, expected):
    left, width = pdfs.LEFT + 60, pdfs.width(SECRET)
    corners = [(left - 3 + column * (width + 6), 496 + row * 16) for column in (-1, 0, 1) for row in (-1, 0, 1)]
    rules = "".join(f"{rectangle(x, y, x + width + 6, y + 16)} S " for x, y in corners)
    ink = text(SECRET, left, 500) if printed == SECRET else text(printed, left, 500, "H", 7.6)
    data = scan(paper(body("Ostick") + rules + ink), ocr(body("Ostick") + text(SECRET, left, 500)))
    assert content_rules(data) == expected
    assert holds(fixed(data), SECRET) == (not expected)


@pytest.mark.parametrize(("ground", "ink"), [(0.55, 1), (1, 0)], ids=["on grey", "outlined"])
def test_a_word_in_heavy_type_is_seen_in_its_box(ground, ink):
    word = "membranes"
    heavy = f"{ink} g {ink} G 0.8 w 2 Tr {text(word, X0)}"
    printed = body(word, removed=True) + f"q {ground} g 0 G {rectangle(*spot(word))} B {heavy} Q"
    assert content_rules(scan(paper(printed), ocr(body(word)))) == []
