"""The commands in the examples and the manual do what they say."""

import dataclasses
import io
import json
import re
import shutil
import sys
import tomllib
from pathlib import Path

import jsonschema
import pikepdf
import pytest
import yaml

from redactlint import load_policy
from redactlint.limits import Limits
from tests.cli.support import ROOT, SECRET, declare_plugin, execute, posix_only, put, run, run_action, shell, tree
from tests.pdfs import annotate, memo
from tests.readers import words

pytestmark = posix_only


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", read(f"docs/{page}"), re.DOTALL)


@pytest.mark.parametrize(
    ("name", "schema"),
    [
        ("action.yml", "github-actions"),
        ("examples/ci/github-workflow.yml", "github-workflows"),
        (".github/workflows/tests.yml", "github-workflows"),
        ("examples/ci/gitlab-ci.yml", "gitlab-ci"),
    ],
)
def test_ci_files_fit_their_hosts_schemas(name, schema):
    done = execute(sys.executable, "-m", "check_jsonschema", "--builtin-schema", f"vendor.{schema}", ROOT / name)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_github_workflow():
    put("a.pdf", memo())
    jobs = yaml.safe_load(read("examples/ci/github-workflow.yml"))["jobs"]
    annotated = run_action(jobs["annotate"]["steps"][1].get("with", {}))
    assert annotated.returncode == 1
    assert "::error file=a.pdf," in annotated.stdout
    _, check, upload = jobs["code-scanning"]["steps"]
    assert run_action(check["with"]).returncode == 1
    assert json.loads(Path(upload["with"]["sarif_file"]).read_text())["runs"][0]["results"]


def test_the_actions_inputs_are_taken_literally():
    put("my docs/$HOME.pdf", memo(box=False))
    put("-b.pdf", memo(box=False))
    put("other.pdf", memo())
    done = run_action({"paths": "my docs/$HOME.pdf\n-b.pdf\n", "policy": "foia", "fail-on": "critical"})
    assert done.returncode == 0
    assert "Checked 2 files" in done.stdout
    assert "critical (policy foia)" in done.stdout


def test_the_gitlab_job():
    put("a.pdf", memo())
    job = yaml.safe_load(read("examples/ci/gitlab-ci.yml"))["redactlint"]
    assert shell("\n".join(job["script"])).returncode == 1
    assert json.loads(Path(job["artifacts"]["reports"]["codequality"]).read_text())


def test_the_roster_policy_measures_against_its_list_and_never_prints_it():
    [command] = re.findall(r"#\s+(redactlint .*)", read("examples/roster/policy.yaml"))
    done = shell(command, cwd=ROOT)
    assert done.returncode == 1
    assert "staff.csv" in done.stdout
    assert not any(name in done.stdout for name in (SECRET, "Inkpot"))


def test_the_samples_fail_and_pass():
    assert [run("check", ROOT / "examples" / name).returncode for name in ("failing.pdf", "sound.pdf")] == [1, 0]


def test_the_foia_page():
    put("release/box 1/a.pdf", memo())
    assert [shell(command).returncode for command in blocks("foia.md", "sh")[1].splitlines()] == [1, 0]
    assert tree().keys() - tree("release").keys() >= {"review.html", "repairs.html", "receipt.json"}
    assert tree("outgoing").keys() == {"box 1/a.pdf"}


def test_the_decisions_page():
    jsonschema.validate(json.loads(*blocks("decisions.md", "json")), json.loads(read("schema/decisions.schema.json")))


def test_the_publishing_pipeline():
    put("build/a.pdf", memo())
    assert shell(blocks("ci.md", "sh")[-1]).returncode == 0
    assert tree("public").keys() == {"a.pdf"}


def test_the_policies_page():
    shutil.copy(ROOT / "examples/roster/staff.csv", ".")
    whole, waivers = (load_policy(put("policy.yaml", text)) for text in blocks("policies.md", "yaml"))
    assert whole.exclude
    assert waivers.waivers
    put("a.pdf", memo())
    assert shell(*blocks("policies.md", "sh")).returncode == 0
    for name, default in dataclasses.asdict(Limits()).items():
        assert f"| `{name.replace('_', '-')}` | {default:,} |" in read("docs/policies.md")


