"""The rounds of `fix`: what it falls back on when a repair is refused, and that it then writes nothing."""

from redactlint import load_policy
from redactlint.engine import Job, fix_file
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.plan import PagePlan
from tests import pdfs, scans
from tests.cli.support import SECRET
from tests.pdfs import black, spot, text
from tests.readers import fixed, found, holds, policy_of, repair, words
from tests.repairs.scan.scanned import printed, reasons

BOX = spot()


def failure():
    report, output = fix_file(Job(pdfs.memo(), "memo.pdf", load_policy("preserve-layout")))
    assert output is None
    return report.error


def test_a_repair_that_leaves_the_text_is_refused(monkeypatch):
    monkeypatch.setattr(PageEditor, "commit", lambda self: None)
    assert "still finds text that should be gone" in failure()


def test_a_repair_that_loses_other_text_is_refused(monkeypatch):
    commit = PageEditor.commit

    def careless(self):
        self.delete_glyphs(self.page.runs[0].glyphs)
        commit(self)

    monkeypatch.setattr(PageEditor, "commit", careless)
    assert "should have stayed is gone" in failure()


def test_a_repair_that_marks_the_page_elsewhere_is_refused(monkeypatch):
    apply = PagePlan.apply

    def careless(self, **options):
        self.editor.draw(b"100 100 50 50 re f")
        return apply(self, **options)

    monkeypatch.setattr(PagePlan, "apply", careless)
    assert "the repair changed the page" in failure()


def test_a_page_whose_line_cannot_be_re_set_keeps_its_other_repairs(tmp_path):
    """The wider gap would push the last words under the panel."""
    end = BOX[2] + pdfs.width(pdfs.AFTER)
    panel = f"0 0 0.6 rg {end + 0.2} 600 m {end + 90} 600 l {end + 90} 720 l {end + 40} 730 l {end + 0.2} 720 l f"
    report, output = repair(
        pdfs.page(pdfs.sentence() + black(BOX) + panel), policy_of(tmp_path, "rules: {redaction-width: {step: 8}}")
    )
    assert words(output) == "".join((pdfs.BEFORE + pdfs.AFTER).split())
    reasons = {f.reason for f in report.findings if f.rule == "redaction-width"}
    assert reasons == {"its repair would have changed or hidden something else on the page"}


def test_a_repair_that_lost_ink_is_not_written(monkeypatch):
    monkeypatch.setattr("redactlint.repairs.scan.retypeset._move_ink", lambda *_: None)
    data = scans.scan(printed("Quillfeather"))
    report, output = repair(data, "strict")
    assert output == data
    assert "redaction-width:medium" in found(output, "strict")
    assert "changed or hidden" in reasons(report)[0]


def test_spaces_that_the_second_reader_cannot_spell_do_not_stop_a_repair():
    pdf = pdfs.document(
        text("Who was it", font="H") + text(f"Ask for {SECRET}", y=500, font="H") + black((70, 497, 185, 511))
    )
    one_byte_space = b"1 begincodespacerange <00> <FF> endcodespacerange 1 beginbfchar <20> <20> endbfchar"
    pdf.pages[0].Resources.Font.H.ToUnicode = pdf.make_stream(b"begincmap " + one_byte_space + b" endcmap")
    assert not holds(fixed(pdfs.saved(pdf)), SECRET)
