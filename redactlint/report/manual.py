"""A rule's entry, for `redactlint rules` and for the manual, so that the two cannot drift."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import TextIO

from redactlint.checks.base import Rule
from redactlint.policy.options import Option, options_of
from redactlint.report.printer import Printer

_INTRODUCTION = """\
# Rules

<!-- Made by scripts/generate_docs.py from the modules in redactlint/checks. Edit those, not this page. -->

`redactlint rules RULE` shows the same entries. A [policy](policies.md) can turn a rule off, and set its `severity`,
whether to `fix` it, and its options. A score runs from 0 to 10: low below 4, medium below 7, high below 9, then
critical.
"""


def write_list(rules: Iterable[type[Rule]], out: TextIO) -> None:
    page = Printer(out)
    for rule in rules:
        page.line(rule.name, "bold")
        page.paragraph(f"{rule.doc.summary.rstrip('.')}. Severity: {rule.default_severity}.")
    page.line()
    page.line("To read about one: redactlint rules RULE")


def write_entry(rule: type[Rule], out: TextIO) -> None:
    page = Printer(out)
    page.line(rule.name, "bold")
    page.paragraph(rule.doc.summary)
    for heading, text in _sections(rule):
        page.line()
        page.line(heading, "bold")
        page.paragraph(text)
    for name, option in options_of(rule).items():
        page.line()
        page.line(f"Option {name}", "bold")
        page.paragraph(f"{option.doc} Takes {_values(option)}. Default: {_default(option)}.")


def markdown(rules: Iterable[type[Rule]]) -> str:
    """The text of docs/rules.md."""
    return "\n".join(_markdown_lines(list(rules))) + "\n"


def _markdown_lines(rules: list[type[Rule]]) -> Iterator[str]:
    yield _INTRODUCTION
    yield "| Rule | Finds | Severity | Repaired |\n|---|---|---|---|"
    for rule in rules:
        repaired = "By default" if rule.fixes_by_default else "If asked"
        yield _row(f"[`{rule.name}`](#{rule.name})", rule.doc.summary, rule.default_severity, repaired)
    for rule in rules:
        yield f"\n## {rule.name}"
        for heading, text in _sections(rule):
            yield f"\n**{heading}.** {text}"
        if options := options_of(rule):
            yield "\n| Option | Takes | Default | Meaning |\n|---|---|---|---|"
            for name, option in options.items():
                yield _row(f"`{name}`", _values(option), f"`{_default(option)}`", option.doc)


def _sections(rule: type[Rule]) -> list[tuple[str, str]]:
    doc = rule.doc
    return [
        ("What it finds", doc.finds),
        ("Why it matters", doc.risk),
        ("Severity", f"{rule.default_severity[:1].upper()}{rule.default_severity[1:]}."),
        ("Repair" if rule.fixes_by_default else "Repair, if the policy sets fix: true", doc.repair),
        ("Before", doc.before),
        ("After", doc.after),
    ]


def _values(option: Option) -> str:
    text = " or ".join(option.choices) or "text"
    kinds = {bool: "true or false", int: "a whole number", float: "a number", str: text, tuple: f"a list of {text}"}
    low = "" if option.low is None else f" from {option.low:g}"
    high = "" if option.high is None else f" up to {option.high:g}"
    return kinds[option.kind] + low + high + (", or null" if option.nullable else "")


def _default(option: Option) -> str:
    if option.choices and isinstance(option.default, str):
        return option.default
    return json.dumps(option.default, ensure_ascii=False)


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
