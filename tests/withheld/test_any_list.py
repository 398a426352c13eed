"""Any term, typed into any list and placed on a page, is found; or else the list is refused, or its line is named."""

import csv
import io
import re
import string

import openpyxl
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from redactlint import load_policy
from redactlint.errors import PolicyError
from tests import pdfs
from tests.cli.support import put
from tests.readers import check

WORD = st.text(string.ascii_lowercase, min_size=2, max_size=9).map(str.title)
NAME = st.lists(WORD | st.sampled_from(["O'Tarrow", "Ost-Ilby", "van Oxbury", "J."]), min_size=1, max_size=3).map(
    " ".join
)
TERM = st.one_of(
    NAME,
    st.integers(1000, 10**9).map("{:,}".format),
    st.integers(10**8, 10**9 - 1).map(lambda number: re.sub(r"(...)(..)", r"\1-\2-", str(number), count=1)),
    st.dates().filter(lambda day: day.year > 1000).map(lambda day: f"{day:%B} {day.day}, {day.year}"),
    st.tuples(st.integers(1, 999), WORD).map(lambda parts: "{} {} Road".format(*parts)),
    st.text(string.ascii_letters + string.digits + " .,-/#$&@:()", min_size=1, max_size=20).filter(
        lambda text: any(map(str.isalnum, text))
    ),
)
LINES = ["{}", "- {}", "7. {}", "{} (witness)", "{},", "  {}\t", "{}, 3"]
TITLES = [[], ["Names"], ["To be withheld:", ""]]


def typed(terms, line, title):
    return "terms.txt", "\r\n".join([*title, *map(line.format, terms)]), len(title)


def table(terms, delimiter, header, as_workbook):
    rows = [["Name", "Department", "Weight"]] * header + [[term, "Finance", 3] for term in terms]
    if as_workbook:
        book, data = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(data)
        return "terms.xlsx", data.getvalue(), header
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return "terms.csv", text.getvalue(), header


@st.composite
def lists(draw):
    """The file's name and content, one of its terms, and that term's line."""
    terms = draw(st.lists(TERM, min_size=1, max_size=5))
    if draw(st.booleans()):
        name, content, above = typed(terms, draw(st.sampled_from(LINES)), draw(st.sampled_from(TITLES)))
    else:
        name, content, above = table(terms, draw(st.sampled_from(",;\t")), draw(st.integers(0, 1)), draw(st.booleans()))
    chosen = draw(st.integers(0, len(terms) - 1))
    return name, content, terms[chosen], above + chosen + 1


def wholly_left_out(policy):
    """The lines that the report names as not sought at all. Column 1 stands for all of them."""
    said = " ".join(policy.left_out)
    ranges = re.findall(r"(\d+)(?:-(\d+))?", " ".join(re.findall(r"lines? ([\d, -]+)\((?!only)", said)))
    return (
        range(99) if "column 1 " in said else {n for low, high in ranges for n in range(int(low), int(high or low) + 1)}
    )


@settings(max_examples=150, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))
@given(lists(), st.booleans())
def test_a_term_is_found_or_its_line_is_named(case, wrapped):
    name, content, term, line = case
    put(name, content)
    try:
        policy = load_policy(put("policy.yaml", f"withhold: {name}"))
    except PolicyError as refusal:
        assert re.search(r"line \d|no entries", str(refusal))  # noqa: PT017
        return
    first, _, rest = term.partition(" ") if wrapped else (term, "", "")
    page = pdfs.text(f"The file mentions {first}") + pdfs.text(f"{rest} on its first page.", y=646)
    findings = check(pdfs.page(page), policy).findings
    assert any(finding.rule == "withheld-term" for finding in findings) or line in wholly_left_out(policy)
