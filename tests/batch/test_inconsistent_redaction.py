"""What is redacted here can be read there."""

import textwrap
from concurrent.futures import ThreadPoolExecutor

import pytest

import redactlint
from redactlint.report import FORMATS
from tests import pdfs
from tests.cli.support import SECRET, put, run, run_json
from tests.readers import fixed

RULE = "inconsistent-redaction"
EMAIL = (
    "Thank you for the figures. I spoke on Tuesday with the complainant, {}, who told me that the fence had been "
    "moved before the survey was made. We should visit the site again before the hearing."
)


def typed(text, *, columns=80, quote="", font="T", hide=None):
    """A page's content, with the word `hide` redacted to its exact width."""
    content = ""
    for number, line in enumerate(textwrap.wrap(text, columns, initial_indent=quote, subsequent_indent=quote)):
        y = 700 - 15 * number
        before, found, after = line.partition(hide or "\0")
        content += pdfs.text(before, y=y, font=font)
        if found:
            start, end = (pdfs.LEFT + pdfs.width(words, font) for words in (before, before + hide))
            content += pdfs.text(after, end, y, font) + pdfs.black((start, y - 3, end, y + 11))
    return content


def redacted(name=SECRET, text=EMAIL):
    return typed(text.format(name), hide=name)


def places(*words):
    status, report = run_json(*words)
    assert status == 1 or (status == 0 and report["summary"]["redactions"])
    found = ((entry["path"], each) for entry in report["files"] for each in entry["findings"] if each["rule"] == RULE)
    return [(path, each["page"], each["elsewhere"]["path"], each["elsewhere"]["page"]) for path, each in found]


@pytest.mark.parametrize("copy", [{}, {"columns": 50}, {"columns": 44, "quote": "> > ", "font": "C"}, {"font": "H"}])
@pytest.mark.parametrize("rounded", [False, True])
def test_a_copy_is_found_however_it_is_wrapped_and_quoted(copy, rounded):
    put("a.pdf", fixed(pdfs.page(redacted())) if rounded else pdfs.page(redacted()))
    put("b.pdf", pdfs.page(pdfs.text(pdfs.OPENING), typed(EMAIL.format(SECRET), **copy)))
    assert places("check") == [("a.pdf", 1, "b.pdf", 2)]


def test_a_copy_in_the_same_file_and_through_the_api():
    data = pdfs.page(typed(EMAIL.format(SECRET)), redacted())
    for report in (redactlint.check(data), redactlint.fix(data).report):
        [finding] = [each for each in report.findings if each.rule == RULE]
        assert (finding.page, finding.elsewhere.page, str(finding.severity), finding.fixable) == (2, 1, "high", False)


@pytest.mark.parametrize(("name", "in_input"), [(SECRET, ["high"]), ("Fig", [])])
def test_a_fixed_width_neither_raises_nor_hides_a_match(name, in_input):
    def severities(report):
        return [str(each.severity) for each in report.findings if each.rule == RULE]

    data = pdfs.page(typed(EMAIL.format(name)), redacted())
    repaired = redactlint.fix(data, policy="strict")
    assert severities(redactlint.check(data)) == severities(repaired.report) == in_input
    assert severities(redactlint.check(repaired.data, policy="strict")) == ["low"]


FORM = "We write to confirm that the permit held by {} will run out at the end of next month, unless it is renewed."
HEADER = "From: {} Sent: Monday, March 3, 2025 To: Licensing Panel"
QUIET = {
    "redacted in both": [redacted(), redacted()],
    "too short to fit": [redacted(), typed(EMAIL.format("Fig"))],
    "too long to fit": [redacted(), typed(EMAIL.format("whose name I have not kept in the file"))],
    "other words": [redacted(), typed(f"The fence, said {SECRET}, was never moved at all.")],
    "a form letter": [redacted(text=FORM), *(typed(FORM.format(n)) for n in ("Quillfeathen", "Marrowbone"))],
    "a form letter, mostly redacted": [
        *(redacted(n, FORM) for n in (SECRET, "Fig")),
        typed(FORM.format("Quillfeathen")),
    ],
    "a header": [redacted(text="Forwarded to you. " + HEADER), typed("Forwarded to you. " + HEADER.format(SECRET))],
    "boilerplate": [redacted(text=FORM), *[typed(FORM.format("the applicant"))] * 12],
}


@pytest.mark.parametrize("case", QUIET)
def test_look_alikes_are_quiet(case):
    for number, content in enumerate(QUIET[case]):
        put(f"{number}.pdf", pdfs.page(content))
    assert places("check") == []


@pytest.fixture
def release():
    put("in/a.pdf", pdfs.page(typed(EMAIL.format(SECRET), columns=60)))
    put("in/b.pdf", pdfs.page(redacted()))
    put("in/c.pdf", pdfs.memo(box=False))


@pytest.mark.usefixtures("release")
def test_fix_reports_it_for_the_outputs():
    assert places("fix", "in", "--out", "out") == [("in/b.pdf", 1, "out/a.pdf", 1)]
    assert run("fix", "in", "--dry-run").returncode == 1
    assert run("fix", "in", "--dry-run", "--ignore", RULE).returncode == 0


@pytest.mark.usefixtures("release")
def test_the_result_is_the_same_for_any_workers():
    assert len({run("check", "--format", "json", "--jobs", jobs).stdout for jobs in (1, 3)}) == 1
    with ThreadPoolExecutor(2) as executor:
        assert list(redactlint.check_many("in", executor=executor)) == list(redactlint.check_many("in", jobs=1))


@pytest.mark.usefixtures("release")
@pytest.mark.parametrize("name", FORMATS)
def test_no_report_gives_the_words(name):
    done = run("check", "--format", name)
    assert "page 1 of in/a.pdf" in " ".join(done.stdout.split())
    assert not any(word in done.stdout + done.stderr for word in (SECRET, "complainant"))
