import io
import re
import stat
import sys
import threading
from pathlib import Path

import pytest

import redactlint
from redactlint import Finding, Leakage, Severity, load_policy
from redactlint.batch.runner import Runner
from redactlint.batch.tasks import Task
from redactlint.cli import progress
from redactlint.report import odds
from redactlint.report.advice import quoted
from tests.cli.support import SECRET, posix_only, put, run, shell, tree
from tests.pdfs import OPENING, black, body, document, memo, saved, spot, text
from tests.readers import words


@posix_only
def test_it_says_which_page_what_is_wrong_and_a_command_that_works():
    put("my memo's.pdf", memo(pages=2))
    text = run("check", "--policy", "foia").stdout
    assert text.count("Pages 1-2, 2 redactions\n") == text.count("can be copied") == 1
    assert "name-only-redaction (pages 1-2)" in text
    assert "Why it matters" in text
    assert "\x1b" not in text
    [command] = re.findall(r"redactlint fix .*", text)
    assert command.endswith("--policy foia")
    assert shell(command).returncode == 0
    assert tree(f"../{Path.cwd().name}-fixed").keys() == tree().keys()


@pytest.fixture
def release():
    clean = document(text(OPENING))
    clean.docinfo["/Author"] = "The clerk"
    put("in/a clean.pdf", saved(clean))
    put("in/b width.pdf", memo(removed=True, pages=2))
    put("in/c text.pdf", memo(pages=3))


@pytest.mark.usefixtures("release")
def test_many_files_get_a_line_each_worst_first_and_like_entries_are_summed():
    lines = run("check", "in").stdout.splitlines()
    assert lines[:3] == [
        "critical  in/c text.pdf: 3 redactions found; 3 can be read",
        "high      in/b width.pdf: 2 redactions found; 2 hinted at",
        "ok        in/a clean.pdf: no redactions found; 1 low",
    ]
    assert [line.split(",")[0] for line in lines[3:-2] if line[:1].isalpha()] == [
        "Can be read outright",
        "Hinted at",
        "What to do",
    ]
    said = "\n".join(lines)
    assert re.findall(r"\[(.*)\]", said) == ["text-under-box", "redaction-width"]
    assert re.search(
        r"b width.pdf: 2 redactions on pages 1-2; at worst, someone with a shortlist .* most of the time", said
    )
    assert "bits" not in said
    assert all(word in run("check", "in", "--verbose").stdout for word in ("bits", "hidden-data", "name-only"))


@posix_only
@pytest.mark.usefixtures("release")
@pytest.mark.parametrize("paths", ["in/", "in/*.pdf"])
def test_the_one_command_writes_beside_the_folder_and_over_nothing(paths):
    put("in-fixed/earlier.pdf", "")
    before = tree("in")
    [command] = re.findall(r"redactlint .*", run("check", paths).stdout)
    assert shell(command).returncode == 0
    assert (tree("in"), tree("in-fixed-2").keys() >= {"b width.pdf", "c text.pdf"}) == (before, True)


@pytest.mark.usefixtures("release")
def test_mended_leaks_are_told_from_tidying():
    said = run("fix", "in", "--out", "out", "--policy", "foia").stdout
    assert "c text.pdf: repaired (3 leaks)" in said
    assert "a clean.pdf: only tidied" in said
    assert "Repaired 2 of 3 files, and only tidied 1." in said


def test_commands_are_quoted_for_both_windows_shells():
    assert quoted(["fix", "R&D (new)", "a,b;c", "in\\a.pdf"], windows=True) == {"": 'fix "R&D (new)" "a,b;c" in\\a.pdf'}
    assert quoted(["$5 o'er", "%TEMP%"], windows=True) == {
        "cmd": '''"$5 o'er" ""^%"TEMP"^%""''',
        "PowerShell": "'$5 o''er' '%TEMP%'",
    }


