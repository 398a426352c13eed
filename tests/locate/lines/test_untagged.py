"""A rounded gap is known by the size of its box, once another program has dropped its tag."""

import random
import shutil
import subprocess

import pikepdf
import pytest

from redactlint.locate.marks.box_size import ems_for_height, step_of, step_on_scan
from redactlint.pdf.geometry import Box
from tests import pdfs, scans
from tests.pdfs import black, body, spot, text
from tests.readers import everything, fixed, opened, policy_of, rectangles, serious
from tests.repairs.scan.scanned import printed

REDACTED = pdfs.page(body(removed=True) + black(spot()))
REWRITERS = {
    "Ghostscript": ["gs", "-q", "-sDEVICE=pdfwrite", "-o", "out.pdf", "in.pdf"],
    "Cairo": ["pdftocairo", "-pdf", "in.pdf", "out.pdf"],
}


def untagged(data):
    with opened(data) as pdf:
        page = pdf.pages[0]
        kept = [each for each in pikepdf.parse_content_stream(page) if str(each.operator) not in ("BDC", "BMC", "EMC")]
        page.Contents = pdf.make_stream(pikepdf.unparse_content_stream(kept))
        result = pdfs.saved(pdf)
    assert b"redactlintgap" in everything(data)
    assert b"redactlintgap" not in everything(result)
    return result


@pytest.mark.parametrize("policy", ["default", "strict"])
def test_a_repaired_file_passes_without_its_tags_and_is_not_repaired_again(policy):
    data = untagged(fixed(REDACTED, policy))
    assert serious(REDACTED, policy)
    assert serious(data, policy) == []
    assert rectangles(fixed(data, policy)) == rectangles(data)


def test_a_box_with_no_text_of_its_size_passes_without_its_tag():
    alone = text(pdfs.OPENING, y=720) + text("Quillfeather", size=10.56) + black((72, 657, 123.5, 669.5))
    assert serious(untagged(fixed(pdfs.page(alone)))) == []


def test_a_repaired_scan_passes_without_its_tags():
    data = scans.scan(printed("Quillfeather"))
    assert serious(data, "strict")
    assert serious(untagged(fixed(data, "strict")), "strict") == []


@pytest.mark.parametrize("program", REWRITERS)
def test_a_repaired_file_passes_after_another_program_rewrote_it(program, tmp_path):
    if not shutil.which(REWRITERS[program][0]):
        pytest.skip(f"{program} is not installed")
    (tmp_path / "in.pdf").write_bytes(fixed(REDACTED))
    subprocess.run(REWRITERS[program], cwd=tmp_path, check=True)
    assert serious((tmp_path / "out.pdf").read_bytes()) == []


def test_a_gap_that_was_rounded_finely_does_not_pass_for_a_coarser_one(tmp_path):
    coarser = policy_of(tmp_path, "rules: {redaction-width: {step: 4}}")
    data = untagged(fixed(REDACTED))
    assert rectangles(fixed(data, coarser)) != rectangles(data)


@pytest.mark.parametrize("change", ["height", "words"])
def test_a_box_of_whole_cells_is_not_enough(change):
    (box,) = rectangles(fixed(REDACTED))
    top, after = (box[1] + 14, box[2]) if change == "height" else (box[3], box[2] + 4.5)
    line = text(pdfs.BEFORE) + black((*box[:3], top)) + text(pdfs.AFTER, after)
    assert serious(pdfs.page(text(pdfs.OPENING, y=688) + line))


def test_an_unrepaired_box_has_such_a_size_less_than_once_in_a_thousand():
    chance, trials, matches = random.Random(1), 100_000, [0, 0, 0]
    for _ in range(trials):
        em, pixel = chance.choice((8, 9, 10, 11, 12, 14)), 72 / chance.choice((150, 200, 300))
        box = Box(0, 0, chance.uniform(2, 15) * em, chance.uniform(0.9, 1.5) * em)
        matches[0] += step_of(box, em, 0.6) is not None
        matches[2] += any(step_of(box, each, 0.6) is not None for each in ems_for_height(box.height, em / 8))
        matches[1] += step_on_scan(box, pixel) is not None
    assert 0 < max(matches) < trials / 1000
