"""A plugin that was written for an earlier release still runs.

`plugin-attributes.json` lists the public attributes of the objects that rules were handed, under the names that their
classes had then. Names are only ever added to it.
"""

import json
from dataclasses import replace
from pathlib import Path

import pikepdf
import pytest

from redactlint import Finding, Repair, Severity, load_policy
from redactlint.pdf.writing.edit import DocumentEditor
from redactlint.repairs.change import PageChange
from redactlint.repairs.plan import PagePlan
from redactlint.repairs.style import Grid
from tests import pdfs, scans
from tests.cli.support import SECRET
from tests.engine.careless import HouseRule
from tests.pdfs import black, body, spot, text
from tests.readers import fixed, job_for, policy_of, rectangles, repair, survey_of

ATTRIBUTES = json.loads((Path(__file__).parent / "plugin-attributes.json").read_text(encoding="utf-8"))


def with_everything():
    """A box over a name, an image and a link; and elsewhere a cropped image, hidden text and a withheld term."""
    covered = f"/Span <</Lang (en)>> BDC {body()} EMC {black(spot())}"
    cropped = "q 0 0 10 10 re W n 612 0 0 792 0 0 cm /Scan Do Q "
    pdf = pdfs.document(scans.PLACED + cropped + covered + text("A note off the page", y=-40) + text("Oxenby", y=300))
    pdf.pages[0].Resources.XObject.Scan = scans.xobject(pdf, scans.paper(text(SECRET, spot()[0])))
    pdfs.annotate(pdf, "/Link", spot(), A=pikepdf.Dictionary(S=pikepdf.Name.URI, URI=f"mailto:{SECRET}@panel.example"))
    return pdfs.saved(pdf)


@pytest.fixture(scope="module")
def objects(tmp_path_factory):
    """A real object of each class, by the old name of the class."""
    folder = tmp_path_factory.mktemp("policy")
    (folder / "terms.txt").write_text("Oxenby")
    data, policy = with_everything(), policy_of(folder, "withhold: [terms.txt]")
    with survey_of(data, policy=policy) as survey, survey_of(fixed(pdfs.memo())) as repaired:
        page, (mark,), (line,) = survey.page, survey.marks, survey.lines
        summary, run, path = survey.summary([]), mark.hidden[0].run, page.paths[0]
        document = job_for(data, policy).survey(survey.document, [summary])
        plan = PagePlan(survey, DocumentEditor(survey.document.pdf, ()), redacted=True)
        yield {
            "Annotation": page.annotations[0],
            "Buried": survey.covered_graphics[0],
            "Clip": run.context.clip,
            "Context": run.context,
            "Document": survey.document,
            "DocumentEditor": plan.editor.document,
            "DocumentSurvey": document,
            "Gap": line.gaps[0],
            "Giveaway": survey.covered_data[0],
            "Glyph": run.glyphs[0],
            "Grid": Grid(0.6, 1, None),
            "HiddenGraphic": summary.graphics[0],
            "HiddenText": summary.hidden[0],
            "Layer": run.stream,
            "Line": line,
            "LineStyle": plan.style,
            "Mark": mark,
            "Occurrence": survey.occurrences[0],
            "Page": page,
            "PageChange": PageChange(0),
            "PageEditor": plan.editor,
            "PagePlan": plan,
            "PageSummary": summary,
            "PageSurvey": survey,
            "Painted": path,
            "Patch": mark.patch,
            "Path": path,
            "Picture": page.images[0],
            "Place": summary.places[0],
            "Renderer": survey.renderer,
            "Rule": HouseRule(),
            "Run": run,
            "Secrets": document.secrets,
            "Segment": path.subpaths[0].segments[0],
            "Spacing": line.spacing,
            "Stamp": repaired.marks[0].gap_tag,
            "Subpath": path.subpaths[0],
            "Tag": page.tags[0],
            "TextState": run.state,
            "UnseenPart": survey.unseen_parts[0],
        }


@pytest.mark.parametrize("kind", ATTRIBUTES)
def test_every_attribute_that_a_plugin_could_use_is_still_there(kind, objects):
    assert [name for name in ATTRIBUTES[kind] if not hasattr(objects[kind], name)] == []


class OldRule(HouseRule):
    """Blanks what lies under a box and rounds its gap, by the names of release 73a48bc."""

    def check_page(self, page):
        for buried in page.buried:
            message = f"{len(buried.pictures)} picture, {len(buried.art)} drawings."
            yield Finding(self.name, Severity.CRITICAL, message, page.number, fixable=True)
        for _, gap in page.gaps():
            if gap.stamp is None and gap.stuck is None:
                yield Finding(self.name, Severity.HIGH, "A gap has its own width.", page.number, fixable=True)

    def repair_page(self, page, plan):
        for buried in page.buried:
            plan.erase_graphics(buried)
            plan.note(self.name, "Blanked a picture.")
        lines = [line for line, gap in page.gaps() if line and gap.stamp is None and gap.stuck is None]
        plan.style.grid = Grid(0.6, 1, None)
        plan.reset(lines, lambda lines: Repair(self.name, "Rounded a gap."))


def test_a_rule_that_uses_the_old_names_checks_and_repairs():
    pdf = pdfs.document(scans.PLACED + black(spot()), body(removed=True) + black(spot()))
    pdf.pages[0].Resources.XObject.Scan = scans.xobject(pdf, scans.paper())
    report, output = repair(pdfs.saved(pdf), replace(load_policy("default"), rules=(OldRule(),)))
    assert [(f.page, f.message) for f in report.before] == [
        (1, "1 picture, 0 drawings."),
        (2, "A gap has its own width."),
    ]
    assert [(each.page, each.message) for each in report.repairs] == [(1, "Blanked a picture."), (2, "Rounded a gap.")]
    assert report.findings == ()
    assert scans.contrast(scans.bare_pictures(output), spot()) < 24
    ((x0, _, x1, _),) = rectangles(output, page=1)
    assert x1 - x0 == pytest.approx(9 * 0.6 * pdfs.SIZE, abs=0.02)


@pytest.mark.parametrize("paint", ["f", "S"])
def test_the_box_of_a_path_can_be_assigned(paint):
    data = pdfs.saved(pdfs.document(f"4 w 300 300 50 20 re {paint} " + body() + black(spot())))
    with survey_of(data) as survey:
        path = survey.page.paths[0]
        path.box = wider = path.box.grown(10)
        assert path.box == wider
