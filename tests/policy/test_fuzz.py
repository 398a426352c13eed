"""Whatever a policy file holds, the result is a policy or a `PolicyError` that names the file."""

import os

import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from redactlint import load_policy
from redactlint.checks import built_in_rules
from redactlint.errors import PolicyError
from redactlint.policy.options import COMMON_KEYS, options_of
from redactlint.policy.settings import KEYS, LIMIT_KEYS
from tests.cli.support import put

VALID = """\
extends: foia
fail-on: high
dictionaries: [surnames]
exclude: ["drafts/**"]
limits: {form-depth: 8}
rules:
  redaction-width: &width {fix: true, cell: 0.6, step: 2}
  hidden-data: off
waivers:
  - {path: a.pdf, rule: hidden-text, page: 2, reason: public}
"""
SYNTAX = [*"[]{}:,-?&*!|>'\"#%@\\\n\t\0 ", "*width", "<<: ", "---\n", "!!binary ", '"\\U99999999"', "9" * 5000, "~"]
OPTIONS = {name: [*COMMON_KEYS, *options_of(rule)] for name, rule in built_in_rules().items()}

words = st.sampled_from(
    [*KEYS, *OPTIONS, *LIMIT_KEYS, "path", "reason", "page", "rule", "off", "high", "**", "x" * 300]
)
scalars = st.none() | st.booleans() | st.integers() | st.floats() | words | st.text("ab*?[\0\ud800é ", max_size=6)
values = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=3), max_leaves=6
)
rule_settings = st.sampled_from(list(OPTIONS)).flatmap(
    lambda name: st.fixed_dictionaries({name: st.dictionaries(st.sampled_from(OPTIONS[name]), values, max_size=2)})
)
documents = st.dictionaries(st.sampled_from(KEYS), values, max_size=2) | st.fixed_dictionaries({"rules": rule_settings})
edits = st.lists(st.tuples(st.integers(0, len(VALID)), st.integers(0, 8), st.sampled_from(SYNTAX)), max_size=4)

seeded = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 150)),
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)


def loads_or_is_refused(content):
    try:
        return bool(load_policy(put("policy.yaml", content)).rules)
    except PolicyError as error:
        return str(error).startswith("policy.yaml:") and "\n" not in str(error)


@seeded
@given(documents)
def test_any_structure(document):
    assert loads_or_is_refused(yaml.safe_dump(document))


@seeded
@given(edits)
def test_any_damage_to_a_valid_policy(changes):
    text = VALID
    for start, length, insert in changes:
        text = text[:start] + insert + text[start + length :]
    assert loads_or_is_refused(text)


@seeded
@given(st.binary(max_size=40))
def test_any_bytes(data):
    assert loads_or_is_refused(data)
