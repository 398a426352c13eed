"""Terms that must appear nowhere."""

import io
import zipfile

import openpyxl
import pikepdf
import pytest

from redactlint.report import FORMATS
from tests import pdfs, scans
from tests.cli.support import execute, put, run, run_json, titled
from tests.readers import check, holds, picture, rectangles, repair, words

LIST = "Orla Quillfeather\nInkpöt\n555-010-9999\nblue heron scheme\n"
FIRST_LINE = "The panel heard from "


@pytest.fixture
def policy():
    put("terms.txt", LIST)
    return put("policy.yaml", "withhold: terms.txt")


@pytest.fixture
def redacting(policy):
    return put("redacting.yaml", "extends: policy.yaml\nrules: {withheld-term: {fix: true}}")


def lines(*texts):
    return "".join(pdfs.text(text, y=660 - 14 * number) for number, text in enumerate(texts))


def messages(data, policy):
    return [finding.message for finding in check(data, policy).findings if finding.rule == "withheld-term"]


@pytest.mark.parametrize(
    ("texts", "line"),
    [
        (["It was Orla Quillfeather's idea."], 1),
        (["It was ORLA QUILLFEATHER."], 1),
        (["Present: Quillfeather, Orla"], 1),
        (["The panel heard from Orla", "Quillfeather on the day."], 1),
        (["The panel heard from Orla Quill-", "feather on the day."], 1),
        (["Ask Mr. Inkpot."], 2),
        (["Ask Mr. INKPÖT."], 2),
        (["Call (555) 010 9999 today."], 3),
        (["Call 5550109999."], 3),
        (["The Blue-Heron scheme is over."], 4),
    ],
)
def test_a_term_is_found_however_it_is_written(policy, texts, line):
    assert messages(pdfs.page(lines(*texts)), policy) == [
        f"The term on line {line} of terms.txt can be read on the page."
    ]


@pytest.mark.parametrize(
    "text",
    [
        "The inkpots are dry.",
        "A pinkpot.",
        "Call 555-010-99990.",
        "Orla left. Then Quillfeather came.",
        "A blue heron.",
    ],
)
def test_only_whole_terms_count(policy, text):
    assert messages(pdfs.page(lines(text)), policy) == []


@pytest.mark.parametrize(
    ("listed", "text", "line"),
    [
        ("Inkpot\nTarragon\nMarch 14, 1971", "Ask Inkpot.", 1),
        ("Inkpot\nTarragon\nMarch 14, 1971", "Born on March 14, 1971.", 3),
        ("Inkpot\nTarragon\nMarch 14, 1971", "Paid on March 14, 2020.", None),
        ("Inkpot\nPerson\nMarch 14, 1971", "Ask Inkpot.", 1),
        ("Inkpot\n45,000", "It came to 45,000 in all.", 2),
        ("Inkpot\nTarragon,3\nA-1234,2", "Ask Inkpot.", 1),
        ("Inkpot\nTarragon,3\nA-1234,2", "See file A-1234.", 3),
        ("Inkpot,n/a\nOrla,2\nTarragon,3", "Ask Inkpot.", 1),
        ("Inkpot\nOrla\nTarragon,3", "Ask Tarragon.", 3),
        ("Inkpot\nTarragon\t3\nOrla\t2", "Ask Inkpot.", 1),
        ("Name\nInkpot\nMarch 14, 1971", "Give your name.", None),
    ],
)
def test_a_line_that_ends_in_a_number_costs_the_list_nothing(listed, text, line):
    put("terms.txt", listed)
    said = messages(pdfs.page(lines(text)), put("policy.yaml", "withhold: terms.txt"))
    assert said == ([f"The term on line {line} of terms.txt can be read on the page."] if line else [])


def test_a_ligature_is_read_as_its_letters():
    put("terms.txt", "Goldfinch")
    pdf = pdfs.document(lines("Ask Gold\x01nch."))
    pdf.pages[0].Resources.Font.T.Encoding = pikepdf.Dictionary(Differences=[1, pikepdf.Name.fi])
    assert messages(pdfs.saved(pdf), put("policy.yaml", "withhold: terms.txt"))