def test_fix_says_what_it_did_and_what_the_policy_withheld():
    put("a.pdf", memo())
    assert re.search(r"\d\.\d bits leaked before, \d\.\d after", " ".join(run("fix", "a.pdf").stdout.split()))
    withheld = " ".join(run("fix", "a.pdf", "--policy", "preserve-layout").stdout.split())
    assert re.search(r"Not repaired by fix .*redaction-width \(page 1\): the policy", withheld)


def test_a_dry_run_never_says_that_the_input_passed():
    put("a.pdf", memo())
    text = run("fix", "a.pdf", "--dry-run").stdout
    assert "Would pass" in text
    assert not re.search("Passed|  fixed  |written", text)


@posix_only
def test_reveal_shows_the_hidden_text_and_keeps_a_saved_report_private():
    put("a.pdf", memo())
    done = run("check", "--reveal", "--output", "report.txt")
    assert SECRET in Path("report.txt").read_text(encoding="utf-8")
    assert SECRET not in done.stdout + done.stderr
    assert stat.S_IMODE(Path("report.txt").stat().st_mode) == 0o600


def test_colour_narrow_terminals_and_legacy_encodings():
    put("é.pdf", memo())
    terminal = {"FORCE_COLOR": "1", "TERM": "xterm"}
    colour = re.compile(r"\x1b\[(\d+;)*3\dm")
    assert colour.search(run("check", env=terminal).stdout)
    assert not colour.search(run("check", env=terminal | {"NO_COLOR": "1"}).stdout)
    narrow = run("check", env={"COLUMNS": "40", "PYTHONIOENCODING": "ascii"})
    assert narrow.returncode == 1
    prose = [line for line in narrow.stdout.splitlines()[:-1] if ".pdf" not in line and "redactlint" not in line]
    assert max(map(len, prose)) <= 50  # Escapes for what ASCII lacks add a little.


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.counted = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if "3 pages, 1 of 2 files" in text:
            self.counted.set()
        return super().write(text)


