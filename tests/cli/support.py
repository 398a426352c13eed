"""What the tests of the command, its reports, its policies and its workers share."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pikepdf
import pytest
import yaml

ROOT = Path(__file__).resolve().parents[2]
SECRET = "Quillfeather"
COMMAND = [sys.executable, "-m", "redactlint"]

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files and signals")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    """Each test starts in a folder of its own, with an ordinary environment."""
    monkeypatch.chdir(tmp_path)
    for name in ("NO_COLOR", "FORCE_COLOR", "COLUMNS", "REDACTLINT_DEBUG", "PRE_COMMIT", "GIT_INDEX_FILE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PYTHONUTF8", "1")


def put(name, content):
    """Write a file, and the folders above it."""
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def tree(folder="."):
    """Every file under `folder`, with its content."""
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def titled(pdf, title):
    """The PDF's bytes with a title in its properties."""
    out = io.BytesIO()
    with pikepdf.open(io.BytesIO(pdf)) as document:
        document.docinfo["/Title"] = title
        document.save(out)
    return out.getvalue()


def execute(*command, env=None, **options):
    """Run a program to its end."""
    environment = os.environ | (env or {})
    return subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", env=environment, **options)


def run(*words, **options):
    """Run redactlint as a user does."""
    return execute(*COMMAND, *words, **options)


def run_json(*words, **options):
    """The exit status and the JSON report."""
    done = run(*words, "--format", "json", **options)
    assert done.stdout, done.stderr
    return done.returncode, json.loads(done.stdout)


def shell(script, **options):
    """Run a script from the manual or an example, with redactlint on PATH."""
    env = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])} | options.pop("env", {})
    return execute("bash", "-eo", "pipefail", "-c", script, env=env, **options)


def run_action(inputs):
    """The GitHub action's last step, given its inputs as a runner would."""
    action = yaml.safe_load((ROOT / "action.yml").read_text(encoding="utf-8"))
    assert inputs.keys() <= action["inputs"].keys()
    values = {f"${{{{ inputs.{name} }}}}": inputs.get(name, spec["default"]) for name, spec in action["inputs"].items()}
    step = action["runs"]["steps"][-1]
    return shell(step["run"], env={"REDACTLINT": "redactlint"} | {key: values[v] for key, v in step["env"].items()})


def rules_of(entry):
    return {finding["rule"] for finding in entry["findings"]}


def declare_plugin(folder, target):
    """Make `folder` look as if a package with the rule `module:Class` had been installed in it."""
    put(folder / "plugin-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: plugin\nVersion: 1\n")
    put(folder / "plugin-1.dist-info/entry_points.txt", f"[redactlint.rules]\nplugin = {target}\n")
    return folder
