"""Each refusal of the verifier, on a pair of real files, beside a sound repair that it must accept."""

from collections import Counter

import pikepdf
import pytest

from redactlint import load_policy
from redactlint.engine import Job
from redactlint.engine.verify import problems
from redactlint.errors import RepairError
from redactlint.pdf.geometry import Box
from redactlint.repairs.change import PageChange
from tests import pdfs
from tests.cli.support import SECRET
from tests.pdfs import AFTER, BEFORE, CLOSING, OPENING, black, body, rectangle, spot, text

BOX = spot()
COVERED, REPAIRED = body() + black(BOX), body(removed=True) + black(BOX)
BLOT = (100, 100, 110, 110)


def deletion(index=0, **others):
    """The record of a repair that deleted the secret and nothing else."""
    return PageChange(index, kept=Counter(OPENING + BEFORE + AFTER + CLOSING), removed=Counter(SECRET), **others)


def refusals(old, new, *changes):
    """The verifier's objections, by page number."""
    policy = load_policy("default")
    with Job(old, "old.pdf", policy).open() as before, Job(new, "new.pdf", policy).open() as after:
        return {page: problem.message for page, problem in problems(before, after, changes).items()}


def refusal(content, change):
    """Its objection to this content as the repair of `COVERED`, or None."""
    return refusals(pdfs.page(COVERED), pdfs.page(content), change).get(1)


@pytest.mark.parametrize("pages", [1, 3])
def test_a_lost_or_added_page_is_refused(pages):
    old = pdfs.page(COVERED, body())
    assert refusals(old, pdfs.page(REPAIRED, body()), deletion()) == {}
    with pytest.raises(RepairError, match="number of pages"):
        refusals(old, pdfs.page(*[REPAIRED] * pages), deletion())


def test_the_loss_of_one_letter_that_should_have_stayed_is_refused():
    anywhere = [Box(0, 0, 612, 792)]
    assert refusal(REPAIRED, deletion(areas=anywhere)) is None
    assert "stayed" in refusal(REPAIRED.replace("four", "fur"), deletion(areas=anywhere))


def test_an_old_label_may_be_lost_only_if_it_was_recorded_as_one():
    old = pdfs.page(COVERED + "1 g " + text("(b)(6)", BOX[0] + 2, size=8))
    new, areas = pdfs.page(body(removed=True, after=AFTER + "*") + black(BOX)), [Box(0, 650, 612, 675)]
    assert refusals(old, new, deletion(areas=areas, adds_text=True, labels=Counter("(b)(6)"))) == {}
    assert "stayed" in refusals(old, new, deletion(areas=areas, adds_text=True))[1]


@pytest.mark.parametrize(
    "left",
    [text(SECRET, BOX[0]), text("Q", BOX[0]), text(SECRET, y=-40), f"q 3 Tr {text(SECRET)} Q "],
    ids=["under the box", "one letter", "off the page", "invisible"],
)
def test_text_that_should_be_gone_is_refused(left):
    assert refusal(REPAIRED, deletion()) is None
    assert "should be gone" in refusal(left + REPAIRED, deletion())


def test_new_text_is_accepted_only_from_a_repair_that_says_it_adds_some():
    labelled, areas = REPAIRED + "1 g " + text("(b)(6)", BOX[0] + 2, size=8), [Box(*BOX)]
    assert refusal(labelled, deletion(areas=areas, adds_text=True)) is None
    assert "should be gone" in refusal(labelled, deletion(areas=areas))


@pytest.mark.parametrize("key", ["/MediaBox", "/CropBox"])
def test_a_change_of_page_size_is_refused(key):
    def with_height(height):
        pdf = pdfs.document(REPAIRED)
        pdf.pages[0][key] = [0, 0, 612, height]
        return pdfs.saved(pdf)

    assert refusals(pdfs.page(COVERED), with_height(792), deletion()) == {}
    assert "size" in refusals(pdfs.page(COVERED), with_height(790), deletion())[1]


def test_a_change_outside_the_redactions_is_refused():
    assert refusal(REPAIRED + black(BLOT), deletion(areas=[Box(*BOX), Box(*BLOT)])) is None
    assert "outside" in refusal(REPAIRED + black(BLOT), deletion(areas=[Box(*BOX)]))


@pytest.mark.parametrize(
    "content",
    [
        body(removed=True),
        body(removed=True) + f"0.4 0 0 rg {rectangle(*BOX)} f",
        "1 0 0 1 3 0 cm " + REPAIRED,
    ],
    ids=["a lost box", "another colour", "moved by 3 points"],
)
def test_a_repair_that_redraws_nothing_must_leave_the_look_of_the_page(content):
    assert refusal("1 0 0 1 0.05 0 cm " + REPAIRED, deletion()) is None
    objection = refusal(content, deletion())
    assert "changed" in objection
    assert "outside" not in objection


@pytest.mark.parametrize("size", [6, 8])
def test_the_snapping_of_small_glyphs_to_pixels_is_no_change_but_a_paler_line_is(size):
    words = "the quick lilac fill will jump"
    lines = [text(words, 72 + row / 50, 700 - 12 * row, size=size) for row in range(50)]
    old, change = pdfs.page("".join(lines)), PageChange(0, kept=Counter(words * 50))
    moved = "1 0 0 1 0.03 0 cm " + "".join(lines[:-1])
    assert refusals(old, pdfs.page(moved + lines[-1]), change) == {}
    assert "look" in refusals(old, pdfs.page(moved + "0.5 g " + lines[-1]), change)[1]


@pytest.mark.parametrize(("subtype", "refused"), [("/Text", []), ("/Square", [1])])
def test_the_icon_of_a_note_may_go_and_other_annotations_may_not(subtype, refused):
    old = pdfs.document(COVERED)
    pdfs.annotate(old, subtype, BLOT, F=4, AP=pikepdf.Dictionary(N=pdfs.form(old, black(BLOT), BLOT)))
    assert list(refusals(pdfs.saved(old), pdfs.page(REPAIRED), deletion())) == refused


def test_a_page_that_the_second_reader_cannot_read_is_refused():
    def with_unused_font(**entries):
        pdf = pdfs.document(REPAIRED)
        pdf.pages[0].Resources.Font.Unused = pikepdf.Dictionary(Type=pikepdf.Name.Font, **entries)
        return pdfs.saved(pdf)

    sound = with_unused_font(Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Symbol)
    assert refusals(pdfs.page(COVERED), sound, deletion()) == {}
    with pytest.raises(RepairError, match=r"page 1.*cannot read"):
        refusals(pdfs.page(COVERED), with_unused_font(Subtype=pikepdf.Name.Type0), deletion())


def test_every_spoilt_page_is_named_and_no_other():
    old, new = pdfs.page(*[COVERED] * 3), pdfs.page(COVERED, REPAIRED, REPAIRED + black(BLOT))
    assert list(refusals(old, new, *map(deletion, range(3)))) == [1, 3]
