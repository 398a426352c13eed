"""`check` reads the PDFs in a ZIP archive."""

import io
import os
import zipfile

import pytest

import redactlint
from tests import pdfs
from tests.cli.support import put, run, run_json

LEAK, CLEAN = pdfs.memo(), pdfs.memo(box=False)


def zipped(*members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members:
            archive.writestr(name, content)
    return data.getvalue()


def test_each_pdf_is_reported_under_the_archives_path_however_deep_it_lies():
    inner = zipped(("../../c.PDF", LEAK), ("notes.txt", b"x"))
    put("in/batch.zip", zipped(("letters/a.pdf", CLEAN), ("more.zip", inner), ("__MACOSX/._a.pdf", b"x")))
    status, report = run_json("check", "in")
    names = [os.path.join("in", "batch.zip", *parts) for parts in (("letters", "a.pdf"), ("more.zip", "c.PDF"))]
    assert (status, [each["path"] for each in report["files"]]) == (1, names)
    assert [each.fails(redactlint.Severity.HIGH) for each in redactlint.check_many("in")] == [False, True]


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_a_second_member_of_the_same_name_is_read_too():
    put("batch.zip", zipped(("a.pdf", CLEAN), ("a.pdf", LEAK)))
    assert run("check", "batch.zip").returncode == 1


def encrypted():
    data = bytearray(zipped(("a.pdf", CLEAN)))
    data[data.index(b"PK\1\2") + 8] |= 1
    return bytes(data)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (zipped(("a.pdf", CLEAN))[:-30], "damaged"),
        (encrypted(), "encrypted"),
        (zipped(("a.pdf", bytes(60_000)), ("b.pdf", bytes(60_000))), "limits.archive-bytes"),
        (zipped(("a.zip", zipped(("b.zip", zipped(("c.pdf", CLEAN)))))), "limits.attachment-depth"),
    ],
    ids=["damaged", "encrypted", "large", "deep"],
)
def test_an_archive_that_cannot_be_read_in_full_is_an_error(content, said):
    put("batch.zip", content)
    done = run(
        "check", "batch.zip", "--policy", put("own.yaml", "limits: {archive-bytes: 100000, attachment-depth: 1}")
    )
    assert (done.returncode, said in done.stderr) == (2, True)


def test_fix_says_that_it_does_not_open_one():
    put("in/batch.zip", zipped(("a.pdf", LEAK)))
    assert "unpack it first" in run("fix", "in", "--out", "out").stdout
    assert "redactlint fix" not in run("check", "in").stdout


def test_a_run_with_nothing_to_read_says_what_it_skipped():
    put("in/letter.docx", b"x")
    assert "letter.docx (not a PDF)" in " ".join(run("check", "in").stdout.split())
    put("in/a.pdf", CLEAN)
    assert "letter.docx" not in run("check", "in").stdout
