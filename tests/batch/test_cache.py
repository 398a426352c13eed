"""The cache of files that passed: it saves the work, changes no report, and never outlives a change."""

import hashlib
import os
import subprocess
from pathlib import Path

import pikepdf
import pytest

from redactlint.batch.cache import folder
from redactlint.batch.runner import Runner
from redactlint.cli import main
from tests import pdfs
from tests.cli.support import COMMAND, SECRET, declare_plugin, posix_only, put, run, shell


def with_low_findings():
    pdf = pdfs.document(pdfs.body() + pdfs.black((300, 300, 380, 314)) + pdfs.text("A note off the page", y=-20))
    pdf.docinfo["/Author"] = "The clerk"
    return pdfs.saved(pdf)


@pytest.fixture
def calls(monkeypatch, capsys):
    """Runs the command in this process, and gives its status, its report and how many calls it sent to workers."""
    submit, made = Runner._submit, []
    monkeypatch.setattr(Runner, "_submit", lambda *given: made.append(1) or submit(*given))

    def command(*words):
        made.clear()
        status = main([*map(str, words), "--jobs", "1"])
        return status, capsys.readouterr().out, len(made)

    return command


@pytest.mark.parametrize(
    "options", [["--format", "json"], ["--verbose"], ["--policy", "court", "--fail-on", "critical"]]
)
def test_a_second_run_opens_no_pdf_and_gives_the_same_report(calls, options):
    put("a.pdf", with_low_findings())
    first, second, uncached = calls("check", *options), calls("check", *options), calls("check", *options, "--no-cache")
    assert (first[0], "hidden-data" in first[1] or "court" in first[1], first[2]) == (0, True, 1)
    assert (second, uncached) == ((*first[:2], 0), first)


def test_a_baseline_from_remembered_reports_is_the_same(calls):
    put("a.pdf", with_low_findings())
    assert [calls("check", "--write-baseline", name)[2] for name in ("one.json", "two.json")] == [1, 0]
    assert Path("one.json").read_text() == Path("two.json").read_text()


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (pdfs.memo(), []),
        (pdfs.memo(removed=True), ["--fail-on", "critical"]),
        (b"%PDF-1.7", []),
        (pdfs.memo(box=False), ["--reveal"]),
    ],
    ids=["fails", "has a redaction", "unread", "revealed"],
)
def test_other_files_are_not_remembered(calls, data, options):
    put("a.pdf", data)
    assert calls("check", *options)[2] == calls("check", *options)[2] > 0


def test_files_are_still_compared_and_only_an_unrelated_one_is_not_read_again(calls):
    put("plain.pdf", pdfs.memo(box=False))
    put("other.pdf", pdfs.page(pdfs.text("The tide tables for the spring.")))
    assert calls("check")[0] == 0
    put("redacted.pdf", pdfs.memo(removed=True))
    first, second = calls("check", "--format", "json"), calls("check", "--format", "json")
    assert ("inconsistent-redaction" in first[1], second) == (True, (*first[:2], first[2] - 1))
    assert calls("check", "--format", "json", "--no-cache")[1] == first[1]


