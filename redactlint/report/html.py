"""One self-contained page for a reviewer who is not a programmer. It loads nothing, and works without its script."""

from __future__ import annotations

import base64
import hashlib
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from itertools import groupby
from typing import TextIO

from redactlint.findings import Confidence, FileReport, Severity
from redactlint.report import advice, messages
from redactlint.report.crops import CropImage, Crops
from redactlint.report.digest import Digest, worst_first
from redactlint.report.escape import printable
from redactlint.report.run import RunReport
from redactlint.version import __version__

_KINDS = {
    "error": "Not read",
    "readable": "Text can be read",
    "hint": "Text can be guessed",
    "other": "Needs a look",
    "ok": "Low or no findings",
}


def write(run: RunReport, out: TextIO) -> None:
    for piece in _document(worst_first(run, run.policy), run):
        # ASCII reads the same whatever encoding a shell's redirection gives it.
        out.write(piece.encode("ascii", "xmlcharrefreplace").decode() + "\n")


def _text(value: str) -> str:
    return escape(printable(value))


def _prose(value: str) -> str:
    """As `_text`, but what stands between backticks is set as code."""
    return re.sub("`([^`]+)`", r"<code>\1</code>", _text(value))


def _document(digests: list[Digest], run: RunReport) -> Iterator[str]:
    title = "Redaction repair report" if run.fixing else "Redaction report"
    style, script = (files("redactlint.report").joinpath(name).read_text("ascii") for name in ("html.css", "html.js"))
    allowed = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    content_policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{allowed}'"
    yield '<!doctype html><html lang="en"><head><meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{content_policy}">'
    yield f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>'
    yield f"<style>{style}</style></head><body><main><h1>{title}</h1>"
    yield f'<section class="verdict {"fails" if run.totals.failing or run.totals.errors else "passes"}">'
    yield f"<h2>{_text(messages.verdict(run))}</h2><p>{_text(messages.summary(run))}</p>"
    yield from _advice(digests, run)
    yield "</section><section><h2>Files, worst first</h2>"
    yield from _filter(digests)
    private = _inconsistent_pages(digests)
    for digest in digests:
        yield from _file(digest, run, private)
    yield "</section>"
    if run.skipped:
        yield f"<section><details><summary>Not checked: {messages.count(len(run.skipped), 'file')}</summary><ul>"
        yield from (f"<li>{_text(each.path)}: {_text(each.reason)}</li>" for each in run.skipped)
        yield "</ul></details></section>"
    yield from _glossary(digests, run)
    yield (
        f"<footer>Made by redactlint {__version__}. This report holds no hidden text. A line on a grey band has been "
        "redrawn, since its true layout would reveal a redaction's width. The pictures show visible words, so guard "
        f"this report as you do the documents.</footer></main><script>{script}</script></body></html>"
    )


def _advice(digests: Sequence[Digest], run: RunReport) -> Iterator[str]:
    if blobs := advice.blobs_to_purge(digests):
        yield f"<p><b>What to do:</b> {advice.how_to_purge(blobs, run)}</p><p><code>{advice.PURGE_COMMAND}</code></p>"
        yield f"<pre>{'&#10;'.join(blobs)}</pre>"
    for shell, command in advice.fix_commands(digests, run).items():
        where = f", in {shell}" if shell else ""
        yield f"<p><b>To write repaired copies{where}:</b> <code>{_text(command)}</code></p>"


def _kind(digest: Digest) -> str:
    if digest.report.error is not None:
        return "error"
    return max(entry.key.exposure for entry in digest.entries).name.lower() if digest.entries else "ok"


def _filter(digests: Sequence[Digest]) -> Iterator[str]:
    counts = Counter(map(_kind, digests))
    options = "".join(
        f'<option value="{k}">{label} ({counts[k]:,})</option>' for k, label in _KINDS.items() if counts[k]
    )
    yield '<p id="filter" hidden><label>Find <input type="search" placeholder="a file or a rule"></label>'
    yield f'<label>Show <select><option value="">All files ({len(digests):,})</option>{options}</select></label>'
    yield '<output aria-live="polite"></output></p>'


def _inconsistent_pages(digests: Sequence[Digest]) -> set[tuple[str, int | None]]:
    """Both pages of each inconsistent redaction, whose crops would show the redacted words."""
    found = ((d.report, each) for d in digests for each in (*d.report.findings, *d.report.waived))
    pairs = (((r.name, f.page), (str(f.elsewhere), f.elsewhere.page)) for r, f in found if f.elsewhere)
    return {place for pair in pairs for place in pair}