def test_the_api_page():
    put("memo.pdf", memo())
    done = execute(sys.executable, "-c", "\n".join(blocks("api.md", "python")[:2]))
    assert done.returncode == 0, done.stderr
    assert "critical text-under-box" in done.stdout
    assert done.stdout.endswith("remain\nmemo.pdf leaks\n")


def test_a_plugin_written_from_the_api_page_finds_and_repairs(tmp_path):
    [project] = map(tomllib.loads, blocks("api.md", "toml"))
    [(name, target)] = project["project"]["entry-points"]["redactlint.rules"].items()
    site = declare_plugin(tmp_path / "site", target)
    put(site / "redactlint_links.py", blocks("api.md", "python")[2])
    for path, box in (("redacted.pdf", True), ("plain.pdf", False)):
        with pikepdf.open(io.BytesIO(memo(box=box))) as pdf:
            annotate(pdf, "/Link", (72, 72, 144, 90))
            pdf.save(path)

    def report(*arguments):
        done = execute(
            sys.executable, "-m", "redactlint", *arguments, "--format", "json", env={"PYTHONPATH": str(site)}
        )
        return json.loads(done.stdout)["files"][0]

    assert name in [each["rule"] for each in report("check", "redacted.pdf")["findings"]]
    assert not report("check", "plain.pdf")["findings"]
    assert name in [each["rule"] for each in report("fix", "redacted.pdf")["repairs"]]
    with pikepdf.open("redacted.fixed.pdf") as pdf:
        assert not pdf.pages[0].get("/Annots")


def test_the_projects_own_hooks_are_valid():
    done = execute(sys.executable, "-m", "pre_commit", "validate-config", ROOT / ".pre-commit-config.yaml")
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_module_that_the_manual_names_exists():
    paths = [
        path.relative_to(ROOT).as_posix()
        for folder in ("redactlint", "tests", "benchmarks", "scripts")
        for path in (ROOT / folder).rglob("*.py")
    ]
    for page in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")):
        for name in set(re.findall(r"[\w/]+\.py\b(?!\w)", read(page))) - {"redactlint_links.py"}:
            assert any(f"/{path}".endswith(f"/{name}") for path in paths), (page.name, name)


def test_the_repairs_page():
    put("a.pdf", memo())
    for text, worded in zip(blocks("repairs.md", "yaml"), (True, False), strict=True):
        assert run("fix", "a.pdf", "--policy", put("policy.yaml", text)).returncode == 0
        assert ("REDACTED" in words(Path("a.fixed.pdf").read_bytes())) == worded


def test_the_page_on_searching():
    put("release/a.pdf", memo("Inkpot", box=False))
    put("terms.txt", "Inkpot")
    put("redact-terms.yaml", blocks("searching.md", "yaml")[-1])
    put("filing.pdf", memo(box=False))
    commands = [line for script in blocks("searching.md", "sh") for line in script.splitlines()]
    assert [shell(command).returncode for command in commands] == [1, 0, 0]
    assert all(load_policy(put("other.yaml", text)).rules for text in blocks("searching.md", "yaml"))
    assert "Inkpot" not in words(Path("outgoing/a.pdf").read_bytes())


def test_the_readmes_first_commands():
    shutil.copytree(ROOT / "examples", "examples")
    commands = re.findall(r"(redactlint [^#\n]+)#.* exits (\d)", read("README.md"))
    assert [shell(command).returncode for command, _ in commands] == [int(code) for _, code in commands] == [1, 0]


def test_every_link_in_the_manual_leads_somewhere():
    for page in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")):
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            if anchor:
                headings = re.findall(r"^#+ (.*)", read(target), re.MULTILINE)
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings], (page.name, anchor)
