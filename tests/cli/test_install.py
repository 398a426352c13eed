"""The project outside its checkout: from a wheel, and from a git URL through the real pre-commit."""

import re
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.cli.support import ROOT, execute, posix_only, put, shell
from tests.pdfs import memo

pytestmark = posix_only

GIT = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]


def succeed(*command, **options):
    done = execute(*command, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository that holds the project as it now stands."""
    folder = tmp_path_factory.mktemp("clone")
    for name in ("redactlint", "rules"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".pre-commit-hooks.yaml"):
        shutil.copy(ROOT / name, folder)
    for words in (["init"], ["add", "."], ["commit", "-m", "Snapshot"]):
        succeed(*GIT, *words, cwd=folder)
    return folder


@pytest.fixture
def repository(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path_factory.mktemp("pre-commit")))
    succeed(*GIT, "init")


def commit():
    return shell(f"git add . && {' '.join(GIT)} commit -m Documents 2>&1")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_has_its_policies_and_data(source, clone, tmp_path):
    target = f"git+{clone.as_uri()}"
    if source == "wheel":  # By way of the source distribution, so that is tested too.
        succeed(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", clone)
        [target] = Path("dist").glob("*.whl")
    venv.create("env", symlinks=True)
    python = tmp_path / "env/bin/python"
    site = Path(succeed(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))"))
    put(site / "libraries.pth", sysconfig.get_path("purelib"))  # Borrowed, so that nothing is downloaded.
    succeed(python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--no-index", "-I", target)
    assert succeed(python, "-c", "import redactlint; print(redactlint.__file__)").startswith(str(site))

    assert (site / "redactlint/review/static/index.html").is_file()

    put("a.pdf", memo())
    assert "data:image/png" in succeed("env/bin/redactlint", "fix", "a.pdf", "--policy", "foia", "--format", "html")
    assert execute("env/bin/redactlint", "check", "a.pdf").returncode == 1


@pytest.mark.usefixtures("repository")
def test_the_published_hooks_block_and_repair(clone):
    """pre-commit builds its own environment here, so this needs a package index."""
    config = (ROOT / "examples/ci/pre-commit-config.yaml").read_text()
    config = config.replace("REDACTLINT_REPOSITORY_URL", clone.as_uri())
    config = config.replace("REDACTLINT_COMMIT", succeed("git", "rev-parse", "HEAD", cwd=clone))
    put(".pre-commit-config.yaml", config)
    succeed(sys.executable, "-m", "pre_commit", "install")
    leak = put("-Leak.PDF", memo())
    original = leak.read_bytes()
    blocked = commit()
    assert blocked.returncode == 1
    assert "text-under-box" in blocked.stdout, blocked.stdout
    assert leak.read_bytes() == original

    put(".pre-commit-config.yaml", config.replace("id: redactlint", "id: redactlint-fix"))
    repaired = commit()
    assert repaired.returncode == 1
    assert "files were modified by this hook" in repaired.stdout
    assert commit().returncode == 0


@pytest.mark.usefixtures("repository")
def test_the_manuals_first_steps_set_up_a_working_hook():
    steps = re.search(r"```sh\n(.*?)```", (ROOT / "docs/ci.md").read_text(), re.DOTALL)[1]
    assert shell(steps).returncode == 0
    put("sound.pdf", memo(box=False))
    assert commit().returncode == 0
    put("leak.pdf", memo())
    blocked = commit()
    assert blocked.returncode == 1
    assert "text-under-box" in blocked.stdout
