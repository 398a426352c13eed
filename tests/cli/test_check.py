import io
import os
import subprocess
import sys

import pikepdf
import pytest

from tests.cli.support import COMMAND, SECRET, execute, posix_only, put, rules_of, run, run_json, tree
from tests.pdfs import memo, saved
from tests.scans import paper, scan


def test_a_clean_file_passes_without_loading_what_it_does_not_need():
    put("a.pdf", memo(box=False))
    done = execute(sys.executable, "-X", "importtime", "-m", "redactlint", "check", env={"REDACTLINT_DEBUG": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "Passed" in done.stdout
    assert "pypdfium2" in imported
    assert not imported & {"cv2", "pdfplumber", "fontTools", "distributed", "multiprocessing", "rich"}


def test_the_json_report_keeps_its_contract():
    put("a.pdf", memo(removed=True))
    status, report = run_json("check", "a.pdf")
    [entry] = report["files"]
    width = next(finding for finding in entry["findings"] if finding["rule"] == "redaction-width")
    assert (status, report["version"]) == (1, 1)
    assert entry.items() >= {"path": "a.pdf", "status": "ok", "error": None, "pages": 1}.items()
    assert width.keys() >= {"rule", "severity", "score", "page", "bbox", "message", "fixable", "leakage"}
    assert not width.keys() & {"hidden", "context"}
    assert width["leakage"].keys() == {"dictionary", "scheme", "bits", "guess_probability", "candidates_at_most"}
    assert all(edge % 6 == 0 for edge in width["bbox"])


def test_each_bad_file_gets_one_line_and_the_rest_are_done():
    put("empty.pdf", "")
    put("words.pdf", "Not a PDF at all.")
    put("lfs.pdf", f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 100\n")
    put("leak.pdf", memo())
    before = tree()
    done = run("check", "empty.pdf", "words.pdf", "lfs.pdf", "gone.pdf", "leak.pdf")
    assert done.returncode == 2
    assert [line.split(": ")[1] for line in done.stderr.splitlines()] == [
        "empty.pdf",
        "words.pdf",
        "lfs.pdf",
        "gone.pdf",
    ]
    assert "text-under-box" in done.stdout
    assert tree() == before


def test_select_ignore_and_fail_on_override_the_policy():
    put(".redactlint.yaml", "rules: {text-under-box: {enabled: false, severity: medium}}")
    put("a.pdf", memo())
    choice = ["--select", "text-under-box,redaction-width", "--ignore", "redaction-width"]
    status, report = run_json("check", *choice)
    assert (status, rules_of(report["files"][0])) == (0, {"text-under-box"})
    assert run("check", *choice, "--fail-on", "medium").returncode == 1


def test_selecting_hidden_graphics_tests_a_cropped_picture_in_a_file_with_no_redaction():
    put("a.pdf", scan(paper(), under="0 0 612 650 re W n "))
    assert rules_of(run_json("check")[1]["files"][0]) == set()
    assert rules_of(run_json("check", "--select", "hidden-graphics")[1]["files"][0]) == {"hidden-graphics"}


def test_dictionary_replaces_the_policys_own():
    put("staff.txt", f"{SECRET}\nInkpot\nBlotter\n")
    put("a.pdf", memo(removed=True))
    _, report = run_json("check", "--dictionary", "staff.txt")
    assert {each["leakage"]["dictionary"] for each in report["files"][0]["findings"] if each["leakage"]} == {
        "staff.txt"
    }


def test_a_password_file_opens_an_encrypted_pdf():
    with pikepdf.open(io.BytesIO(memo())) as pdf:
        pdf.save("a.pdf", encryption=pikepdf.Encryption(user="open sesame ", owner="other"))
    put("password.txt", "open sesame \r\n".encode("utf-8-sig"))
    locked = run("check", "a.pdf")
    assert locked.returncode == 2
    assert "password" in locked.stderr
    assert run("check", "a.pdf", "--password-file", "password.txt").returncode == 1


@pytest.mark.parametrize(("revision", "password"), [(3, "sésame"), (4, "sésame"), (4, "€ café"), (6, "sésame ключ")])
def test_a_password_beyond_ascii_and_a_file_that_needs_none(revision, password):
    for name, user in (("in/a.pdf", password), ("in/owner only.pdf", "")):
        encryption = pikepdf.Encryption(user=user, owner="other", R=revision, aes=revision > 3, metadata=revision > 3)
        put(name, saved(pikepdf.open(io.BytesIO(memo())), encryption=encryption))
    done = run("fix", "in", "--out", "out", "--password-file", put("password.txt", password))
    assert (done.returncode, done.stderr) == (0, "")
    assert "Repaired 2 of 2" in done.stdout
    assert "password is wrong" in run("check", "out/a.pdf", "--password-file", put("wrong.txt", "sesame")).stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("check --select text-under-bx", "did you mean 'text-under-box'?"),
        ("check --policy strcit", "did you mean 'strict'?"),
        ("check --reveal --format json", "--reveal works only with --format text"),
        ("check --jobs 0", "1 or more"),
        ("check --baseline gone.json", "cannot read the baseline"),
        ("check --password-file gone", "cannot read the password file"),
        ("check --output a.pdf", "would not be a PDF"),
        ("check scan --output scan", "would replace scan"),
        ("check --output r.json --write-baseline r.json", "name the same file"),
        ("check --output scan/report.txt", "cannot write scan/report.txt"),
        ("fix a.pdf --in-place --receipt scan/receipt.json", "cannot write scan/receipt.json"),
        ("fix a.pdf --in-place --out b.pdf", "not allowed with"),
        ("fix a.pdf --dry-run --receipt r.json", "cannot go with --dry-run"),
        ("fix", "required: PATH"),
        ("rules hiden-text", "did you mean 'hidden-text'?"),
        ("chek", "invalid choice"),
    ],
)
def test_bad_usage_gets_one_line_and_changes_nothing(words, message):
    put("a.pdf", memo())
    put("scan", memo())
    before = tree()
    done = run(*words.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert tree() == before


def test_paths_may_follow_options_or_start_with_a_hyphen():
    for name in ("a.pdf", "b.pdf", "-c.pdf"):
        put(name, memo(box=False))
    assert "Checked 2 files" in run("check", "a.pdf", "--jobs", "1", "b.pdf").stdout
    assert "Checked 1 file" in run("check", "--", "-c.pdf").stdout


def test_an_empty_folder_is_not_called_a_pass():
    done = run("check")
    assert done.returncode == 0
    assert "no PDF" in done.stdout


@posix_only
def test_a_closed_pipe_ends_the_run_quietly():
    put("a.pdf", memo())
    read, write = os.pipe()
    os.close(read)
    done = subprocess.run([*COMMAND, "check"], stdout=write, stderr=subprocess.PIPE)
    os.close(write)
    assert (done.returncode, done.stderr) == (2, b"")


@posix_only
def test_standard_input_may_be_closed():
    put("a.pdf", memo(box=False))
    assert run("check", preexec_fn=lambda: os.close(0)).returncode == 0


def test_a_plain_page_loads_neither_numpy_nor_opencv():
    code = (
        "import sys, pathlib, redactlint, redactlint.engine as engine;"
        "report = engine.check_file(engine.Job(pathlib.Path('a.pdf'), 'a.pdf', redactlint.load_policy()));"
        "print(report.status, sorted({'numpy', 'cv2'} & set(sys.modules)))"
    )
    put("a.pdf", memo(box=False))
    assert execute(sys.executable, "-c", code).stdout == "ok []\n"
