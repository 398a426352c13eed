import pickle
from pathlib import Path

import pytest

from redactlint import Severity, load_policy
from redactlint.checks import built_in_rules
from redactlint.errors import PolicyError
from redactlint.policy.load import built_in_policies
from tests.cli.support import put


def load(text):
    return load_policy(put("policy.yaml", text))


def rules(policy):
    return {rule.name: rule for rule in policy.rules}


def meaning(policy):
    settings = [(rule.name, rule.options, rule.severity, rule.fix, rule.dictionaries) for rule in policy.rules]
    return settings, policy.fail_on, policy.limits, policy.exclude, policy.waivers


def test_the_built_in_policies_load_and_survive_pickling():
    assert set(built_in_policies()) == {"court", "default", "foia", "preserve-layout", "strict"}
    for name in built_in_policies():
        policy = load_policy(name)
        assert meaning(pickle.loads(pickle.dumps(policy))) == meaning(policy)
    assert list(rules(load_policy("foia"))) == list(built_in_rules())


@pytest.mark.parametrize("text", ["", "# Nothing yet.\n", "---\n", "rules:\nexclude:\n", "extends: default"])
def test_a_policy_that_says_nothing_is_the_default(text):
    assert meaning(load(text)) == meaning(load_policy("default"))


def test_the_nearest_file_upward_is_used(monkeypatch):
    assert load_policy().name == "default"
    put(".redactlint.yaml", "fail-on: low")
    put("a/.redactlint.yml", "fail-on: critical")
    Path("a/b").mkdir()
    monkeypatch.chdir("a/b")
    assert load_policy().fail_on is Severity.CRITICAL


def test_extends_merges_key_by_key_and_paths_start_from_their_own_file():
    put("base/staff.txt", "Ada Inkpot\nBo Blotter\n")
    put(
        "base/office.yaml",
        "dictionaries: [staff.txt]\nexclude: [old]\nlimits: {form-depth: 5}\n"
        "rules: {redaction-width: {step: 4, severity: low}, hidden-data: off, hidden-text: off}",
    )
    policy = load(
        "extends: base/office.yaml\nexclude: [drafts]\nlimits: {file-seconds: 9}\n"
        "rules: {redaction-width: {cell: 0.5, fix: no}, hidden-text: Critical}"
    )
    width = rules(policy)["redaction-width"]
    assert (width.options.step, width.options.cell, width.severity, width.fix) == (4, 0.5, Severity.LOW, False)
    assert [source.name for source in width.dictionaries] == ["staff.txt"]
    assert "hidden-data" not in rules(policy)
    assert rules(policy)["hidden-text"].severity is Severity.CRITICAL
    assert (policy.limits.form_depth, policy.limits.file_seconds) == (5, 9)
    assert [policy.excludes(Path(name)) for name in ("base/old/a.pdf", "drafts/a.pdf", "old/a.pdf")] == [1, 1, 0]


