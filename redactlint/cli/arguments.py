"""The options that the commands which read PDFs share, and what they mean."""

from __future__ import annotations

import argparse
from pathlib import Path

from redactlint.errors import UsageError
from redactlint.leakage.dictionaries import resolve
from redactlint.policy import Policy
from redactlint.policy.load import load_settings
from redactlint.policy.settings import SEVERITIES, Settings
from redactlint.policy.yaml_values import unknown
from redactlint.report import FORMATS
from redactlint.textfile import decode_text


def add_policy_options(parser: argparse.ArgumentParser, *, fallback: str = "default") -> None:
    add = parser.add_argument_group("policy").add_argument
    add(
        "--policy",
        metavar="NAME|FILE",
        help=f"default, foia, court, preserve-layout, strict or a file (default: .redactlint.yaml, or else {fallback})",
    )
    add("--fail-on", choices=SEVERITIES, help="the lowest severity that gives exit status 1")
    add("--select", metavar="RULES", action="append", help="run only these rules, separated by commas")
    add("--ignore", metavar="RULES", action="append", help="do not run these rules")
    add(
        "--dictionary",
        metavar="NAME|FILE",
        action="append",
        help="what a gap might have held, in place of the policy's dictionaries; may be repeated",
    )
    add("--withhold", metavar="FILE", action="append", help="names, numbers and phrases that must appear nowhere")
    add("--baseline", metavar="FILE", help="waive the findings recorded in this file")


def add_decisions_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--decisions", metavar="FILE", help="obey these decisions, as `redactlint review` saves them")


def add_shared_options(parser: argparse.ArgumentParser) -> None:
    add_policy_options(parser)
    add = parser.add_argument_group("report").add_argument
    add("--format", choices=FORMATS, default="text", help="default: text")
    add("--output", metavar="FILE", help="write the report here, not to standard output")
    add("--verbose", action="store_true", help="in the text format, list every finding, as for a single file")
    add("--quiet", action="store_true", help="in the text format, print only what fails")
    add("--reveal", action="store_true", help="show the hidden text, for the document's owner; text format only")
    add_reading_options(parser, in_batch=True)


def add_reading_options(parser: argparse.ArgumentParser, *, in_batch: bool) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--password-file", metavar="FILE", help="a file whose first line opens encrypted PDFs")
    add("--jobs", metavar="N", type=_at_least_one, help="worker processes (default: one for each core)")
    if in_batch:
        add("--no-cache", action="store_true", help="check every file again, and remember none that passes")
        add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, whose workers must see the same paths")


def policy_from(args: argparse.Namespace) -> Policy:
    """The policy, with the command line's overrides."""
    settings = load_settings(args.policy)
    if args.fail_on:
        settings.fail_on = SEVERITIES[args.fail_on]
    if args.dictionary:
        settings.dictionaries = tuple(resolve(spec, Path.cwd()) for spec in args.dictionary)
    if args.baseline is not None:
        settings.baseline = Path(args.baseline)
    for name in args.withhold or ():
        settings.terms = settings.terms.adding(name, Path.cwd())
    if args.select:
        selected = _rule_names("--select", args.select, settings)
        for name, rule in settings.rules.items():
            rule.enabled = rule.selected = name in selected
    for name in _rule_names("--ignore", args.ignore or [], settings):
        settings.rules[name].enabled = False
    return settings.policy()


def policy_arguments(args: argparse.Namespace) -> list[str]:
    """The options that another command must repeat to read and judge the files as this one did."""
    words = []
    for name in ("policy", "fail_on", "select", "ignore", "dictionary", "withhold", "password_file", "decisions"):
        given = getattr(args, name, None) or []
        values = [given] if isinstance(given, str) else given
        for value in values:
            words += [f"--{name.replace('_', '-')}", value]
    return words


def password_from(args: argparse.Namespace) -> str:
    """The first line of the password file, if there is one."""
    if args.password_file is None:
        return ""
    try:
        text = decode_text(Path(args.password_file).read_bytes(), code_page="cp1252")
    except OSError as error:
        raise UsageError(f"{args.password_file}: cannot read the password file: {error.strerror}") from None
    except ValueError:  # The decoder's own message might quote the password.
        raise UsageError(f"{args.password_file}: save the password file as UTF-8") from None
    return text.partition("\n")[0].removesuffix("\r")


def _rule_names(option: str, values: list[str], settings: Settings) -> list[str]:
    names = [name for value in values for name in value.replace(",", " ").split()]
    for name in names:
        if name not in settings.rules:
            raise UsageError(f"{option}: {unknown('rule', name, settings.rules)}")
    return names


def _at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number, 1 or more")
    return int(text)
