"""Reading a list of withheld terms: every line and column is sought, or is named as left out."""

import datetime
import io
from pathlib import Path

import openpyxl
import pytest

from redactlint.errors import DictionaryError
from redactlint.withheld import Terms
from tests.cli.support import put


def listed(content, name="terms.txt"):
    put(name, content)
    return Terms().adding(name, Path.cwd())


def sought(terms):
    return [name.full for name, _ in terms.entries]


def workbook(*sheets, change=None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(data)
    return listed(data.getvalue(), "terms.xlsx")


@pytest.mark.parametrize(
    ("line", "terms"),
    [
        ("1. Ada Inkpot", ["Ada Inkpot"]),
        ("12) Ada Inkpot", ["Ada Inkpot"]),
        ("3.\tAda Inkpot", ["Ada Inkpot"]),
        ("\N{BULLET}Ada Inkpot", ["Ada Inkpot"]),
        ("- Inkpot, Ada", ["Ada Inkpot"]),
        ("A. Inkpot", ["A. Inkpot"]),
        ("Ada Inkpot, Jr.", ["Ada Inkpot, Jr."]),
        ("Ada Inkpot; Bo Tarrow", ["Ada Inkpot", "Bo Tarrow"]),
        ("Ada Inkpot, Bo Tarrow, and Cy Ost", ["Ada Inkpot", "Bo Tarrow", "Cy Ost"]),
        ("Ada Inkpot and Bo Tarrow", ["Ada Inkpot", "Bo Tarrow"]),
        ("Ada and Bo Tarrow", ["Ada Tarrow", "Bo Tarrow"]),
        ("Inkpot, Tarrow, Ost", ["Inkpot", "Tarrow", "Ost"]),
        ("Ada Inkpot (Ada Tarrow)", ["Ada Inkpot", "Ada Tarrow"]),
        ("Ada Inkpot, 987-65-4320", ["Ada Inkpot", "987-65-4320"]),
        ("April 12, 1971", ["April 12, 1971"]),
        ("14. März 1971", ["14. März 1971"]),
        ("$45,000", ["$45,000"]),
        ("(555) 010-9999", ["(555) 010-9999"]),
        ("#2024-117", ["#2024-117"]),
        ('Ada "Dot Inkpot', ['Ada "Dot Inkpot']),
        ("research and development fund", ["research and development fund"]),
    ],
)
def test_a_typed_line_gives_its_terms_and_loses_nothing(line, terms):
    read = listed(f"Vennick\n{line}\nOxbury\n")
    assert (sought(read), read.left_out) == (["Vennick", *terms, "Oxbury"], ())


@pytest.mark.parametrize(
    "line",
    [
        "Ada Inkpot (witness)",
        "Ada Inkpot - witness",
        "Witness: Ada Inkpot",
        "Ada Inkpot, 3",
        "Ada (Dot) Inkpot",
        "Ada Inkpot\tclerk",
    ],
)
def test_a_note_is_not_sought_and_its_line_is_named(line):
    read = listed(f"Vennick\n{line}\nOxbury\n")
    assert sought(read) == ["Vennick", "Ada Inkpot", "Oxbury"]
    assert ": line 2 (only a note" in read.left_out[0]


def test_headings_and_comments_are_named():
    read = listed("Names\nVennick\n# added in May\nWitnesses:\nOxbury\n")
    assert sought(read) == ["Vennick", "Oxbury"]
    assert read.left_out == ("Not sought from terms.txt: line 3 (a comment); lines 1, 4 (a heading).",)


def test_a_date_among_a_hundred_names_costs_none_of_them():
    names = [f"Ada Ink{a}{b}" for a in "abcdefghij" for b in "abcdefghij"]
    assert listed("\n".join([*names[:4], "March 14, 1971", *names[4:]])).count == 101


STAFF = [
    ["Name", "Department", "SSN", "Supervisor", "Weight", "Label", "Shift"],
    ["Ada Inkpot", "Finance", "987-65-4320", "Mark Brown", 3, "(b)(6)", "early morning"],
    ["Bo Tarrow\nCy Ost", "Legal", "987-65-4321", "Rose Green", 12, "(b)(7)(C)", "night"],
]
IN_STAFF = ["Ada Inkpot", "987-65-4320", "Mark Brown", "Bo Tarrow", "Cy Ost", "987-65-4321", "Rose Green"]


@pytest.mark.parametrize("delimiter", [",", ";", "\t", None])
def test_every_column_of_names_or_identifiers_is_sought_and_the_others_are_named(delimiter):
    if delimiter:
        read = listed("\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in STAFF), "terms.csv")
    else:
        read = workbook(STAFF)
    assert sought(read) == IN_STAFF
    assert [source.label for _, source in read.entries] == ["(b)(6)"] * 3 + ["(b)(7)(C)"] * 4
    (sentence,) = read.left_out
    assert [number for number in range(1, 8) if f"column {number} " in sentence] == [2, 5, 7]


def test_the_parts_of_a_name_are_joined_for_each_person_of_a_row():
    read = listed("Last name,First name,Guardian first name,Guardian last name\nInkpot,Ada,Bo,Tarrow\n", "terms.csv")
    assert sought(read) == ["Ada Inkpot", "Bo Tarrow"]


def test_dates_of_birth_that_lost_their_format_are_refused_and_other_such_numbers_are_sought():
    with pytest.raises(DictionaryError, match="column 2 has counts of days"):
        listed("Name,Date of birth\nAda Inkpot,26035\n", "terms.csv")
    assert sought(listed("Name,Badge\nAda Inkpot,26035\n", "terms.csv")) == ["Ada Inkpot", "26035"]


def test_every_sheet_is_read_even_if_it_is_hidden():
    def hide(book):
        book.worksheets[1].sheet_state = "hidden"

    read = workbook([["Inkpot"]], [["Name"], ["Tarrow"]], change=hide)
    assert [str(source) for _, source in read.entries] == [
        "line 1 of sheet 1 of terms.xlsx",
        "line 2 of sheet 2 of terms.xlsx",
    ]


def test_a_cell_is_sought_as_the_spreadsheet_shows_it():
    def formatted(book):
        for row, number_format in enumerate(("000-00-0000", '"$"#,##0.00', "mm/dd/yyyy"), 1):
            book.active.cell(row, 1).number_format = number_format

    read = workbook([[12345678], [45000.5], [datetime.date(1971, 3, 14)]], change=formatted)
    found = read.find("SSN 012-34-5678 was paid $45,000.50 on March 14, 1971.")
    assert [match.source.line for match in found] == [1, 2, 3]


def test_a_workbook_with_one_far_cell_is_read():
    def far(book):
        book.active["XFD1048576"] = "Tarrow"

    assert sought(workbook([["Inkpot"]], change=far)) == ["Inkpot", "Tarrow"]


def test_a_formula_with_no_result_is_refused():
    with pytest.raises(DictionaryError, match="line 2 of sheet 1 has a formula"):
        workbook([["Inkpot"], ['=CONCAT("Tar","row")']])


@pytest.mark.parametrize("line", ["Inkpot, Ada, Bo Tarrow", "Inkpot " * 30, "***?"])
def test_what_cannot_be_read_for_sure_is_refused_by_its_line_and_not_quoted(line):
    with pytest.raises(DictionaryError, match="line 2 ") as refusal:
        listed(f"Vennick\n{line}\n")
    assert "Inkpot" not in str(refusal.value)
