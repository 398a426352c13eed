"""A rule's entry, for `redactlint rules` and for the manual, so that the two cannot drift."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import TextIO

from redactlint.checks.base import Rule
from redactlint.policy.options import Option, options_of
from redactlint.report.printer import Printer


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
    for heading, text in sections(rule):
        page.line()
        page.line(heading, "bold")
        page.paragraph(text)
    for name, option in options_of(rule).items():
        page.line()
        page.line(f"Option {name}", "bold")
        page.paragraph(f"{option.doc} Takes {accepted_values(option)}. Default: {default_text(option)}.")


def sections(rule: type[Rule]) -> list[tuple[str, str]]:
    doc = rule.doc
    return [
        ("What it finds", doc.finds),
        ("Why it matters", doc.risk),
        ("Severity", f"{rule.default_severity[:1].upper()}{rule.default_severity[1:]}."),
        ("Repair" if rule.fixes_by_default else "Repair, if the policy sets fix: true", doc.repair),
        ("Before", doc.before),
        ("After", doc.after),
    ]


def accepted_values(option: Option) -> str:
    text = " or ".join(option.choices) or "text"
    kinds = {bool: "true or false", int: "a whole number", float: "a number", str: text, tuple: f"a list of {text}"}
    low = "" if option.low is None else f" from {option.low:g}"
    high = "" if option.high is None else f" up to {option.high:g}"
    return kinds[option.kind] + low + high + (", or null" if option.nullable else "")


def default_text(option: Option) -> str:
    if option.choices and isinstance(option.default, str):
        return option.default
    return json.dumps(option.default, ensure_ascii=False)