def bookmarked(pdf):
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem("Interview with Inkpot", 0))


def attached(pdf, data=b"Inkpot came at four.\n"):
    pdf.attachments["notes.txt"] = pikepdf.AttachedFileSpec(pdf, data)


def deleted_page(pdf):
    page = pdf.add_blank_page()
    page.Resources, page.Contents = pdf.pages[0].Resources, pdf.make_stream(lines("Inkpot came.").encode())
    pdf.Root.Kept = pdf.pages[1].obj
    del pdf.pages[1]


OFF_THE_PAGE = {
    "title": lambda pdf: pdf.docinfo.__setitem__("/Title", "About Inkpot"),
    "bookmark": bookmarked,
    "attachment": attached,
    "private key": lambda pdf: pdf.Root.__setitem__("/Private", pikepdf.String("Inkpot")),
    "link": lambda pdf: pdfs.annotate(
        pdf, "/Link", (0, 0, 9, 9), A=pikepdf.Dictionary(URI="mailto:inkpot@example.org")
    ),
    "white text": lambda pdf: pdf.pages[0].contents_add(f"q 1 g {pdfs.text('Inkpot', y=300)} Q".encode()),
    "deleted page": deleted_page,
}


@pytest.mark.parametrize("place", OFF_THE_PAGE)
def test_fix_removes_a_copy_that_no_page_shows(policy, place):
    pdf = pdfs.document(lines(pdfs.OPENING))
    OFF_THE_PAGE[place](pdf)
    data = pdfs.saved(pdf)
    assert len(messages(data, policy)) == 1
    report, output = repair(data, policy)
    assert [finding for finding in report.findings if finding.rule == "withheld-term"] == []
    assert not holds(output, "Inkpot")
    assert (picture(output) == picture(data)).all()


def test_attachments_that_cannot_be_edited_or_searched_keep_their_findings(policy):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as document:
        document.writestr("word/document.xml", "<w:p><w:t>Ink</w:t><w:t>pot</w:t></w:p>")
    for data, said in (
        (archive.getvalue(), "line 2 of terms.txt is in attachment 1"),
        (bytes(range(256)), "could not be"),
    ):
        pdf = pdfs.document(lines(pdfs.OPENING))
        attached(pdf, data)
        report, _ = repair(pdfs.saved(pdf), policy)
        assert any(said in finding.message for finding in report.findings)


def test_a_visible_term_stays_unless_the_policy_asks(policy):
    data = pdfs.page(pdfs.body("Inkpot"))
    report, output = repair(data, policy)
    assert output == data
    assert "`fix: true`" in report.findings[0].reason


def test_a_visible_term_goes_straight_to_a_rounded_gap():
    put("terms.txt", "Quillfeather\nQuillfeathen")
    policy = put("policy.yaml", "withhold: terms.txt\nrules: {withheld-term: {fix: true}}")
    (report, output), (_, twin) = (
        repair(pdfs.page(pdfs.body(name)), policy) for name in ("Quillfeather", "Quillfeathen")
    )
    assert output == twin
    assert "".join((pdfs.BEFORE + pdfs.AFTER).split()) in words(output)
    assert len(rectangles(output)) == len(report.redactions) == 1
    assert all(str(finding.severity) == "low" for finding in report.findings)


def test_a_term_across_two_lines_gets_two_boxes(redacting):
    _, output = repair(pdfs.page(lines(FIRST_LINE + "Orla", "Quillfeather on the day.")), redacting)
    assert words(output) == "Thepanelheardfromontheday."
    assert len(rectangles(output)) == 2


