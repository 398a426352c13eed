"""Holes and notches that a redaction tool cut out of clips and fills, a point up and to the right of its box."""

import pikepdf
import pytest

from tests import pdfs
from tests.pdfs import black, rectangle, spot
from tests.readers import fixed, found, opened, picture, repair

SHEET = rectangle(30, 30, 580, 760)
TWINS = ("Quillfeather", "Quillfeathen")


def polygon(*corners):
    return " ".join(f"{x:.3f} {y:.3f} {'l' if n else 'm'}" for n, (x, y) in enumerate(corners)) + " h "


def hole(x0, y0, x1, y1):
    return polygon((x0, y0), (x0, y1), (x1, y1), (x1, y0))


def notched(x0, y0, x1, y1):
    return polygon((30, 30), (580, 30), (580, y1), (x1, y1), (x1, y0), (x0, y0), (x0, y1), (30, y1))


CUTS = {
    "a hole in an even-odd clip": lambda cut: f"{SHEET} {rectangle(*cut)} W* n ",
    "a hole in a winding clip": lambda cut: f"{SHEET} {hole(*cut)} W n ",
    "a hole in a fill": lambda cut: f"q 0.95 g {SHEET} {hole(*cut)} f Q ",
    "a hole in a fill that clips": lambda cut: f"1 g {SHEET} {hole(*cut)} W f 0 g ",
    "a notch in a fill": lambda cut: f"q 0.95 g {notched(*cut)} f Q ",
    "a notch in a clip": lambda cut: f"q {notched(*cut)} W n 0.95 g {SHEET} f Q ",
}


def redacted(secret, cut):
    behind = cut([edge + 1 for edge in spot(secret)])
    return pdfs.page(f"q {behind} {pdfs.body(secret, removed=True)} Q {black(spot(secret))}")


@pytest.mark.parametrize("kind", CUTS)
def test_two_names_give_the_same_bytes(kind):
    inputs = [redacted(secret, CUTS[kind]) for secret in TWINS]
    assert inputs[0] != inputs[1]
    assert fixed(inputs[0]) == fixed(inputs[1])


def behind_the_repair(content):
    with opened(fixed(redacted(TWINS[0], lambda cut: ""))) as pdf:
        pdf.pages[0].contents_add(pikepdf.Stream(pdf, content.encode()), prepend=True)
        return pdfs.saved(pdf)


def test_a_hole_left_by_an_earlier_repair_is_found_and_closed():
    cut = [edge + 1 for edge in spot(TWINS[0])]
    data = behind_the_repair(f"q 1 g {SHEET} {hole(*cut)} f Q ")
    assert any(each.startswith("redaction-rectangle") for each in found(data))
    output = fixed(data)
    assert not any(each.startswith("redaction-rectangle") for each in found(output))
    with opened(output) as pdf:
        assert f"{cut[2]:.2f}".encode() not in pdf.pages[0].Contents.read_bytes()


def test_a_frame_around_the_line_is_no_hole():
    x0, y0, x1, y1 = spot(TWINS[0])
    x1 += pdfs.width(pdfs.AFTER) + 8
    frame = f"q {rectangle(x0 - 4, y0 - 3, x1 + 7, y1 + 3)} {rectangle(x0 - 3, y0 - 2, x1 + 6, y1 + 2)} W* n Q "
    assert not any(each.startswith("redaction-rectangle") for each in found(behind_the_repair(frame)))


def test_an_underline_that_was_cut_and_drawn_there_and_back_follows_its_words():
    def underlined(secret):
        start, y = spot(secret)[2] + 1, pdfs.BASELINE - 1.5
        end = spot(secret)[2] + pdfs.width(pdfs.AFTER)
        return redacted(secret, lambda cut: f"{start} {y} m {end} {y} l {start} {y} l S ")

    assert fixed(underlined(TWINS[0])) == fixed(underlined(TWINS[1]))


def test_an_underline_with_a_notch_from_another_mark_follows_its_words():
    def underlined(secret):
        start, y = spot(secret)[2], pdfs.BASELINE - 2
        end = start + pdfs.width(pdfs.AFTER)
        top, notch = y + 0.9, ((330, y), (330, y + 0.8), (360, y + 0.8), (360, y))
        return redacted(secret, lambda cut: polygon((start, top), (start, y), *notch, (end, y), (end, top)) + "f ")

    assert fixed(underlined(TWINS[0])) == fixed(underlined(TWINS[1]))


def test_a_drawing_that_stays_at_the_old_end_of_the_line_is_reported():
    end, y = spot(TWINS[0])[2] + pdfs.width(pdfs.AFTER), pdfs.BASELINE - 2
    wavy = f"{end - 30} {y} m {end - 20} {y + 1} {end - 10} {y - 1} {end} {y} c S "
    report, _ = repair(redacted(TWINS[0], lambda cut: wavy))
    assert "redaction-rectangle" in {finding.rule for finding in report.findings}


def test_a_rule_that_was_cut_at_the_mark_is_joined_again():
    def ruled(secret):
        (x0, _, x1, _), y = spot(secret), pdfs.BASELINE - 3.5
        return redacted(
            secret, lambda cut: f"{rectangle(40, y, x0 + 1, y + 0.5)} {rectangle(x1 + 1, y, 560, y + 0.5)} f "
        )

    assert fixed(ruled(TWINS[0])) == fixed(ruled(TWINS[1]))
    assert picture(fixed(ruled(TWINS[0])), scale=2)[269:272, 90:1110].min(axis=0).max() < 128


def test_a_clip_with_an_empty_path_stays():
    """Some viewers show nothing after it, and others ignore it."""
    output = fixed(pdfs.page(pdfs.body() + black(spot()) + f"q W n {pdfs.text('Page 1', y=40)} Q"))
    with opened(output) as pdf:
        assert [str(each.operator) for each in pikepdf.parse_content_stream(pdf.pages[0], "W n")] == ["W", "n"]
