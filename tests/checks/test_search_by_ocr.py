"""Print that has no text: it is read by OCR, or it fails the run."""

import io
import shutil

import pikepdf
import pypdfium2
import pytest
from fontTools.pens.basePen import decomposeQuadraticSegment
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.ttLib import TTFont

from redactlint.pdf.fonts.shaping import packaged_font
from tests import pdfs, scans
from tests.cli.support import put
from tests.readers import check, picture, rectangles, repair, words

needs_tesseract = pytest.mark.skipif(not shutil.which("tesseract"), reason="Tesseract is not installed")
LINE = "The panel heard from Orla Quillfeather on the day"


@pytest.fixture
def policy():
    put("terms.txt", "Quillfeather")
    return put("policy.yaml", "withhold: terms.txt\nrules: {withheld-term: {fix: true}}")


@pytest.fixture
def no_tesseract(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("PROGRAMFILES", "")


def own(report):
    return [(str(each.severity), *each.why) for each in report.findings if each.rule == "withheld-term"]


def outlined():
    """The line as filled paths, as a design program exports it."""
    font, parts, x = TTFont(io.BytesIO(packaged_font(monospace=False))), [], 0
    for glyph in (font.getGlyphSet()[font.getBestCmap()[ord(letter)]] for letter in LINE):
        glyph.draw(pen := DecomposingRecordingPen(font.getGlyphSet()))
        parts.append(f"q 0.012 0 0 0.012 {72 + 0.012 * x:.2f} 660 cm")
        for name, points in pen.value:
            curves = decomposeQuadraticSegment(points) if name == "qCurveTo" else []
            parts += [f"{a} {b} {c} {d} v" for (a, b), (c, d) in curves]
            parts += [
                f"{a} {b} {'m' if name == 'moveTo' else 'l'}"
                for a, b in (points if name.endswith("eTo") and not curves else ())
            ]
        parts.append("f Q" if pen.value else "Q")
        x += glyph.width
    return pdfs.page(" ".join(parts))


def with_no_unicode():
    pdf = pdfs.document(pdfs.text(LINE))
    ranges = "1 beginbfrange <21> <7e> <e021> endbfrange"
    pdf.pages[0].Resources.Font.T.ToUnicode = pdf.make_stream(f"begincmap {ranges} endcmap".encode())
    return pdfs.saved(pdf)


def stamped_scan_in_a_form():
    pdf = scans.document(scans.paper(pdfs.text(LINE)))
    page = pdf.pages[0]
    inner = pikepdf.Dictionary(XObject=pikepdf.Dictionary(Scan=page.Resources.XObject.Scan))
    page.Resources.XObject = pikepdf.Dictionary(Old=pdfs.form(pdf, scans.PLACED))
    page.Resources.XObject.Old.Resources = inner
    page.Contents = pdf.make_stream(f"/Old Do {pdfs.text('DEPOT-000123', 480, 30)}".encode())
    return pdfs.saved(pdf)


PAGES = {
    "a scan": lambda: scans.scan(scans.paper(pdfs.text(LINE))),
    "a scan on its side": lambda: scans.scan(scans.paper(f"0 1 -1 0 800 0 cm {pdfs.text(LINE)}")),
    "a stamped scan in a form": stamped_scan_in_a_form,
    "a picture among live text": lambda: scans.scan(
        scans.paper(pdfs.text(LINE)), pdfs.text(pdfs.OPENING * 2, y=300) * 9
    ),
    "outlines": outlined,
    "a font with no Unicode": with_no_unicode,
}


@pytest.mark.parametrize("kind", PAGES)
def test_without_tesseract_such_a_page_fails_and_the_remedy_is_given(policy, no_tesseract, kind):
    (finding,) = (each for each in check(PAGES[kind](), policy).findings if each.rule == "withheld-term")
    assert (str(finding.severity), finding.page, finding.why) == ("high", 1, ("not-searched",))
    assert "install" in finding.reason
    assert "tesseract" in finding.reason.lower()


@needs_tesseract
@pytest.mark.parametrize("kind", PAGES)
def test_with_tesseract_the_term_is_found_and_goes_from_beneath_its_box(policy, kind):
    data = PAGES[kind]()
    assert own(check(data, policy)) == [("critical", "read-by-ocr"), ("low", "read-by-ocr")]
    report, output = repair(data, policy)
    assert own(report) == [("low", "read-by-ocr")]
    with pypdfium2.PdfDocument(output) as pdf:
        view = pdf[0]
        paths = list(view.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_PATH]))
        box = max(paths, key=lambda path: (b := path.get_bounds())[2] - b[0] + b[3] - b[1])
        pypdfium2.raw.FPDFPageObj_SetIsActive(box.raw, False)
        assert scans.contrast(view.render(scale=scans.SCALE).to_pil().convert("L"), box.get_bounds()) < 10
    assert (picture(output) < 128).sum() > (picture(data) < 128).sum()


def test_a_page_with_nothing_to_read_needs_no_ocr(policy, no_tesseract):
    ruled = "".join(f"72 {y} m 540 {y} l S " for y in range(100, 600, 20))
    for data in (pdfs.page(""), pdfs.page(pdfs.body("Tarrow") + ruled), scans.scan(scans.paper(ruled))):
        assert own(check(data, policy)) == []


def test_a_scan_with_an_ocr_layer_needs_no_more_and_is_matched_loosely(policy, no_tesseract):
    data = scans.scan(scans.paper(pdfs.body()), scans.ocr(pdfs.body("Qui1lfeatber")))
    assert own(check(data, policy)) == [("critical",), ("low", "text-layer-only")]
    assert own(check(pdfs.page(pdfs.body("Qui1lfeatber")), policy)) == []


@needs_tesseract
@pytest.mark.parametrize("layer", ["Quillfeather", "Ouxllfcaxxer"])
def test_a_scan_is_read_again_for_a_term_that_its_layer_garbles(policy, layer):
    data = scans.scan(scans.paper(pdfs.body()), scans.ocr(pdfs.body(layer)))
    assert [each[0] for each in own(check(data, policy))] == ["critical", "low"]
    assert layer[3:8] not in words(repair(data, policy)[1])


def test_ocr_is_not_run_unless_something_is_sought(monkeypatch):
    monkeypatch.setattr("subprocess.run", lambda *_, **__: pytest.fail("a program was run"))
    assert check(PAGES["a scan"]()).findings == ()


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [("ocr: off", "`ocr: auto`"), pytest.param("ocr-languages: [eng, xyz]", "for xyz", marks=needs_tesseract)],
)
def test_a_policy_that_rules_ocr_out_leaves_the_page_failing(policy, setting, remedy):
    (finding,) = check(PAGES["a scan"](), put("own.yaml", f"extends: policy.yaml\n{setting}")).findings
    assert (str(finding.severity), remedy in finding.reason) == ("high", True)


@needs_tesseract
def test_print_that_ocr_cannot_make_out_fails(policy):
    mirrored = "-1 0 0.4 1 300 0 cm " + "".join(pdfs.text(pdfs.OPENING, y=y) for y in range(400, 700, 20))
    assert own(check(scans.scan(scans.paper(mirrored)), policy)) == [("high", "not-searched")]


@needs_tesseract
def test_a_box_on_a_scan_bears_the_lists_label():
    put("terms.csv", "Name,Label\nQuillfeather,(b)(6)\n")
    policy = put("policy.yaml", "withhold: terms.csv\nrules: {withheld-term: {fix: true, label: (b)(5)}}")
    _, output = repair(PAGES["a scan"](), policy)
    assert (words(output), len(rectangles(output))) == ("(b)(6)", 1)