def _file(digest: Digest, run: RunReport, private: set[tuple[str, int | None]]) -> Iterator[str]:
    report = digest.report
    kind = _kind(digest)
    tone = "critical" if kind == "error" else digest.severity or "fixed"
    rules = _text(" ".join(sorted({each.rule for each in report.findings} | {each.rule for each in report.repairs})))
    state = report.error or messages.state(digest, run)
    head = f'<span class="badge {tone}">{_KINDS[kind]}</span><b>{_text(report.name)}</b><span>{_text(state)}</span>'
    if report.error is not None or not (report.findings or report.repairs):
        yield f'<div class="file" data-kind="{kind}" data-rules="{rules}"><p class="head">{head}</p></div>'
        return
    yield f'<details class="file" data-kind="{kind}" data-rules="{rules}"{" open" if run.verbose else ""}>'
    yield f'<summary class="head">{head}</summary><div class="body">'
    yield from _entries(digest, run)
    if report.repairs:
        yield f"<h3>{'Would be done' if run.dry_run else 'Done'}</h3><ul>"
        yield from (f"<li>{_text(line)}</li>" for line in messages.repairs_summed(report.repairs, run))
        yield "</ul>"
    yield from _crops(report, run, private)
    yield "</div></details>"


def _entries(digest: Digest, run: RunReport) -> Iterator[str]:
    for exposure, groups in groupby(digest.alike().items(), lambda group: group[0].exposure):
        yield f"<h3>{messages.exposure_heading(exposure, run)}</h3><ul>"
        for (_, severity, rule, text, reason), leads in groups:
            yield f'<li><span class="badge {severity}">{severity}</span> {_text(text)}'
            yield f"<b>{_text(messages.capitalised(messages.summed(leads)))}.</b>"
            yield f'<a class="soft" href="#rule-{_text(rule)}">{_text(rule)}</a>'
            yield f'<p class="soft">Not repaired by fix: {_prose(reason)}.</p></li>' if reason else "</li>"
        yield "</ul>"
    unlisted = [each for each in digest.report.findings if each.severity is Severity.LOW and digest.low]
    if doubtful := [each for each in unlisted if each.confidence is Confidence.DOUBTFUL]:
        said = f"{messages.count(len(doubtful), 'possible redaction')} on {_text(messages.places(doubtful))}"
        yield f"<h3>Not sure</h3><p>{said}, not checked. The pictures show each as an amber box marked “?”.</p>"
    if low := Counter(each.rule for each in unlisted if each.confidence is Confidence.SURE):
        yield f'<p class="soft">Low: {_text(", ".join(f"{rule} ({number})" for rule, number in low.items()))}.</p>'


def _crops(report: FileReport, run: RunReport, private: set[tuple[str, int | None]]) -> Iterator[str]:
    made = run.crops.get(report.name, Crops())
    shown = [c for c in made.crops if private.isdisjoint((name, c.page) for name in (report.name, report.output))]
    if made.withheld or len(shown) < len(made.crops):
        yield '<p class="soft">Pictures that might show hidden text are left out.</p>'
    for page, crops in groupby(shown, lambda crop: crop.page):
        yield f"<h3>Page {page}</h3>"
        for _, before, after in crops:
            sides = {"": before} if after is None else {"Before": before, "After": after}
            yield f'<div class="crop">{"".join(_figure(each, side, page) for side, each in sides.items())}</div>'


def _figure(crop: CropImage, side: str, page: int) -> str:
    source = f"data:image/png;base64,{base64.b64encode(crop.png).decode()}"
    name = f"Page {page} {side.lower()}".strip()
    image = f'<img alt="{name}" width="{crop.width}" height="{crop.height}" src="{source}">'
    caption = "After: the line on a grey band still leaks" if side == "After" and crop.redrawn else side
    return f"<figure><figcaption>{caption}</figcaption>{image}</figure>" if caption else f"<figure>{image}</figure>"


def _glossary(digests: Sequence[Digest], run: RunReport) -> Iterator[str]:
    found = {entry.key.rule for digest in digests for entry in digest.entries}
    if rules := [rule for rule in run.policy.rules if rule.name in found]:
        yield "<section><h2>What the findings mean</h2>"
        for rule in rules:
            name = _text(rule.name)
            yield f'<h3 id="rule-{name}">{_text(rule.doc.summary)} <span class="soft">{name}</span></h3>'
            yield f"<p>{_prose(rule.doc.risk)} <b>The repair:</b> {_prose(rule.doc.repair)}</p>"
        yield "</section>"
