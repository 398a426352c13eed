import os
import tomllib

import pytest

from redactlint import load_policy
from redactlint.errors import PolicyError
from tests.cli.support import ROOT, declare_plugin, put, rules_of, run, run_json, titled
from tests.pdfs import memo

EXAMPLE = ROOT / "examples" / "plugin"


def test_the_example_plugin_is_configured_run_and_repaired_like_any_rule(tmp_path, monkeypatch):
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
    site = declare_plugin(tmp_path / "site", project["entry-points"]["redactlint.rules"]["internal-title"])
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(site), str(EXAMPLE)]))
    put(".redactlint.yaml", "rules: {internal-title: {words: [embargoed]}}")
    put("in/a.pdf", titled(memo(box=False), "Embargoed until Monday"))
    put("in/b.pdf", titled(memo(box=False), "Draft"))
    status, report = run_json("fix", "in", "--out", "out")
    assert status == 0
    assert [[repair["rule"] for repair in entry["repairs"]] for entry in report["files"]] == [["internal-title"], []]
    assert not any("internal-title" in rules_of(entry) for entry in report["files"])
    assert "Option words" in run("rules", "internal-title").stdout


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ("no_such_module:Rule", "cannot be loaded: ModuleNotFoundError"),
        ("pathlib:Path", "is not a subclass"),
        ("redactlint.checks.base:Rule", "lacks name and doc"),
        ("redactlint.checks.text_under_box:RULE", "takes the name of another rule"),
    ],
)
def test_a_broken_plugin_stops_the_run(target, message, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(declare_plugin(tmp_path, target))
    with pytest.raises(PolicyError, match=message):
        load_policy()
