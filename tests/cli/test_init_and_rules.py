import re
from pathlib import Path

import yaml

from redactlint import load_policy
from redactlint.checks import built_in_rules
from tests.cli.support import put, run, tree


def test_init_writes_a_policy_whose_commented_examples_are_valid():
    assert run("init").returncode == 0
    assert set(built_in_rules()) - {rule.name for rule in load_policy().rules} == {"personal-identifier"}
    uncommented = re.sub(r"^# (?=[a-z-]+:|  )", "", Path(".redactlint.yaml").read_text(), flags=re.MULTILINE)
    assert load_policy(put("all.yaml", uncommented)).waivers
    [repository] = yaml.safe_load(Path(".pre-commit-config.yaml").read_text())["repos"]
    assert [hook["id"] for hook in repository["hooks"]] == ["redactlint"]


def test_init_changes_nothing_that_exists_and_prints_the_entry_to_add():
    put(".redactlint.yml", "fail-on: low\n")
    put(".pre-commit-config.yaml", "repos: []\n")
    before = tree()
    done = run("init")
    assert (done.returncode, tree()) == (0, before)
    assert "- id: redactlint" in done.stdout


def test_rules_lists_them_all_and_explains_one():
    assert set(run("rules").stdout.splitlines()) >= set(built_in_rules())
    entry = "".join(run("rules", "redaction-width").stdout.split())
    assert "".join(built_in_rules()["redaction-width"].doc.risk.split()) in entry
    assert "Optionstep" in entry
