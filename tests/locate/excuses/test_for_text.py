"""Covered words fail whatever the cover looks like, and each excuse has a look-alike that it must not let pass."""

import io
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from PIL import Image

from redactlint.why import Why
from tests import pdfs, scans
from tests.cli.support import run
from tests.pdfs import black, body, rectangle, text, width
from tests.readers import check, content_rules, fixed, holds, picture, positions, repair, why, words

SECRET = "Quillfeather"
PROSE = body("Marsh")
ALONE = text(SECRET, y=500)
AROUND = (71, 497, 73 + width(SECRET), 511)
PASSAGE = "".join(text(f"Line {row} of what {SECRET} told the panel that day.", y=500 - 14 * row) for row in range(4))
BLOCK = (60, 440, 400, 530)


def fill(colour, box):
    return f"q {colour} rg {rectangle(*box)} f Q\n"


def with_figure(content, box):
    pdf = pdfs.document(content + f"q {box[2] - box[0]} 0 0 {box[3] - box[1]} {box[0]} {box[1]} cm /Im Do Q")
    noise = np.random.default_rng(1).integers(0, 255, (40, 60), np.uint8)
    pdf.pages[0].Resources.XObject.Im = scans.xobject(pdf, Image.fromarray(noise))
    return pdfs.saved(pdf)


COVERED = {
    "white": PROSE + ALONE + fill("1 1 1", AROUND),
    "red": PROSE + ALONE + fill("0.8 0.1 0.1", AROUND),
    "a generous oval": PROSE + ALONE + "q 0.9 g 20 504 m 20 580 190 580 190 504 c 190 430 20 430 20 504 c f Q",
    "a page blacked to its edges": PASSAGE + black((0, 0, 612, 792)),
    "a dark slide": fill("0.1 0.1 0.2", (0, 0, 612, 792)) + f"1 g {PROSE}{ALONE}" + black(AROUND),
    "small print": PROSE + text(SECRET, y=500, size=3.5) + black((71, 499, 92, 504)),
    "a labelled block": PROSE + PASSAGE + fill("0.8 0.8 0.8", BLOCK) + text("Personal information", 150, 480, size=14),
    "a pseudonym": PROSE + ALONE + fill("0.8 0.8 0.8", (60, 490, 260, 520)) + text("Witness A", 120, 500),
    "a notice on a white page": ALONE + fill("1 1 1", (0, 0, 612, 792)) + text("Page withheld", y=400, size=30),
    "a tile on each letter": PROSE
    + ALONE
    + "".join(fill(f"{n % 2} 0.5 0.5", (71 + 4 * n, 497, 75.2 + 4 * n, 511)) for n in range(15)),
    "a black cell": PROSE + black((66, 496, 400, 512)) + ALONE,
    "its own colour behind it": PROSE + fill("0 0.5 0.5", AROUND) + f"0 0.5 0.5 rg {ALONE}",
}


@pytest.mark.parametrize("kind", COVERED)
def test_covered_words_are_critical_and_go(kind):
    data = pdfs.page(COVERED[kind])
    assert "text-under-box:critical" in content_rules(data)
    assert "no-excuse" in why(data)
    output = fixed(data)
    assert not holds(output, SECRET)
    assert content_rules(output) == []


@pytest.mark.parametrize("kind", ["a generous oval", "a page blacked to its edges", "a notice on a white page"])
def test_where_no_mark_is_sure_the_words_go_and_nothing_moves(kind):
    data = pdfs.page(COVERED[kind])
    report, output = repair(data)
    assert (check(data).redactions, report.before[0].redaction) == ((), None)
    assert (picture(output) == picture(data)).all()
    assert set(positions(output)) < set(positions(data))
    assert "keeps its width" in report.repairs[0].message


def test_a_box_over_one_figure_fails():
    data = pdfs.page(PROSE + text("7", y=500) + black((71, 497, 79, 511)))
    assert content_rules(data) == ["text-under-box:critical"]
    assert "7" not in words(fixed(data))


