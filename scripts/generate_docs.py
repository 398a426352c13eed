"""Write the files that are made from the rule modules: the manual's page of rules and the policy schema."""

import json
from collections.abc import Iterator
from pathlib import Path

from redactlint.checks import built_in_rules
from redactlint.checks.base import Rule
from redactlint.policy.options import options_of
from redactlint.policy.schema import policy_schema
from redactlint.report.manual import accepted_values, default_text, sections

ROOT = Path(__file__).resolve().parent.parent
INTRODUCTION = """\
# Rules

<!-- Made by scripts/generate_docs.py from the modules in redactlint/checks. Edit those, not this page. -->

`redactlint rules RULE` shows the same entries. A [policy](policies.md) can turn a rule off, and set its `severity`,
whether to `fix` it, and its options. A score runs from 0 to 10: low below 4, medium below 7, high below 9, then
critical.
"""


def markdown(rules: list[type[Rule]]) -> Iterator[str]:
    yield INTRODUCTION
    yield "| Rule | Finds | Severity | Repaired |\n|---|---|---|---|"
    for rule in rules:
        repaired = "By default" if rule.fixes_by_default else "If asked"
        yield row(f"[`{rule.name}`](#{rule.name})", rule.doc.summary, rule.default_severity, repaired)
    for rule in rules:
        yield f"\n## {rule.name}"
        for heading, text in sections(rule):
            yield f"\n**{heading}.** {text}"
        if options := options_of(rule):
            yield "\n| Option | Takes | Default | Meaning |\n|---|---|---|---|"
            for name, option in options.items():
                yield row(f"`{name}`", accepted_values(option), f"`{default_text(option)}`", option.doc)


def row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def generated() -> dict[Path, str]:
    rules = built_in_rules()
    return {
        ROOT / "docs" / "rules.md": "\n".join(markdown(list(rules.values()))) + "\n",
        ROOT / "schema" / "policy.schema.json": json.dumps(policy_schema(rules), indent=2) + "\n",
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {path.relative_to(ROOT)}")