CHANGES = {
    "the file, at the same size and time": lambda: put("a.pdf", Path("a.pdf").read_bytes().replace(b"clerk", b"Oxlea")),
    "the list": lambda: put("terms.txt", SECRET),
    "the policy": lambda: put("policy.yaml", "withhold: terms.txt\nfail-on: low"),
    "a rule's option": lambda: put("policy.yaml", "withhold: terms.txt\nrules: {hidden-text: {any-word: true}}"),
    "the file's name": lambda: Path("a.pdf").rename("Oxlea.pdf"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_pass_does_not_outlive_a_change(change):
    status = put("a.pdf", with_low_findings()).stat()
    put("terms.txt", "Oxlea")
    assert run("check", "--policy", put("policy.yaml", "withhold: terms.txt")).returncode == 0
    changed = CHANGES[change]()
    os.utime(changed, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert run("check", "--policy", "policy.yaml").returncode == 1


def test_a_pass_with_a_password_is_none_without_it():
    put("a.pdf", pdfs.saved(pdfs.document(pdfs.body()), encryption=pikepdf.Encryption(user="open", owner="open")))
    assert [run("check", *options).returncode for options in (["--password-file", put("p.txt", "open")], [])] == [0, 2]


PLUGIN = """
from redactlint import Finding, Severity
from redactlint.checks.base import Rule, RuleDoc

class House(Rule):
    name, default_severity, doc = "house", "high", RuleDoc(*"abcdef")
    def check_document(self, document):
        return [Finding(self.name, Severity.HIGH, "No.")][:{}]
"""


def test_a_pass_does_not_outlive_a_change_to_a_plugin_or_a_library(tmp_path, own_cache):
    put("in/a.pdf", pdfs.memo(box=False))
    site = declare_plugin(tmp_path / "site", "house:House")
    environment = {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    put(site / "house.py", PLUGIN.format(0))
    assert run("check", "in", env=environment).returncode == 0
    entries = len(os.listdir(own_cache))
    (site / "library-2.0.dist-info").mkdir()
    assert (run("check", "in", env=environment).returncode, len(os.listdir(own_cache))) == (0, entries + 1)
    put(site / "house.py", PLUGIN.format(1))
    assert run("check", "in", env=environment).returncode == 1


def test_it_holds_no_text_and_no_plain_digest_and_damage_is_only_a_miss(calls, own_cache):
    data = put("a.pdf", with_low_findings()).read_bytes()
    first = calls("check", "--format", "json")
    (entry,) = (path for path in own_cache.iterdir() if path.name != "secret")
    stored = entry.read_bytes()
    plain = (b"hidden", b"clerk", hashlib.sha256(data).digest(), hashlib.sha256(data).hexdigest().encode())
    assert not [each for each in plain if each in stored + entry.name.encode()]
    for damaged in (b"", stored[:-1], stored[:-1] + bytes([stored[-1] ^ 1]), stored + b"x"):
        entry.write_bytes(damaged)
        assert calls("check", "--format", "json") == first
    (own_cache / "secret").write_bytes(b"damaged")
    assert [calls("check", "--format", "json")[2] for _ in range(2)] == [1, 0]


def test_it_is_bounded_and_deletes_only_its_own_oldest_entries(own_cache, monkeypatch):
    monkeypatch.setattr(folder, "MOST_ENTRIES", 5)
    put(own_cache / "notes.txt", "Not ours")
    cache = folder.CacheFolder(own_cache)
    for number in range(6):
        cache.put(b"%d" % number, b"value")
    for path in own_cache.iterdir():
        os.utime(path, (0, 0))
    assert cache.get(b"0") == b"value"
    cache.prune()
    assert (cache.get(b"0"), len(os.listdir(own_cache)), (own_cache / "notes.txt").exists()) == (b"value", 4 + 2, True)


def test_runs_at_the_same_time_agree():
    for number in range(6):
        put(f"{number}.pdf", pdfs.page(pdfs.text(f"Sheet {number}")))
    command = [*COMMAND, "check", "--jobs", "1"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) for _ in range(3)]
    assert {each.communicate()[0] for each in runs} == {run("check").stdout}


@posix_only
@pytest.mark.parametrize("cause", ["inside this repository", "other users can write"])
def test_a_folder_in_which_a_pass_could_be_planted_is_not_used(cause):
    put("a.pdf", pdfs.memo(box=False))
    shell("git init -q . && mkdir cache" if "repository" in cause else "mkdir -m 777 cache")
    done = run("check", "a.pdf", env={"REDACTLINT_CACHE_DIR": "cache"})
    assert (done.returncode, cause in done.stderr, os.listdir("cache")) == (0, True, [])


@posix_only
def test_history_uses_it(calls):
    put("a.pdf", with_low_findings())
    shell("git init -q . && git add . && git -c user.name=Clerk -c user.email=clerk@example.org commit -qm Add")
    first, second = calls("history"), calls("history")
    assert (first[2], second) == (1, (*first[:2], 0))