def test_white_words_on_paper_have_no_excuse():
    data = pdfs.page(PROSE + "1 g " + text(f"Source is {SECRET}", y=500))
    assert content_rules(data) == ["hidden-text:critical"]
    assert not holds(fixed(data), SECRET)


CALLOUT = "".join(text("A text box with a remark of its own on this slide.", 64, 515 - 14 * row) for row in range(3))
EXCUSED = {
    "cropped": PROSE + text(SECRET, y=-40),
    "never-shown": PROSE + f"3 Tr {ALONE}",
    "stray": PROSE + text("12", 300, 30) + fill("0.2 0.3 0.6", (0, 0, 612, 90)),
    "duplicate": PROSE + "1 g " + text("The panel rose", y=500),
    "replaced": PROSE + ALONE + fill("1 1 0.8", BLOCK) + CALLOUT,
}


@pytest.mark.parametrize("excuse", EXCUSED)
def test_excused_words_are_low_by_default_and_fail_a_release(excuse):
    data = pdfs.page(EXCUSED[excuse])
    assert (content_rules(data), fixed(data)) == (["hidden-text:low"], data)
    assert excuse in why(data)
    for policy in ("foia", "strict"):
        assert content_rules(data, policy) == ["hidden-text:high"]
    assert {excuse, "any-word"} <= why(data, "foia")
    output = fixed(data, "foia")
    assert content_rules(output, "foia") == []
    assert (picture(output) == picture(data)).all()


def test_a_pasted_figure_excuses_what_lies_under_it_and_a_mosaic_cut_to_the_words_does_not():
    assert "replaced" in why(with_figure(PROSE + ALONE, (40, 380, 400, 600)))
    assert content_rules(with_figure(PROSE + ALONE, (40, 380, 400, 600))) == ["hidden-text:low"]
    assert content_rules(with_figure(PROSE + ALONE, AROUND)) == ["text-under-box:critical"]


@pytest.mark.parametrize(("next_page", "expected"), [(PASSAGE, "hidden-text:low"), (ALONE, "text-under-box:critical")])
def test_a_slide_may_cover_what_the_next_shows_in_the_same_place(next_page, expected):
    data = pdfs.page(PROSE + PASSAGE + fill("1 1 1", BLOCK), PROSE + next_page)
    assert expected in content_rules(data)
    assert ("build" in why(data)) == (next_page == PASSAGE)


def test_the_same_words_in_another_place_are_no_build():
    data = pdfs.page(PROSE + PASSAGE + fill("1 1 1", BLOCK), PROSE + f"1 0 0 1 0 -200 cm {PASSAGE}")
    assert content_rules(data) == ["secret-echo:medium", "text-under-box:critical"]


def test_words_that_both_pages_cover_are_no_build():
    data = pdfs.page(*[PROSE + PASSAGE + fill("1 1 1", BLOCK)] * 2)
    assert content_rules(data) == ["text-under-box:critical"] * 2


@pytest.mark.parametrize("place", [{"y": 15}, {"y": 400, "size": 6.5}], ids=["in the margin", "in a size of its own"])
def test_a_printers_white_slug_was_never_shown(place):
    data = pdfs.page(PROSE + "1 g " + text("Job 250001 Frame 12", **place))
    assert (content_rules(data), "never-shown" in why(data)) == (["hidden-text:low"], True)


def test_filler_never_fails():
    data = pdfs.page(
        PROSE + "1 g " + text("Choose an item.", y=300) + text("MM/DD/YYYY", y=500) * 2 + text("XXXXXX", y=400)
    )
    assert (content_rules(data, "foia"), "filler" in why(data)) == (["hidden-text:low"], True)


