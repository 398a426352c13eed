import hashlib
import json
import os
import stat
from pathlib import Path

import pytest

import redactlint
from tests.cli.support import SECRET, posix_only, put, rules_of, run, run_json, tree
from tests.pdfs import memo, page


def passes(path):
    return not redactlint.check(path).fails(redactlint.Severity.HIGH)


@pytest.mark.parametrize(
    ("where", "output"), [([], "in/a.fixed.pdf"), (["--out", "x/B.PDF"], "x/B.PDF"), (["--out", "x"], "x/a.pdf")]
)
def test_where_the_copy_goes(where, output):
    original = put("in/a.pdf", memo()).read_bytes()
    assert run("fix", "in/a.pdf", *where).returncode == 0
    assert tree().keys() == {"in/a.pdf", output}
    assert Path("in/a.pdf").read_bytes() == original
    assert passes(output)


def test_a_release_keeps_its_tree_names_what_it_left_and_has_a_receipt():
    put("release/2024/leak.pdf", memo())
    put("release/clean.pdf", memo(box=False))
    put("release/broken.pdf", "Not a PDF.")
    put("release/notes.docx", "Not a PDF either.")
    done = run("fix", "release", "--out", "outgoing", "--policy", "foia", "--receipt", "receipt.json")
    assert done.returncode == 2
    assert tree("outgoing").keys() == {"2024/leak.pdf", "clean.pdf"}
    assert "notes.docx: not a PDF" in done.stdout
    assert "broken.pdf" in done.stderr

    text = Path("receipt.json").read_text()
    receipt = json.loads(text)
    leak, broken, _ = receipt["files"]
    assert SECRET not in text
    assert (receipt["redactlint"], receipt["policy"]["name"]) == (redactlint.__version__, "foia")
    assert leak["sha256_before"] == hashlib.sha256(tree("release")["2024/leak.pdf"]).hexdigest()
    assert leak["sha256_after"] == hashlib.sha256(tree("outgoing")["2024/leak.pdf"]).hexdigest()
    assert "text-under-box" in {repair["rule"] for repair in leak["repairs"]}
    assert (broken["status"], broken["sha256_after"], broken["output"]) == ("error", None, None)
    assert [Path(each["path"]).name for each in receipt["skipped"]] == ["notes.docx"]


def test_a_receipt_in_the_outgoing_folder_draws_a_warning():
    put("a.pdf", memo(box=False))
    assert "do not release it" in run("fix", "a.pdf", "--out", "out", "--receipt", "out/receipt.json").stderr


def test_a_dry_run_says_the_same_and_writes_nothing():
    put("a.pdf", memo())
    before = tree()
    dry_status, dry = run_json("fix", "a.pdf", "--out", "out", "--dry-run")
    assert tree() == before
    assert not Path("out").exists()
    status, real = run_json("fix", "a.pdf", "--out", "out")
    assert real["files"][0]["repairs"]
    assert (dry_status, dry["files"][0]) == (status, real["files"][0] | {"output": None})
    assert "sha256" not in json.dumps(real)


def test_what_the_policy_does_not_repair_remains_with_its_reason():
    put("a.pdf", memo())
    status, report = run_json("fix", "a.pdf", "--policy", "preserve-layout")
    [entry] = report["files"]
    assert status == 1
    assert "redaction-width" in rules_of(entry)
    assert "text-under-box" not in rules_of(entry)
    assert all(finding["reason"] for finding in entry["findings"] if not finding["fixable"])


@posix_only
def test_in_place_keeps_permissions_and_links_and_leaves_clean_files_untouched():
    leak, clean = put("store/leak.pdf", memo()), put("in/clean.pdf", page(""))
    leak.chmod(0o640)
    os.symlink("../store/leak.pdf", "in/link.pdf")
    inode = clean.stat().st_ino
    assert run("fix", "in", "store", "--in-place").returncode == 0
    assert passes(leak)
    assert stat.S_IMODE(leak.stat().st_mode) == 0o640
    assert Path("in/link.pdf").is_symlink()
    assert clean.stat().st_ino == inode
    assert tree().keys() == {"store/leak.pdf", "in/clean.pdf", "in/link.pdf"}


@posix_only
def test_the_copy_of_a_private_file_is_private():
    put("a.pdf", memo()).chmod(0o600)
    run("fix", "a.pdf")
    assert stat.S_IMODE(Path("a.fixed.pdf").stat().st_mode) == 0o600


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a/x.pdf b/x.pdf --out out", "would both be written to"),
        ("a b --out out", "would both be written to"),
        ("a/x.pdf b/x.pdf --out one.pdf", "names one file"),
        ("a/x.pdf --out a", "use --in-place"),
        ("a/x.pdf --out b/../a/x.pdf", "use --in-place"),
        ("b", "would replace the input"),
        ("a --out a/sub", "would replace the input"),
    ],
)
def test_outputs_never_collide_or_replace_an_input(words, message):
    for name in ("a/x.pdf", "a/sub/x.pdf", "b/x.pdf", "b/x.fixed.pdf"):
        put(name, memo())
    before = tree()
    done = run("fix", *words.split())
    assert done.returncode == 2
    assert message in done.stderr
    assert tree() == before
