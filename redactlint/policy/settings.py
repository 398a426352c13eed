"""What the keys of a policy file mean, and how one file's settings override those of the file that it extends."""

from __future__ import annotations

import dataclasses
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from redactlint.checks.base import Rule
from redactlint.errors import DictionaryError, PolicyError
from redactlint.findings import Severity
from redactlint.leakage.dictionaries import DictionarySource, resolve
from redactlint.limits import Limits
from redactlint.policy.model import Policy, Waiver
from redactlint.policy.options import COMMON_KEYS, options_of
from redactlint.policy.patterns import PathPattern
from redactlint.policy.yaml_values import SWITCHES, Value
from redactlint.withheld import Terms

KEYS = (
    "extends",
    "fail-on",
    "dictionaries",
    "withhold",
    "exclude",
    "rules",
    "waivers",
    "baseline",
    "limits",
    "fonts",
    "keep-signed",
    "ocr",
    "ocr-languages",
)
SEVERITIES = {str(severity): severity for severity in Severity}
LIMIT_KEYS = {limit.name.replace("_", "-"): limit.name for limit in dataclasses.fields(Limits)}
_LARGEST_LIMIT = 2**62  # in the unit of whichever limit is set


@dataclass
class RuleSettings:
    """What the policy says of one rule so far."""

    rule: type[Rule]
    enabled: bool = True
    selected: bool = False
    severity: Severity | None = None
    fix: bool | None = None
    options: Any = None

    def update(self, value: Value) -> None:
        """Take `on`, `off`, a severity or a mapping. The last two also turn the rule on."""
        self.enabled = self.selected = True
        if value.is_scalar and not value.is_null:
            word = value.choice([*SWITCHES, *SEVERITIES])
            self.enabled = SWITCHES.get(word, True)
            self.severity = SEVERITIES.get(word, self.severity)
            return
        options = options_of(self.rule)
        changes = {}
        for key, entry in value.mapping(f"{self.rule.name} option", [*COMMON_KEYS, *options]).items():
            if key == "enabled":
                self.enabled = entry.switch()
            elif key == "severity":
                self.severity = None if entry.is_null else SEVERITIES[entry.choice(SEVERITIES)]
            elif key == "fix":
                self.fix = entry.switch()
            else:
                changes[options[key].field] = options[key].read(entry)
        try:
            self.options = dataclasses.replace(self.options or self.rule.Options(), **changes)
        except (ValueError, PolicyError) as error:  # Options may check each other in `__post_init__`.
            raise value.error(f"{self.rule.name}: {error}") from None


@dataclass
class Settings:
    """A policy under construction."""

    name: str
    rules: dict[str, RuleSettings]
    fail_on: Severity = Severity.HIGH
    limits: Limits = field(default_factory=Limits)
    dictionaries: tuple[DictionarySource, ...] = ()
    terms: Terms = field(default_factory=Terms)
    exclude: list[PathPattern] = field(default_factory=list)
    waivers: list[Waiver] = field(default_factory=list)
    fonts: tuple[Path, ...] = ()
    keep_signed: bool = False
    baseline: Path | None = None
    ocr: bool = True
    ocr_languages: tuple[str, ...] = ("eng",)

    def update(self, entries: dict[str, Value], folder: Path) -> None:
        """Override the settings with one file's entries, whose paths are relative to `folder`."""
        for key, value in entries.items():
            if key == "fail-on":
                self.fail_on = SEVERITIES[value.choice(SEVERITIES)]
            elif key == "dictionaries":
                self.dictionaries = _dictionaries(value, folder)
            elif key == "withhold":
                for item in value.items():
                    try:
                        self.terms = self.terms.adding(item.path(), folder)
                    except DictionaryError as error:
                        raise item.error(str(error)) from None
            elif key == "exclude":
                self.exclude += [PathPattern.parse(item.path(), folder) for item in value.items()]
            elif key == "rules":
                for name, entry in value.mapping("rule", self.rules).items():
                    self.rules[name].update(entry)
            elif key == "waivers":
                self.waivers += [self._waiver(item, folder) for item in value.items()]
            elif key == "baseline":
                self.baseline = None if value.is_null else folder / value.path()
            elif key == "limits":
                limits = value.mapping("limit", LIMIT_KEYS)
                changes = {LIMIT_KEYS[name]: entry.number(int, 1, _LARGEST_LIMIT) for name, entry in limits.items()}
                self.limits = dataclasses.replace(self.limits, **changes)
            elif key == "fonts":
                self.fonts = (*(_font_file(item, folder) for item in value.items()), *self.fonts)
            elif key == "keep-signed":
                self.keep_signed = value.switch()
            elif key == "ocr":
                self.ocr = SWITCHES.get(value.choice(["auto", *SWITCHES]), True)
            elif key == "ocr-languages":
                self.ocr_languages = _languages(value)

    def policy(self) -> Policy:
        rules = tuple(
            each.rule(each.options, severity=each.severity, fix=each.fix, dictionaries=self.dictionaries)
            for each in self.rules.values()
            if each.enabled
        )
        if not rules:
            raise PolicyError(f"{self.name}: every rule is off, so any file would pass")
        if [rule.name for rule in rules] == ["withheld-term"] and not self.terms:
            raise PolicyError(f"{self.name}: withheld-term alone needs a list of terms, or any file would pass")
        for rule in rules:
            rule.terms, rule.fail_on, rule.selected = self.terms, self.fail_on, self.rules[rule.name].selected
            rule.ocr_languages = self.ocr_languages if self.ocr else ()
        exclude, waivers = tuple(self.exclude), tuple(self.waivers)
        return Policy(
            self.name,
            rules,
            self.fail_on,
            self.limits,
            exclude,
            waivers,
            self.terms,
            self.fonts,
            self.keep_signed,
            self.baseline,
        )

    def _waiver(self, value: Value, folder: Path) -> Waiver:
        entries = value.mapping("waiver key", ("path", "rule", "page", "reason"))
        for key in ("path", "reason"):
            if key not in entries or entries[key].is_null or not entries[key].text().strip():
                raise value.error(f"a waiver needs a {key}")
        return Waiver(
            path=PathPattern.parse(entries["path"].path(), folder),
            reason=entries["reason"].text().strip(),
            rule=entries["rule"].choice(self.rules) if "rule" in entries else None,
            page=entries["page"].number(int, 1) if "page" in entries else None,
        )


def _languages(value: Value) -> tuple[str, ...]:
    names = tuple(name for item in value.items() for name in re.split("[+, ]+", item.text().strip()))
    if not names or not all(re.fullmatch(r"(?:script/)?[A-Za-z_]+", name) for name in names):
        raise value.error("ocr-languages must give Tesseract's names for languages, such as [eng, deu]")
    return names


def _font_file(value: Value, folder: Path) -> Path:
    from redactlint.pdf.fonts.shaping import embeddable_font  # only a policy that names fonts loads HarfBuzz

    path = (folder / value.path()).absolute()
    if embeddable_font(path) is None:
        raise value.error(f"{value.path()} is missing, is not a TrueType or OpenType font, or may not be embedded")
    return path


def _dictionaries(value: Value, folder: Path) -> tuple[DictionarySource, ...]:
    sources = []
    for item in value.items():
        try:
            sources.append(resolve(item.path(), folder))
        except DictionaryError as error:
            raise item.error(str(error)) from None
    if not sources:
        raise value.error("dictionaries must name at least one, or no gap could be measured")
    return tuple(sources)