@pytest.mark.parametrize("first_character", [None, 0xF000], ids=["no Unicode", "private use"])
@pytest.mark.parametrize(("word", "is_filler"), [(SECRET, False), ("Ostick", False), ("x" * 12, True)])
def test_glyphs_with_no_known_text_are_filler_only_if_all_alike(first_character, word, is_filler):
    pdf = pdfs.document(PROSE + text(word, y=500, font="H") + fill("1 g", (71, 497, 73 + 6 * len(word), 511)))
    names = [f"/shape{code}" for code in range(128)]
    font = pdf.pages[0].Resources.Font.H = pikepdf.Dictionary(
        Subtype=pikepdf.Name.Type3,
        FontMatrix=[0.001, 0, 0, 0.001, 0, 0],
        FontBBox=[0, 0, 500, 700],
        CharProcs=dict.fromkeys(names, pdf.make_stream(b"500 0 d0 50 0 m 250 700 l 450 0 l f")),
        Encoding=pikepdf.Dictionary(Differences=[0, *map(pikepdf.Name, names)]),
        FirstChar=0,
        LastChar=127,
        Widths=[500] * 128,
    )
    if first_character:
        font.ToUnicode = pdf.make_stream(
            b"begincmap 1 beginbfrange <00> <7f> <%04x> endbfrange endcmap" % first_character
        )
    assert ("hidden-text:low" if is_filler else "text-under-box:critical") in content_rules(pdfs.saved(pdf))


def test_a_watermark_under_a_box_is_reported_and_kept():
    watermark = "q 0.85 g 0.8 0.6 -0.6 0.8 150 380 cm " + text("DRAFT", 0, 0, "H", 90) + "Q "
    data = pdfs.page(watermark + PROSE + black((100, 330, 420, 620)))
    assert [(str(f.severity), f.why) for f in check(data, "foia").findings if f.rule == "hidden-text"] == [
        ("low", ("watermark",))
    ]
    assert "DRAFT" in words(fixed(data, "foia"))


@pytest.mark.parametrize(
    ("old", "expected"),
    [
        ("Envelope 1b4e28ba-2fa1-11d2-883f-0016d3cca427", "hidden-text:low"),
        (f"Envelope of {SECRET}", "text-under-box:critical"),
    ],
)
def test_a_stamp_may_hide_the_last_one_if_only_its_uuid_differs(old, expected):
    new = text("Envelope 6ba7b810-9dad-11d1-80b4-00c04fd430c8", 73, 770, size=8)
    data = pdfs.page(PROSE + text(old, y=771, size=8) + fill("1 1 1", (70, 766, 250, 780)) + new)
    assert content_rules(data) == [expected]


def test_words_in_an_earlier_revision_fail_a_release():
    first = pdfs.page(PROSE + ALONE)
    with pikepdf.open(io.BytesIO(first)) as pdf:
        number, root, size = pdf.pages[0].Contents.objgen[0], pdf.Root.objgen[0], int(pdf.trailer.Size)
    update = f"{number} 0 obj <</Length {len(PROSE)}>> stream\n{PROSE}\nendstream endobj\n".encode()
    previous = int(first.split(b"startxref")[-1].split()[0])
    table = f"xref\n{number} 1\n{len(first):010} 00000 n \ntrailer <</Size {size} /Root {root} 0 R /Prev {previous}>>\n"
    data = first + update + f"{table}startxref\n{len(first) + len(update)}\n%%EOF\n".encode()
    assert (content_rules(data), content_rules(data, "foia")) == (["earlier-revision:low"], ["earlier-revision:high"])
    assert not holds(fixed(data, "foia"), SECRET)


def test_check_boxes_are_not_taken_for_marks_like_an_outlined_one():
    boxes = "".join(f"q 1 g 0 G {x} 400 8 8 re B Q " + text("Yes", x + 12, 400) for x in (72, 160))
    data = pdfs.page(body() + f"q 1 g 0 G {rectangle(*pdfs.spot())} B Q " + boxes)
    assert [each.why for each in check(data).redactions] == [("covers-text",)]


def test_verbose_prints_why(tmp_path):
    (tmp_path / "a.pdf").write_bytes(pdfs.memo())
    done = run("check", tmp_path / "a.pdf", "--verbose")
    assert "Why: covers-text, painted-over, fitted-cover, hole-in-line, no-excuse" in " ".join(done.stdout.split())


def test_the_manual_explains_every_name_that_why_can_give():
    manual = (Path(__file__).parents[3] / "docs/judging.md").read_text(encoding="utf-8")
    assert [name for name in Why if f"`{name}`" not in manual] == []