def test_anchors_and_merge_keys_work():
    policy = load("rules:\n  hidden-text: &quiet {severity: low, fix: false}\n  font-residue: {<<: *quiet, fix: true}")
    residue = rules(policy)["font-residue"]
    assert (residue.severity, residue.fix) == (Severity.LOW, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_from_windows_editors_load(encoding):
    policy = load("fail-on: low\r\nwaivers:\r\n  - path: café.pdf\r\n    reason: Déjà public\r\n".encode(encoding))
    assert policy.fail_on is Severity.LOW
    assert policy.waivers[0].reason == "Déjà public"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nfail_on: high", "2: unknown key 'fail_on'; did you mean 'fail-on'?"),
        ("fail-on: hihg", "1: unknown fail-on value 'hihg'; did you mean 'high'?"),
        ("rules:\n  redaction-widht: off", "2: unknown rule 'redaction-widht'; did you mean 'redaction-width'?"),
        ("rules:\n  redaction-width:\n    stepp: 2", "3: unknown redaction-width option 'stepp'; did you mean 'step'?"),
        ("rules:\n  redaction-width: {step: 1.5}", "2: step must be a whole number, not '1.5'"),
        ("rules:\n  redaction-width: {step: 0}", "2: step must be at least 1"),
        ("rules:\n  redaction-width: {cell: nan}", "2: cell must be a number"),
        ("rules:\n  glyph-shifts: {scope: lien}", "2: unknown scope value 'lien'; did you mean 'line'?"),
        ("rules:\n  hidden-data: {fix: maybe}", "2: fix must be true or false"),
        ("rules: [hidden-data]", "1: rules must be a mapping"),
        ("fail-on: low\nfail-on: high", "2: fail-on is set twice"),
        ("extends: fioa", "1: unknown policy 'fioa'; did you mean 'foia'?"),
        ("extends: gone.yaml", "1: there is no policy file gone.yaml"),
        ("extends: ./policy.yaml", "1: extends goes round in a circle"),
        ("dictionaries:\n  - surnames\n  - surname", "3: dictionary 'surname' is neither built in nor a file"),
        ("dictionaries: []", "1: dictionaries must name at least one"),
        ("limits: {file-second: 1}", "1: unknown limit 'file-second'; did you mean 'file-seconds'?"),
        ("waivers:\n  - path: a.pdf", "2: a waiver needs a reason"),
        ("waivers:\n  - {path: a.pdf, reason: ' '}", "2: a waiver needs a reason"),
        ("waivers:\n  - {reason: public}", "2: a waiver needs a path"),
        ("waivers:\n  - {path: a.pdf, reason: public, rule: hiden-data}", "2: unknown rule value 'hiden-data'"),
        ("rules:\n\thidden-data: off", "2: not valid YAML: indent with spaces"),
        ("exclude:\n  - **/old", "put a pattern that starts with * in quotes"),
        ('exclude: ["old\\new"]', "1: an entry of exclude must be a name or a path"),
        ("extends: !!python/name:os.getcwd", "1: not valid YAML: tags are not allowed"),
        ("rules: &loop {<<: *loop}", "1: not valid YAML: an alias refers to itself"),
        ("exclude: " + "[" * 5000, "1: not valid YAML: nested too deeply"),
        (b"# \x81", "save it as UTF-8"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_an_error_gives_the_file_the_line_and_the_nearest_name(text, message):
    with pytest.raises(PolicyError, match=r"^policy\.yaml:") as raised:
        load(text)
    assert message in str(raised.value)


def test_a_policy_with_every_rule_off_is_refused():
    with pytest.raises(PolicyError, match="every rule is off"):
        load("rules:\n" + "".join(f"  {name}: off\n" for name in built_in_rules()))


def test_aliases_cannot_stand_for_billions_of_values():
    levels = "".join(f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * 10)}]\n" for n in range(1, 12))
    with pytest.raises(PolicyError, match="once aliases are expanded"):
        load("k0: &k0 x\n" + levels)


def test_a_chain_of_aliases_counts_as_nesting():
    chain = "".join(f"  - &k{n} {{<<: *k{n - 1}}}\n" for n in range(1, 100))
    with pytest.raises(PolicyError, match="nested too deeply"):
        load("waivers:\n  - &k0 {path: a, reason: b}\n" + chain)


def test_the_size_limit_is_set_in_the_environment(monkeypatch):
    text = "fail-on: low\n#" + "x" * 2**20
    with pytest.raises(PolicyError, match="REDACTLINT_POLICY_BYTES"):
        load(text)
    monkeypatch.setenv("REDACTLINT_POLICY_BYTES", str(2**21))
    assert load(text).fail_on is Severity.LOW


def test_a_policy_in_windows_1252():
    text = "waivers: [{path: café.pdf, reason: Costs 5 €}]"
    assert load_policy(put("a.yaml", text.encode("cp1252"))).waivers == load_policy(put("a.yaml", text)).waivers
