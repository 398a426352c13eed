import io
import re
import stat
import threading
from pathlib import Path

from redactlint.cli import progress
from tests.cli.support import SECRET, posix_only, put, run, shell
from tests.pdfs import memo


@posix_only
def test_it_says_which_page_what_is_wrong_and_a_command_that_works():
    put("my memo's.pdf", memo(pages=2))
    text = run("check", "--policy", "foia").stdout
    assert [text.count(f"Page {page}, redaction 1\n") for page in (1, 2)] == [1, 1]
    assert "name-only-redaction (pages 1-2)" in text
    assert "Why it matters" in text
    assert "\x1b" not in text
    [command] = re.findall(r"redactlint fix .*", text)
    assert command.endswith("--policy foia")
    assert shell(command).returncode == 0
    assert Path("my memo's.fixed.pdf").exists()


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
    assert max(map(len, narrow.stdout.splitlines()[:-2])) <= 50  # Escapes for what ASCII lacks add a little.


class Terminal(io.StringIO):
    def __init__(self):
        super().__init__()
        self.counted = threading.Event()

    def isatty(self):
        return True

    def write(self, text):
        if "1 of 2 files" in text:
            self.counted.set()
        return super().write(text)


def test_slow_work_shows_a_bar_on_a_terminal_and_restores_the_cursor(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr(progress, "_DELAY_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")

    def work():
        yield True
        yield terminal.counted.wait(60)

    with progress.Progress("Checking", 2) as bar:
        assert list(bar.track(work())) == [True, True]
    assert terminal.getvalue().rfind("\x1b[?25h") > terminal.getvalue().rfind("\x1b[?25l")
