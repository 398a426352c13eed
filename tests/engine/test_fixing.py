"""The rounds of `fix`: what it falls back on when a repair is refused, and that it then writes nothing."""

import os

import numpy as np
import pytest

import redactlint
from redactlint import load_policy
from redactlint.engine import Job, fix_file
from redactlint.errors import RepairError
from redactlint.pdf.writing.edit import PageEditor
from redactlint.pdf.writing.repaint import repaint
from redactlint.repairs.plan import PagePlan
from tests import pdfs, scans
from tests.cli.support import ROOT, SECRET, declare_plugin, put, run, tree
from tests.engine import careless
from tests.engine.careless import policy_with
from tests.pdfs import black, spot, text
from tests.readers import fixed, found, holds, job_for, picture, policy_of, positions, repair, survey_of, words
from tests.repairs.documents import Sheet, Style
from tests.repairs.scan.scanned import printed, reasons

BOX = spot()


def failure():
    report, output = fix_file(Job(pdfs.memo(), "memo.pdf", load_policy("preserve-layout")))
    assert output is None
    return report.error


def test_a_repair_that_leaves_the_text_is_refused(monkeypatch):
    monkeypatch.setattr(PageEditor, "commit", lambda self: None)
    assert "should be gone" in failure()


def test_a_repair_that_loses_other_text_is_refused(monkeypatch):
    commit = PageEditor.commit

    def careless(self):
        self.delete_glyphs(self.page.runs[0].glyphs)
        commit(self)

    monkeypatch.setattr(PageEditor, "commit", careless)
    assert "stayed" in failure()


def test_a_repair_that_marks_the_page_elsewhere_is_refused(monkeypatch):
    apply = PagePlan.apply

    def careless(self, **options):
        self.editor.draw(b"100 100 50 50 re f")
        return apply(self, **options)

    monkeypatch.setattr(PagePlan, "apply", careless)
    assert "changed" in failure()


def test_a_page_whose_line_cannot_be_re_set_keeps_its_other_repairs(tmp_path):
    """The wider gap would push the last words under the panel."""
    end = BOX[2] + pdfs.width(pdfs.AFTER)
    panel = f"0 0 0.6 rg {end + 0.2} 600 m {end + 90} 600 l {end + 90} 720 l {end + 40} 730 l {end + 0.2} 720 l f"
    report, output = repair(
        pdfs.page(pdfs.sentence() + black(BOX) + panel), policy_of(tmp_path, "rules: {redaction-width: {step: 8}}")
    )
    assert words(output) == "".join((pdfs.BEFORE + pdfs.AFTER).split())
    (reason,) = reasons(report)
    assert "something else" in reason


def test_spaces_that_the_second_reader_cannot_spell_do_not_stop_a_repair():
    pdf = pdfs.document(
        text("Who was it", font="H") + text(f"Ask for {SECRET}", y=500, font="H") + black((70, 497, 185, 511))
    )
    one_byte_space = b"1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfchar <20> <20> endbfchar"
    pdf.pages[0].Resources.Font.H.ToUnicode = pdf.make_stream(b"begincmap " + one_byte_space + b" endcmap")
    assert not holds(fixed(pdfs.saved(pdf)), SECRET)


def test_a_repair_that_lost_ink_is_not_written(monkeypatch):
    def repaint_blank(editor, canvas, old, new, changed):
        repaint(editor, canvas, old, np.full_like(new, 255), changed)

    monkeypatch.setattr("redactlint.repairs.scan.retypeset.repaint", repaint_blank)
    data = scans.scan(printed(SECRET))
    report, output = repair(data, "strict")
    assert output == data
    assert "redaction-width:medium" in found(output, "strict")
    assert "something else" in reasons(report)[0]


def gap_tags(data, page=0):
    with survey_of(data, page) as survey:
        return [gap.gap_tag for _, gap in survey.gaps()]