def test_a_term_in_a_scan_is_found_by_its_ocr_and_erased_from_the_picture(redacting):
    content = pdfs.body("Inkpot")
    data = scans.scan(scans.paper(content), scans.ocr(content))
    assert messages(data, redacting)
    _, output = repair(data, redacting)
    assert "Inkpot" not in words(output)
    assert scans.contrast(scans.bare_pictures(output), pdfs.spot("Inkpot")) < 10


def test_a_term_in_a_field_goes_with_its_appearance(redacting):
    pdf = pdfs.document(lines(pdfs.OPENING))
    look = pdfs.form(pdf, pdfs.text("Witness Inkpot, clerk", 2, 4), (0, 0, 200, 16))
    entries = {"FT": pikepdf.Name.Tx, "T": "witness", "V": "Witness Inkpot, clerk", "F": 4, "DA": "/T 12 Tf"}
    field = pdfs.annotate(pdf, "/Widget", (72, 500, 272, 516), AP=pikepdf.Dictionary(N=look), **entries)
    pdf.Root.AcroForm = pikepdf.Dictionary(Fields=[field])
    report, output = repair(pdfs.saved(pdf), redacting)
    assert not holds(output, "Inkpot")
    assert holds(output, "clerk")
    assert "withheld-term" not in {finding.rule for finding in report.findings}


@pytest.mark.parametrize("command", ["check", "fix"])
@pytest.mark.parametrize("name", FORMATS)
def test_no_report_gives_a_term_even_in_a_files_name(policy, name, command):
    put("in/Inkpot interview.pdf", titled(pdfs.page(pdfs.body("Inkpot")), "Inkpot"))
    put("in/inkpot.pdf", b"not a PDF")
    put("in/inkpot.txt", "")
    done = run(command, "in", "--withhold", "terms.txt", "--format", name, *["--out", "out"] * (command == "fix"))
    assert done.returncode == 2
    assert "interview" in done.stdout
    assert "terms.txt" in done.stdout
    assert "inkp" not in (done.stdout + done.stderr).lower()


def test_select_and_waivers_apply(policy):
    put("a.pdf", pdfs.memo("Inkpot"))
    _, report = run_json("check", "a.pdf", "--withhold", "terms.txt", "--select", "withheld-term")
    assert [finding["rule"] for finding in report["files"][0]["findings"]] == ["withheld-term"]
    put("b.pdf", pdfs.memo("Inkpot", box=False))
    put("waiving.yaml", "extends: policy.yaml\nwaivers: [{path: b.pdf, rule: withheld-term, reason: A public office}]")
    assert [run("check", "b.pdf", "--policy", name).returncode for name in (policy, "waiving.yaml")] == [1, 0]


def test_a_list_that_would_go_out_is_warned_of():
    put("in/a.pdf", pdfs.memo("Tarragon", box=False))
    for name in ("terms.txt", "in/terms.txt"):
        put(name, LIST)
    assert run("check", "in", "--withhold", "terms.txt").stderr == ""
    assert "inside a folder of this release" in run("check", "in", "--withhold", "in/terms.txt").stderr
    for git in (["init"], ["add", "terms.txt"]):
        execute("git", *git, check=True)
    assert "tracked by Git" in run("check", "in", "--withhold", "terms.txt").stderr


def test_a_workbook_is_a_list_too():
    book = openpyxl.Workbook()
    for row in (["Name", "Role"], [], ["Inkpot", "clerk"]):
        book.active.append(row)
    book.save("terms.xlsx")
    put("a.pdf", pdfs.memo("Inkpot", box=False))
    assert "line 3 of terms.xlsx" in run("check", "a.pdf", "--withhold", "terms.xlsx").stdout


@pytest.mark.parametrize(
    ("content", "said"), [(None, "cannot be read"), ("", "no entries"), ("Inkpot\n***\n", "line 2")]
)
def test_a_bad_list_stops_the_run(content, said):
    if content is not None:
        put("terms.txt", content)
    done = run("check", "--withhold", "terms.txt")
    assert (done.returncode, said in done.stderr, "Inkpot" in done.stderr) == (2, True, False)
