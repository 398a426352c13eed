import json
import runpy

import jsonschema
import pytest
import yaml

from redactlint.policy.load import built_in_policies
from tests.cli.support import ROOT, run

SCHEMA = json.loads((ROOT / "schema" / "policy.schema.json").read_text())


def test_the_generated_files_are_current():
    for path, text in runpy.run_path(str(ROOT / "scripts" / "generate_docs.py"))["generated"]().items():
        assert path.read_text(encoding="utf-8") == text, "run scripts/generate_docs.py"


def test_the_command_prints_the_schema():
    printed = json.loads(run("rules", "--schema").stdout)
    jsonschema.Draft7Validator.check_schema(printed)
    assert printed == SCHEMA


def test_the_shipped_policies_fit_the_schema():
    for path in [*built_in_policies().values(), ROOT / "examples" / "roster" / "policy.yaml"]:
        assert not list(jsonschema.Draft7Validator(SCHEMA).iter_errors(yaml.safe_load(path.read_text())))


@pytest.mark.parametrize(
    "text",
    ["fail_on: high", "rules: {nothing: off}", "rules: {redaction-width: {step: 0}}", "waivers: [{path: a.pdf}]"],
)
def test_the_schema_refuses_what_the_loader_does(text):
    assert not jsonschema.Draft7Validator(SCHEMA).is_valid(yaml.safe_load(text))