def has_blot(data):
    return picture(data)[792 - 125, 125] < 128


def test_a_page_whose_reflow_is_refused_has_its_gap_rounded_in_its_own_line():
    sheet = Sheet(SECRET, Style())
    sheet.paragraph("The panel heard from Mr. @ about the invoices" + ", and about the keys to the depot" * 6 + ".")
    assert [tag.reflowed for tag in gap_tags(fixed(sheet.saved(), "strict"))] == [True]
    output = fixed(sheet.saved(), policy_with(careless.SpoilsReflow(), "strict"))
    assert [tag.reflowed for tag in gap_tags(output)] == [False]
    assert not holds(output, SECRET)
    assert not has_blot(output)


def test_a_page_whose_typesetting_is_refused_loses_its_secret_and_the_other_pages_are_repaired_in_full():
    report, output = repair(pdfs.memo(pages=2), policy_with(careless.SpoilsTypesetting()))
    assert positions(output) == positions(pdfs.memo(removed=True))
    assert [tag is not None for page in (0, 1) for tag in gap_tags(output, page)] == [False, True]
    assert not holds(output, SECRET)
    assert not has_blot(output)
    widths = [finding for finding in report.findings if finding.rule == "redaction-width"]
    assert [(f.page, str(f.severity), f.fixable) for f in widths] == [(1, "high", False), (2, "low", False)]
    assert "something else" in widths[0].reason


def test_a_page_whose_unseen_graphics_cannot_be_removed_keeps_them_and_loses_its_secret():
    cropped = f"q 0 0 10 10 re W n 1 0 0 1 0 -300 cm {pdfs.squiggles(100, 8)} f Q"
    data = pdfs.page(pdfs.body() + black(BOX) + cropped)
    assert "hidden-graphics:low" not in found(fixed(data, "foia"), "foia")
    report, output = repair(data, policy_with(careless.SpoilsRemovalOfGraphics(), "foia"))
    assert "hidden-graphics:low" in found(output, "foia")
    assert [f.fixable for f in report.findings if f.rule == "hidden-graphics"] == [False]
    assert not holds(output, SECRET)
    assert not has_blot(output)


def test_a_page_that_is_refused_after_every_fallback_is_an_error_that_names_it():
    data = pdfs.page(text("Cover"), pdfs.body() + black(BOX))
    report, output = fix_file(job_for(data, policy_with(careless.SpoilsEveryRepair())))
    assert (output, report.status, report.repairs) == (None, "error", ())
    assert report.error.startswith("page 2:")
    assert SECRET not in report.error


@pytest.fixture
def spoiling_plugin(tmp_path_factory, monkeypatch):
    site = declare_plugin(tmp_path_factory.mktemp("site"), "tests.engine.careless:SpoilsEveryRepair")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(site), str(ROOT)]))


@pytest.mark.usefixtures("spoiling_plugin")
def test_the_command_writes_nothing_for_a_refused_file_and_still_does_the_others():
    sound = pdfs.memo(box=False)
    put("in/covered.pdf", pdfs.memo())
    put("in/sound.pdf", sound)
    before = tree()
    assert run("fix", "in", "--out", "out", "--jobs", 1).returncode == 2
    assert tree() == before | {"out/sound.pdf": sound}


@pytest.mark.usefixtures("spoiling_plugin")
def test_a_refusal_in_place_leaves_the_input_as_it_was():
    put("covered.pdf", pdfs.memo())
    before = tree()
    done = run("fix", "covered.pdf", "--in-place")
    assert (done.returncode, tree()) == (2, before)
    assert "page 1:" in done.stdout + done.stderr


@pytest.mark.usefixtures("spoiling_plugin")
def test_the_api_raises_on_a_refusal_and_writes_nothing():
    with pytest.raises(RepairError, match="page 1:"):
        redactlint.fix(pdfs.memo(), "out.pdf")
    assert tree() == {}
