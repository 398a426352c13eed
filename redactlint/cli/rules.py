"""`redactlint rules`."""

import argparse
import json
import sys

from redactlint.cli.status import PASSED
from redactlint.errors import UsageError
from redactlint.policy.registry import all_rules
from redactlint.policy.schema import policy_schema
from redactlint.policy.yaml_values import unknown
from redactlint.report import manual


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", metavar="RULE", nargs="?", help="the rule to explain (default: list them all)")
    parser.add_argument("--schema", action="store_true", help="print the JSON Schema for policies, plugins included")


def run(args: argparse.Namespace) -> int:
    rules = all_rules()
    if args.schema:
        if args.rule is not None:
            raise UsageError("--schema covers every rule, so leave RULE out")
        print(json.dumps(policy_schema(rules), indent=2))
    elif args.rule is None:
        manual.write_list(rules.values(), sys.stdout)
    elif args.rule in rules:
        manual.write_entry(rules[args.rule], sys.stdout)
    else:
        raise UsageError(unknown("rule", args.rule, rules))
    return PASSED
