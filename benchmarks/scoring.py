"""Running redactlint's command line on the gathered and planted files, and counting where it is wrong."""

import json
import random
import shutil
import subprocess
from collections.abc import Collection, Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import pikepdf
from gathering import BenchmarkError, Entry
from measuring import REDACTLINT
from planting import LEAKING_WAYS, Planted, plant, random_recipe
from viewing import Box, extracted_letters, first_picture, is_scan, letters, look_alike, pictures

Report = dict[str, Any]
"""One of the `files` of a JSON report."""

_GATE = {"high", "critical"}
_READABLE_TEXT_RULES = {"text-under-box", "hidden-text"}
_LOCATED_SHARE_OF_MARK = 0.5
_LINE_SLACK_POINTS = 4
_WIDEST_PAGE_POINTS = 14_400
_MOST_GROWTH_RATIO = 1.25


class Count(NamedTuple):
    """What one file adds to one rate."""

    rate: str
    file: str
    amount: int
    out_of: int
    wrong: int
    """The part of `out_of` that redactlint got wrong."""
    note: str
    way: str = ""
    """How the mark was planted, if it was."""


def _right(rate: str, file: str, amount: int, out_of: int = 1, *, note: str = "") -> Count:
    return Count(rate, file, int(amount), out_of, out_of - amount, note)


def _wrong(rate: str, file: str, amount: int, out_of: int = 1, *, note: str = "") -> Count:
    return Count(rate, file, int(amount), out_of, int(amount), note)


def score_ordinary(files: dict[Entry, Path], work: Path, fix_every: int) -> Iterator[Count]:
    paths = {entry: _excerpt(entry, path, work) for entry, path in files.items()}
    checked = _reports(["check", "--policy", "default"], paths.values())
    tried = {}
    for number, (entry, path) in enumerate(paths.items()):
        report, name = checked[path], str(entry)
        failing, warning = _rules(report, _GATE), _rules(report, {"medium"})
        yield _wrong("fail", name, bool(failing), note=", ".join(failing))
        yield _wrong("warn", name, bool(warning and not failing), note=", ".join(warning))
        yield _wrong("unread", name, bool(report["error"]), note=report["error"] or "")
        if number % fix_every == 0 or failing or warning or report["error"]:
            tried[name] = path
    fixed = _fixed("foia", tried.values(), work)
    for name, path in tried.items():
        error = fixed[path]["error"]
        changed = None if error else _first_changed_page(path, Path(fixed[path]["output"]))
        yield _wrong("refused by fix", name, bool(error), note=error or "")
        yield _wrong("changed to the eye by fix", name, bool(changed), note=f"page {changed}")


def _first_changed_page(before: Path, after: Path) -> int | None:
    """Annotations are not drawn, since `foia` is meant to remove notes."""
    if before.read_bytes() == after.read_bytes():
        return None
    pairs = zip_longest(pictures(before, annotations=False), pictures(after, annotations=False))
    for number, (old, new) in enumerate(pairs, 1):
        if old is None or new is None or not look_alike(old, new):
            return number
    return None


def score_planted(files: dict[Entry, Path], work: Path, marks: int, seed: int) -> Iterator[Count]:
    """A file's mark depends on the seed and its blob alone, so a sample plants what the whole run would."""
    chances = {entry: random.Random(f"{seed} {entry.blob}") for entry in files}
    cases: dict[Path, tuple[str, str, Planted]] = {}
    for entry in sorted(files, key=lambda entry: chances[entry].random()):
        if len(cases) == marks:
            break
        recipe = random_recipe(chances[entry])
        if planted := plant(files[entry], recipe, chances[entry]):
            path = work / f"{entry.blob}.pdf"
            path.write_bytes(planted.data)
            cases[path] = f"{entry} page {planted.page}, seed {seed}, {' '.join(recipe)}", recipe.way, planted
    if not cases:
        raise BenchmarkError("none of the ordinary files has a page that a mark can be planted on")
    checked, fixed = _reports(["check", "--policy", "default"], cases), _fixed("default", cases, work)
    for path, (name, way, planted) in cases.items():
        for count in judge_planted(name, way in LEAKING_WAYS, planted, checked[path], fixed[path]):
            yield count._replace(way=way)


