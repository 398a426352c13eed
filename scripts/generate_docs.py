"""Write the files that are made from the rule modules: the manual's page of rules and the policy schema."""

import json
from pathlib import Path

from redactlint.checks import built_in_rules
from redactlint.policy.schema import policy_schema
from redactlint.report.manual import markdown

ROOT = Path(__file__).resolve().parent.parent


def generated() -> dict[Path, str]:
    rules = built_in_rules()
    return {
        ROOT / "docs" / "rules.md": markdown(rules.values()),
        ROOT / "schema" / "policy.schema.json": json.dumps(policy_schema(rules), indent=2) + "\n",
    }


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {path.relative_to(ROOT)}")