def test_slow_work_shows_a_bar_on_a_terminal_and_restores_the_cursor(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")

    def work():
        yield runner.check(Task(memo(pages=3), "a.pdf", load_policy()), files=2).error is None
        yield terminal.counted.wait(60)

    with Runner(1) as runner, progress.Progress("Checking", 2, runner.tally) as bar:
        assert list(bar.track(work())) == [True, True]
    assert terminal.getvalue().rfind("\x1b[?25h") > terminal.getvalue().rfind("\x1b[?25l")


def test_pages_are_counted_while_their_file_is_in_hand():
    heard = []
    task = Task(memo(pages=3), "a.pdf", load_policy())
    with Runner(1) as runner:
        runner.call(task.check, task.policy.limits, heard.append)
    assert heard == [3, 3, 3]


def flat(text):
    return " ".join(text.split())


def test_the_worst_finding_leads_and_a_box_has_one_entry():
    pdf = document(body() + black(spot()))
    pdf.docinfo["/Author"] = "The clerk"
    put("a.pdf", saved(pdf))
    said = run("check", "a.pdf").stdout
    assert re.findall(r"^    (critical|high|medium|low) ", said, re.MULTILINE) == ["critical", "low"]
    assert "[text-under-box, redaction-width, redaction-rectangle" in flat(said)
    assert "text is gone" not in said


@pytest.mark.parametrize("paths", [["a.pdf"], ["a.pdf", "b.pdf"]])
def test_a_sound_box_says_first_that_the_text_is_gone(paths):
    put("a.pdf", memo(removed=True))
    put("b.pdf", saved(document(text(OPENING))))
    assert re.search(r"\n    high +The text is gone, and only its width remains\.", run("check", *paths).stdout)


@pytest.mark.parametrize(
    "policy", ["rules: {text-under-box: off}", "waivers: [{path: a.pdf, rule: text-under-box, reason: Known}]"]
)
def test_it_does_not_say_so_of_text_that_was_waived_or_not_sought(policy):
    put("a.pdf", memo())
    said = run("check", "a.pdf", "--policy", put("p.yaml", policy)).stdout
    assert ("redaction-width" in said, "text is gone" in said) == (True, False)


@pytest.mark.parametrize("bits", [1.0, 3.9, 4.0, 6.5, 6.9, 7.0, 8.9, 13.0])
@pytest.mark.parametrize("probability", [0.0001, 0.3, 0.7, 0.8, 1.0])
def test_the_odds_say_most_of_the_time_or_more_just_when_the_severity_is_high(bits, probability):
    score = round(min(8.9, max(bits, 8.9 * probability)), 1)
    leakage = Leakage("surnames", "unadjusted", bits, probability, 10)
    finding = Finding("redaction-width", Severity.of(score), "", score=score, leakage=leakage)
    assert bool(re.search("most of the time|nearly always", odds.in_full(finding))) == (
        finding.severity is Severity.HIGH
    )


def test_a_capped_severity_quotes_no_odds():
    finding = Finding(
        "redaction-width", Severity.MEDIUM, "", score=6.9, leakage=Leakage("surnames", "raster", 8.5, 0.1, 10)
    )
    assert odds.in_brief(finding).endswith("so it counts as medium")


@pytest.mark.usefixtures("release")
def test_quiet_prints_only_what_fails():
    said = run("check", "in", "--quiet", "--fail-on", "critical").stdout
    assert [name in said for name in ("c text.pdf", "b width.pdf", "a clean.pdf")] == [True, False, False]
    passed = run("check", "in/a clean.pdf", "--quiet")
    assert (passed.returncode, passed.stdout, passed.stderr) == (0, "", "")
    listed = run("check", "in/a clean.pdf", "--quiet", "--withhold", put("t.txt", "Names\nOxbury"))
    assert (listed.stdout, "line 1 (a heading)" in listed.stderr) == ("", True)


@posix_only
def test_under_a_hook_the_suggested_commands_unblock_the_commit():
    put("docs/my memo.pdf", memo())
    put(".git-hook", f'#!/bin/sh\nexec "{sys.executable}" -m redactlint check docs\n').chmod(0o755)
    assert shell("git init -q . && mv .git-hook .git/hooks/pre-commit && git add docs").returncode == 0
    commit = "git -c user.name=Clerk -c user.email=clerk@example.org commit -qm Add"
    blocked = shell(commit)
    commands = re.findall(r"^    ((?:redactlint|git) .*)", blocked.stderr, re.MULTILINE)
    assert (
        blocked.returncode,
        shell("\n".join([*commands, commit, "git show HEAD:'docs/my memo.pdf' > c.pdf"])).returncode,
    ) == (1, 0)
    assert SECRET not in words(Path("c.pdf").read_bytes())


def test_a_policy_can_name_its_baseline():
    put("docs/a.pdf", memo())
    put(".redactlint.yaml", "baseline: known.json")
    assert "cannot read the baseline" in run("check").stderr
    assert run("check", "--write-baseline", "known.json").returncode == 0
    assert (run("check", cwd="docs").returncode, redactlint.check("docs/a.pdf").findings) == (0, ())
    put("docs/b.pdf", memo())
    assert run("check").returncode == 1


@pytest.mark.parametrize(
    ("path", "warned"),
    [("old/a.pdf", False), ("**/a*.pdf", False), ("old", False), ("olde/a.pdf", True), ("**/c*.pdf", True)],
)
def test_a_waiver_that_matches_no_file_is_warned_of_even_if_only_some_files_are_checked(path, warned):
    put("old/a.pdf", memo())
    put("b.pdf", memo(box=False))
    put(".redactlint.yaml", f"waivers: [{{path: '{path}', reason: Known}}]")
    assert ("which matches no file" in run("check", "b.pdf").stderr) == warned