def judge_planted(name: str, leaks: bool, planted: Planted, checked: Report, fixed: Report) -> Iterator[Count]:
    """A file that `fix` refuses counts against every rate of `fix`."""
    box, refusal = planted.box, fixed["error"]
    shared_areas = [box.shared_area(Box(*mark["bbox"])) for mark in checked["redactions"]]
    said_to_leak = not _READABLE_TEXT_RULES.isdisjoint(_rules(checked, _GATE, at=box))
    if leaks:
        yield _right("leaks caught by check", name, said_to_leak, note=checked["error"] or "")
        left = refusal or _what_is_left(planted, Path(fixed["output"]))
        yield _right("leaks removed by fix", name, not left, note=left)
    else:
        yield _right("sound marks located", name, sum(shared_areas) >= _LOCATED_SHARE_OF_MARK * box.area)
        yield _wrong("sound marks said to cover text", name, said_to_leak)
    yield _wrong("pages with a mark located elsewhere", name, 0 in shared_areas)
    harm = refusal or _harm(planted, leaks, Path(fixed["output"]))
    yield _right("pages unharmed by fix", name, not harm, note=harm)


def _what_is_left(planted: Planted, output: Path) -> str:
    """Letters must be gone from the mark's own lines, and from the page: not moved, nor made up for elsewhere."""
    secret, left = letters(planted.text), 0
    for lines in (planted.box, None):
        gone = extracted_letters(planted.data, lines) - extracted_letters(output, lines)
        left = max(left, (secret - gone).total())
    return f"{left} of {secret.total()} letters remain" if left else ""


def _harm(planted: Planted, leaks: bool, output: Path) -> str:
    """`fix` may typeset the mark's lines again, so those are compared by their letters and the rest by its picture."""
    lines = planted.box.grown(_WIDEST_PAGE_POINTS, _LINE_SLACK_POINTS)
    if not look_alike(first_picture(planted.data), first_picture(output), outside=lines):
        return "the page changed outside the mark's lines"
    lost = extracted_letters(planted.data, planted.box) - extracted_letters(output, lines)
    if leaks:
        lost -= letters(planted.text)
    return f"{lost.total()} other letters of its lines are lost" if lost else ""


def score_records(files: dict[Entry, Path], work: Path) -> Iterator[Count]:
    """Only the number of marks is labelled, so a missed mark and a false one on the same page cancel out."""
    paths = {entry: _excerpt(entry, path, work) for entry, path in files.items()}
    checked = _reports(["check", "--policy", "default"], paths.values())
    for entry, path in paths.items():
        report, name = checked[path], str(entry)
        yield _wrong("unread", name, bool(report["error"]), note=report["error"] or "")
        yield _wrong("records with no mark located", name, not report["redactions"])
        if entry.marks is not None:
            located = sum(mark["page"] == 1 and not mark["part"] for mark in report["redactions"])
            note = f"{located} located, {entry.marks} labelled"
            yield _right("marks located", name, min(located, entry.marks), entry.marks, note=note)
            yield _wrong("extra marks", name, max(0, located - entry.marks), entry.marks, note=note)
            yield _wrong("counted pages with no mark located", name, entry.marks > 0 and not located)


