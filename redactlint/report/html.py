"""One self-contained page for a reviewer who is no programmer. It has no script and loads nothing."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from typing import TextIO

from redactlint.findings import FileReport, Finding
from redactlint.report import wording
from redactlint.report.escape import printable
from redactlint.report.pictures import PagePictures, Picture, affected_pages
from redactlint.report.run import Run
from redactlint.version import __version__

_CONTENT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write(run: Run, out: TextIO) -> None:
    reports = list(run)
    for piece in _document(reports, run):
        # ASCII reads the same whatever encoding a shell's redirection gives it.
        out.write(piece.encode("ascii", "xmlcharrefreplace").decode() + "\n")


def _text(value: str) -> str:
    return escape(printable(value))


def _prose(value: str) -> str:
    """As `_text`, but what stands between backticks is set as code."""
    return re.sub("`([^`]+)`", r"<code>\1</code>", _text(value))


def _document(reports: list[FileReport], run: Run) -> Iterator[str]:
    title = "Redaction repair report" if run.fixing else "Redaction report"
    failed = run.totals.failing or run.totals.errors
    yield '<!doctype html><html lang="en"><head><meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_CONTENT_POLICY}">'
    yield f'<meta name="viewport" content="width=device-width, initial-scale=1"><title>{title}</title>'
    yield f"<style>{files('redactlint.report').joinpath('html.css').read_text('ascii')}</style></head><body><main>"
    yield f'<h1>{title}</h1><section class="verdict {"fails" if failed else "passes"}">'
    yield f"<h2>{_text(wording.verdict(run))}</h2><p>{_text(wording.summary(run))}</p></section>"
    yield from _overview(reports, run)
    for number, report in enumerate(reports, 1):
        if _has_details(report):
            yield from _file(number, report, run)
    yield from _glossary(reports, run)
    yield (
        f"<footer>Made by redactlint {__version__}. This report holds no hidden text. In its pictures, each box "
        "is enlarged and each leaking line is greyed out, since exact positions would give a redaction's width. "
        "The pictures do show the rest of each page.</footer></main></body></html>"
    )


def _has_details(report: FileReport) -> bool:
    return report.error is None and bool(report.findings or report.repairs)


def _overview(reports: list[FileReport], run: Run) -> Iterator[str]:
    yield "<section><h2>Files</h2><table><tr><th>File</th><th>Result</th><th>Details</th></tr>"
    for number, report in enumerate(reports, 1):
        name = f'<a href="#file-{number}">{_text(report.path)}</a>' if _has_details(report) else _text(report.path)
        fails = report.error is not None or report.fails(run.policy.fail_on)
        passes = "Would pass" if run.dry_run else "Output passes" if run.fixing else "Passes"
        result = '<b class="fails">Do not release</b>' if fails else f'<b class="passes">{passes}</b>'
        details = [wording.outcome(report, run)] if run.fixing else []
        details.append(wording.redactions(len(report.redactions)))
        details.append(wording.count(len(report.findings), "finding") + (" left" if run.fixing else ""))
        if report.waived:
            details.append(f"{len(report.waived):,} waived")
        yield f"<tr><td>{name}</td><td>{result}</td><td>{_text(report.error or '; '.join(details))}</td></tr>"
    for skipped in run.skipped:
        yield f"<tr><td>{_text(skipped.path)}</td><td>Not checked</td><td>{_text(skipped.reason)}</td></tr>"
    yield "</table></section>"


def _file(number: int, report: FileReport, run: Run) -> Iterator[str]:
    yield f'<section id="file-{number}"><h2>{_text(report.path)}</h2>'
    yield from _what_to_do(report, run)
    pictures = {each.page: each for each in run.pictures.get(report.path, ())}
    for page in (None, *affected_pages(report)):
        findings = [each for each in report.findings if _page_of(each) == page]
        repairs = [each for each in report.repairs if each.page == page]
        if not (findings or repairs):
            continue
        heading = "The file as a whole" if page is None else f"Page {page}"
        yield f'<div class="page"><h3>{heading}</h3><div class="columns">'
        if page in pictures:
            yield from _figures(pictures[page], findings, report, run)
        elif page is not None:
            yield '<p class="soft">This page could not be drawn.</p>'
        yield "<div>"
        if repairs:
            yield f"<h4>{'Would be repaired' if run.dry_run else 'Repaired'}</h4><ul>"
            badge = "would fix" if run.dry_run else "fixed"
            for repair in repairs:
                yield f'<li><span class="badge fixed">{badge}</span> {_text(wording.repair_done(repair))}</li>'
            yield "</ul>"
        for title, group in wording.by_redaction(findings):
            if run.fixing or title not in ("Whole file", heading):
                yield f"<h4>{_text(title)}{': remains' if run.fixing else ''}</h4>"
            yield "<ul>"
            said: set[str] = set()
            for finding in group:
                notes = [note for note in wording.notes(finding) if note not in said]
                said.update(notes)
                yield _finding(finding, " ".join(notes))
            yield "</ul>"
        yield "</div></div></div>"
    yield "</section>"


def _page_of(finding: Finding) -> int | None:
    """An attachment's pages are not the file's."""
    return finding.page if finding.part is None else None


def _what_to_do(report: FileReport, run: Run) -> Iterator[str]:
    if run.fixing:
        yield f"<p><b>Result:</b> {_text(wording.outcome(report, run))}.</p>"
    elif any(finding.fixable for finding in report.findings):
        command = _text(wording.fix_command([report.path], run))
        yield (
            f"<p><b>What to do:</b> run <code>{command}</code>. It writes a repaired copy, and says whether that copy "
            "passes or leaves something for a person to decide.</p>"
        )
        return
    if left := sum(map(run.gates, report.findings)):
        yield (
            f"<p><b>For a person to decide:</b> {wording.count(left, 'finding')} that the repair leaves. Redact the "
            "original again, or record a waiver in the policy if the risk is acceptable.</p>"
        )


def _finding(finding: Finding, notes: str) -> str:
    rule = _text(finding.rule)
    return (
        f'<li><span class="badge {finding.severity}">{finding.severity}</span> {_text(finding.message)} '
        f'<a class="soft" href="#rule-{rule}">{rule}</a>' + (f'<p class="soft">{_prose(notes)}</p>' if notes else "")
    ) + "</li>"


def _figures(pictures: PagePictures, findings: list[Finding], report: FileReport, run: Run) -> Iterator[str]:
    if pictures.after is None:
        yield _figure(pictures.before, findings, f"Page {pictures.page}", numbered=True)
        return
    before = [finding for finding in report.before or () if _page_of(finding) == pictures.page]
    yield _figure(pictures.before, before, f"Page {pictures.page} before", numbered=False)
    caption = f"Page {pictures.page} {'as it would be' if run.dry_run else 'after'}"
    yield _figure(pictures.after, findings, caption, numbered=True)


def _figure(picture: Picture, findings: Sequence[Finding], caption: str, *, numbered: bool) -> str:
    """The picture under an outline for each finding. A redaction bears the number in its heading."""
    shapes = []
    redactions = sorted({finding.redaction for finding in findings if finding.redaction is not None})
    numbers = {redaction: number for number, redaction in enumerate(redactions, 1) if numbered}
    for finding in findings:
        if finding.bbox is None or finding.bbox not in picture.boxes:
            continue
        left, top, right, bottom = picture.boxes[finding.bbox]
        shapes.append(f'<rect x="{left}" y="{top}" width="{right - left}" height="{bottom - top}"/>')
        if finding.redaction in numbers:
            shapes.append(
                f'<text x="{(left + right) / 2}" y="{(top + bottom) / 2}">{numbers.pop(finding.redaction)}</text>'
            )
    if picture.blanked:
        note = ". Only positions are shown, as the page itself might give hidden text away."
    else:
        note = ". Outlined places are painted over in this picture." if picture.boxes else ""
    size = f'width="{picture.width}" height="{picture.height}"'
    return (
        f'<figure><div class="picture"><img alt="{caption}" {size} '
        f'src="data:image/png;base64,{base64.b64encode(picture.png).decode()}">'
        f'<svg aria-hidden="true" viewBox="0 0 {picture.width} {picture.height}">{"".join(dict.fromkeys(shapes))}</svg>'
        f"</div><figcaption>{caption}{note}</figcaption></figure>"
    )


def _glossary(reports: list[FileReport], run: Run) -> Iterator[str]:
    found = {finding.rule for report in reports for finding in (*report.findings, *(report.before or ()))}
    rules = [rule for rule in run.policy.rules if rule.name in found]
    if not rules:
        return
    yield "<section><h2>What the findings mean</h2>"
    for rule in rules:
        name, doc = _text(rule.name), rule.doc
        yield f'<div class="page" id="rule-{name}"><h3>{_text(doc.summary)} <span class="soft">{name}</span></h3>'
        yield f"<p><b>The risk:</b> {_prose(doc.risk)}</p><p><b>The repair:</b> {_prose(doc.repair)}</p></div>"
    yield "</section>"
