"""Rules about the source itself that no linter checks."""

import ast
from collections import Counter
from pathlib import Path

from redactlint.checks import built_in_rules

SOURCE = Path(__file__).parents[1] / "redactlint"


def nodes(folder):
    return [node for path in folder.rglob("*.py") for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]


def test_the_engine_names_no_rule():
    strings = [node.value for node in nodes(SOURCE / "engine") if isinstance(node, ast.Constant)]
    assert strings
    assert not [name for name in built_in_rules() for text in strings if isinstance(text, str) and name in text]


def test_no_two_classes_share_a_name():
    names = Counter(node.name for node in nodes(SOURCE) if isinstance(node, ast.ClassDef))
    # Each rule has its `Options`. The rule `HiddenText` and the record of that name are both open to plugins.
    assert {name for name, count in names.items() if count > 1} == {"Options", "HiddenText"}