def score_boxes(files: dict[Entry, Path], work: Path) -> Iterator[Count]:
    """Each mark is labelled with its box, so a missed mark and a false one do not cancel out."""
    paths = {entry: _excerpt(entry, path, work) for entry, path in files.items()}
    checked = _reports(["check", "--policy", "default"], paths.values())
    for entry, path in paths.items():
        report, name, labelled = checked[path], str(entry), [Box(*box) for box in entry.boxes]
        found = [Box(*mark["bbox"]) for mark in report["redactions"] if mark["page"] == 1 and not mark["part"]]
        located = sum(any(mark.holds_centre_of(box) for mark in found) for box in labelled)
        false = sum(not any(box.holds_centre_of(m) or m.holds_centre_of(box) for box in labelled) for m in found)
        yield _wrong("unread", name, bool(report["error"]), note=report["error"] or "")
        yield _right("marks located", name, located, len(labelled), note=f"{located} of {len(labelled)}")
        yield _wrong("reported marks that are false", name, false, len(found))
        if labelled:
            yield _wrong("redacted pages with no mark located", name, not located)
        else:
            yield _wrong("other pages with a false mark", name, bool(found))


def score_scans(files: dict[Entry, Path], work: Path) -> Iterator[Count]:
    """Of the records, those that are scans and have a medium width finding."""
    paths = {entry: _excerpt(entry, path, work) for entry, path in files.items()}
    scans = {str(entry): path for entry, path in paths.items() if is_scan(path)}
    checked = _reports(["check", "--policy", "strict"], scans.values())
    widths = {path: _medium_widths(report) for path, report in checked.items()}
    scans = {name: path for name, path in scans.items() if widths[path]}
    fixed = _fixed("strict", scans.values(), work)
    for name, path in scans.items():
        error = fixed[path]["error"]
        left = widths[path] if error else min(widths[path], _medium_widths(fixed[path]))
        growth = 1 if error else Path(fixed[path]["output"]).stat().st_size / path.stat().st_size
        yield _right("medium width findings cleared", name, widths[path] - left, widths[path], note=f"{left} left")
        yield _wrong("refused by fix", name, bool(error), note=error or "")
        yield _wrong("grew by more than a quarter", name, growth > _MOST_GROWTH_RATIO, note=f"{growth:.2f} times")


def _medium_widths(report: Report) -> int:
    return sum(each["rule"] == "redaction-width" and each["severity"] == "medium" for each in report["findings"])


def _rules(report: Report, severities: set[str], at: Box | None = None) -> list[str]:
    findings = [finding for finding in report["findings"] if finding["severity"] in severities]
    if at:
        findings = [finding for finding in findings if finding["bbox"] and at.shared_area(Box(*finding["bbox"]))]
    return sorted({finding["rule"] for finding in findings})


def _excerpt(entry: Entry, source: Path, work: Path) -> Path:
    if entry.pages is None:
        return shutil.copyfile(source, work / f"{entry.blob}.pdf")
    path = work / f"{entry.blob}-{entry.pages[0]}-{entry.pages[-1]}.pdf"
    try:
        with pikepdf.open(source) as whole, pikepdf.new() as part:
            for number in entry.pages:
                part.pages.append(whole.pages[number - 1])
            part.save(path, deterministic_id=True)
    except (IndexError, pikepdf.PdfError, pikepdf.PasswordError):
        raise BenchmarkError(f"{entry}: the file has no such pages, or cannot be opened") from None
    return path


def _fixed(policy: str, paths: Collection[Path], work: Path) -> dict[Path, Report]:
    out = work.with_name(f"{work.name}-fixed")
    out.mkdir(exist_ok=True)
    return _reports(["fix", "--policy", policy, "--out", str(out)], paths)


def _reports(arguments: list[str], paths: Collection[Path]) -> dict[Path, Report]:
    """Files are not compared with each other, so that a verdict is the same in any sample."""
    if not paths:
        return {}
    options = ["--format", "json", "--no-cache", "--ignore", "inconsistent-redaction"]
    command = [*REDACTLINT, *arguments, *options, *map(str, paths)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    try:
        by_name = {Path(report["path"]).name: report for report in json.loads(done.stdout)["files"]}
        return {path: by_name[path.name] for path in paths}
    except (ValueError, KeyError):
        raise BenchmarkError(f"redactlint {arguments[0]} gave no full report: {done.stderr[-400:]}") from None
