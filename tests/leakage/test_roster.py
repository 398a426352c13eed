import pickle
import subprocess
import sys

import openpyxl
import pytest

from redactlint import load_policy
from redactlint.errors import DictionaryError
from redactlint.leakage.dictionaries import BUILT_IN, resolve
from redactlint.leakage.roster import parse_roster
from redactlint.leakage.roster.names import Name

PEOPLE = {"Zoë Quillon": 1, "José Marrowby": 1}


def read(text, encoding="utf-8"):
    return {name.full: weight for name, weight in parse_roster(text.encode(encoding))}


@pytest.mark.parametrize(
    "text",
    [
        "Zoë Quillon\nJosé Marrowby",
        "# Third floor\n\n  Zoë\xa0 Quillon \r\n\r\nJose\u0301 Marrowby\r\n",
        "```\nName\nZoë Quillon\n<b>José</b>&nbsp;Marrowby\n```\n",
        "Quillon, Zoë\nMarrowby, José\n",
        "Name\nQuillon, Zoë\nMarrowby, José\n",
        'Id,Name,Office\n7,"Quillon, Zoë",A\n8,"Marrowby, José",B\n',
        "Staff;;\n;;\nOffice;Full name;Phone\nA;Quillon, Zoë;555\n;;\nB;Marrowby, José;556\n",
        "sep=|\nLast Name|First Name\nQuillon|Zoë\nMarrowby|José\n",
        "#\tfirst_name\tsurname\n1\tZoë\tQuillon\n#\tfirst_name\tsurname\n2\tJosé\tMarrowby\n",
        "Vorname;Name\nZoë;Quillon\nJosé;Marrowby\n",
        "Employee,Name\n1041,Zoë Quillon\n1042,José Marrowby\nTotal,\n",
        ",Zoë Quillon,\n,José Marrowby,\n",
    ],
)
def test_layouts(text):
    assert read(text) == PEOPLE


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman"])
def test_encodings(encoding):
    assert read("Zoë Quillon\nJosé Marrowby\n", encoding) == PEOPLE


@pytest.mark.parametrize(
    "text",
    [
        "Quillon,1200\nOxbury,0.5\n",
        'name,count\nQuillon,"1,200"\nOxbury,50%\nTotal,1200.5\n',
        "name;weight\nQuillon;1.200\nOxbury;0,5\n",
        "Staff in May\nQuillon\t1 000\nOxbury\t5e-1\nQuillon\t200\n",
    ],
)
def test_weights(text):
    assert read(text) == {"Quillon": 1200, "Oxbury": 0.5}


def test_an_entry_that_is_also_a_heading_loses_nobody():
    assert set(read("Oxbury\nPerson\nQuillon\n")) == {"Oxbury", "Person", "Quillon"}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no entries"),
        (b"name,weight\n", "no entries"),
        (b"Tam Quillon,Finance\n", "line 1 has several columns"),
        (b"Tam Quillon, Finance\n", "line 1 has several columns"),
        (b"Office,Weight\nQuillon,3\n", "line 1 has several columns"),
        (b"name,office\nQuillon,Tam,A\n", "line 2 has more cells"),
        (b"name,full name\nQuillon,Quillon\n", "line 1 heads two columns"),
        (b"name,weight\nOxbury,1\nQuillon,many\n", "line 3 has a weight that is no number"),
        (b"name,weight\nQuillon,-1\n", "line 2 has a weight that is zero, negative"),
        (b"name;weight\nQuillon;1.234\n", "line 2 .* decimals or for thousands"),
        (b"name;weight\nOxbury;1.5\nQuillon;1,5\n", "line 3 .* another decimal mark"),
        (b'Oxbury\n"Quillon\nTarn\n', "line 2 opens a quotation mark"),
        (b"Quillon " * 40, "line 1 is longer"),
        ("Quillon\nПримеров\n".encode("cp1251"), "line 2 is not UTF-8"),  # noqa: RUF001
        ("Zoë Quillon".encode().decode("cp1252").encode(), "line 1 has accents garbled"),
        (b"PK\x03\x04Quillon", "workbook"),
    ],
)
def test_errors_give_the_cause_and_no_entry(tmp_path, data, cause):
    (tmp_path / "staff.csv").write_bytes(data)
    with pytest.raises(DictionaryError, match=cause) as caught:
        resolve("staff.csv", tmp_path)
    assert "Quillon" not in str(caught.value)


def test_a_weight_that_is_not_given_is_the_median_in_a_workbook_as_in_text(tmp_path):
    rows = [("Name", "Weight"), ("Oxbury", 1), ("Plinth", 3), ("Quillon", None), ("Tarn", "n/a"), ("Wick", 50)]
    (tmp_path / "staff.csv").write_text("".join(f"{name},{weight or ''}\n" for name, weight in rows))
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "staff.xlsx")
    for name in ("staff.csv", "staff.xlsx"):
        assert [entry.weight for entry in resolve(name, tmp_path).entries] == [1, 3, 3, 3, 50]
    book.create_sheet().append(["Name"])
    book.save(tmp_path / "staff.xlsx")
    with pytest.raises(DictionaryError, match="2 sheets"):
        resolve("staff.xlsx", tmp_path)


def test_spellings():
    assert Name.parse("MCTARN, TAM LEE").spellings()[1:] == ("Tam McTarn", "McTarn", "Tam", "T. McTarn", "McTarn, Tam")
    assert Name.parse("Dr. Tam van der Plinth, Jr.")[1:] == ("Tam", "van der Plinth")


def test_a_list_travels_without_its_file_and_shows_no_entry(tmp_path):
    (tmp_path / "staff.txt").write_text("Tam Quillon\n")
    source = resolve("staff.txt", tmp_path)
    (tmp_path / "staff.txt").write_text("Tam Oxbury\n")
    copy = pickle.loads(pickle.dumps(source))
    assert (copy, hash(copy), copy.entries) == (source, hash(source), source.entries)
    assert (source.name, source.built_in) == ("staff.txt", False)
    assert source != resolve("staff.txt", tmp_path)
    assert "Quillon" not in repr(source)


def test_a_typo_gets_the_nearest_name(tmp_path):
    with pytest.raises(DictionaryError, match="did you mean 'surnames'"):
        resolve("surname", tmp_path)


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(DictionaryError, match="cannot be read"):
        resolve(".", tmp_path)


def test_naming_a_dictionary_loads_nothing_heavy():
    code = (
        "import sys, pathlib, redactlint.leakage.font_estimate, redactlint.leakage.dictionaries as d;"
        f"[d.resolve(name, pathlib.Path()) for name in {BUILT_IN}];"
        "print(sorted({'numpy', 'fontTools'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_a_line_that_gives_no_name_is_named_by_its_number(tmp_path):
    (tmp_path / "staff.txt").write_text("Zoë Quillon\n# Third floor\nJosé Marrowby\n", encoding="utf-8")
    (tmp_path / "policy.yaml").write_text("dictionaries: [staff.txt]")
    (sentence,) = load_policy(tmp_path / "policy.yaml").left_out
    assert "line 2" in sentence
    assert "Third" not in sentence
