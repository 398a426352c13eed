import hashlib
import os
import stat
from pathlib import Path

import pytest

from redactlint import FileReport
from redactlint.batch import atomic
from redactlint.batch.outputs import write_in_place
from tests.cli.support import posix_only, put, run, tree
from tests.pdfs import memo


@pytest.fixture(params=["unnamed where possible", "named"])
def atomic_write(request, monkeypatch):
    if request.param == "named":
        monkeypatch.setattr(atomic, "_open_unnamed", lambda folder: None)
    return atomic.atomic_write


@posix_only
def test_the_temporary_file_is_private_and_the_target_changes_at_once(atomic_write):
    target = put("a.pdf", "old")
    target.chmod(0o664)
    with atomic_write(target, like=target.stat()) as file:
        file.write(b"new")
        file.flush()
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o600
        assert target.read_bytes() == b"old"
    assert tree() == {"a.pdf": b"new"}
    assert stat.S_IMODE(target.stat().st_mode) == 0o664


def test_an_interrupted_write_leaves_nothing(atomic_write):
    def interrupted():
        with atomic_write(put("a.pdf", "old")) as file:
            file.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert tree() == {"a.pdf": b"old"}


@posix_only
@pytest.mark.parametrize("where", [["--in-place"], ["--out", "out"]])
def test_a_write_that_runs_out_of_room_leaves_the_input_and_no_output(where):
    import resource

    put("a.pdf", memo())
    before = tree()
    done = run(
        "fix",
        "a.pdf",
        *where,
        env={"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200)),
    )
    assert done.returncode == 2
    assert done.stderr.startswith("redactlint: a.pdf: cannot ")
    assert tree() == before


def test_a_file_edited_during_its_repair_is_not_overwritten():
    read, repaired = (hashlib.sha256(data).hexdigest() for data in (b"as read", b"repaired"))
    put("a.pdf", "edited since")
    report = write_in_place(FileReport("a.pdf", sha256_before=read, sha256_after=repaired), b"repaired", Path("a.pdf"))
    assert "changed by something else" in report.error
    assert tree() == {"a.pdf": b"edited since"}
