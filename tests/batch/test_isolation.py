"""A crash, a hang or a signal costs as little as it can."""

import json
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import psutil
import pytest

import redactlint
from redactlint.batch.cluster import dask_executor
from redactlint.errors import UsageError
from tests.cli.support import COMMAND, SECRET, posix_only, put, run, run_json, titled, tree
from tests.pdfs import memo

pytestmark = [posix_only, pytest.mark.usefixtures("hazards")]


def hazard(action):
    return titled(memo(box=False), action)


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_crash_costs_only_that_file(jobs):
    put("a.pdf", hazard("crash"))
    put("b.pdf", memo())
    put("c.pdf", hazard("crash"))
    put("d.pdf", memo(box=False))
    status, report = run_json("check", "--jobs", jobs)
    assert status == 2
    assert [entry["status"] for entry in report["files"]] == ["error", "ok", "error", "ok"]
    assert "crashed" in report["files"][0]["error"]
    assert report["files"][1]["findings"]


def test_the_time_limit_starts_afresh_while_pages_go_by():
    put(".redactlint.yaml", "limits: {file-seconds: 4}")
    put("a.pdf", hazard("plod 5"))
    assert run("check").returncode == 0


def test_a_hang_in_native_code_is_ended_at_the_time_limit():
    put(".redactlint.yaml", "limits: {file-seconds: 2}")
    put("a.pdf", hazard("hang"))
    done = run("fix", "a.pdf")
    assert done.returncode == 2
    assert "limits.file-seconds" in done.stderr
    assert not Path("a.fixed.pdf").exists()


def test_what_a_library_prints_or_raises_never_reaches_the_user():
    put("a.pdf", hazard(f"raise {SECRET}"))
    done = run("check", "a.pdf")
    assert done.returncode == 2
    assert "a.pdf" in done.stderr
    assert SECRET not in done.stdout + done.stderr


@pytest.mark.parametrize(
    "make",
    [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, get_context("spawn"))],
    ids=["threads", "processes"],
)
def test_a_callers_executor_survives_a_crash(make):
    put("a.pdf", hazard("crash"))
    put("b.pdf", memo())
    with make() as executor:
        crashed, leaking = redactlint.check_many(["."], executor=executor, jobs=2)
        assert executor.submit(int, "7").result() == 7
    assert "crashed" in crashed.error
    assert leaking.error is None
    assert leaking.findings


@pytest.mark.parametrize(("how", "status"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
def test_a_stopped_fix_leaves_no_worker_and_no_partial_file(how, status, tmp_path):
    if how == "SIGKILL" and sys.platform != "linux":
        pytest.skip("only Linux can end a hung worker at once, and write a file that has no name")
    mark = tmp_path / "pid"
    put("in/a.pdf", hazard(f"hang {mark}"))
    put("in/b.pdf", memo())
    before = tree("in")
    words = ["fix", "in", "--in-place", "--receipt", "in/receipt.json", "--jobs", "2"]
    with subprocess.Popen(
        [*COMMAND, *words],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it ignored.
    ) as parent:
        assert eventually(mark.exists)
        workers = [child.pid for child in psutil.Process(parent.pid).children()]
        parent.send_signal(getattr(signal, how))
        errors = parent.communicate()[1]
    assert parent.returncode == status
    assert b"Traceback" not in errors
    assert int(mark.read_text()) in workers
    assert eventually(lambda: all(map(has_ended, workers)))
    assert tree("in") == before


def test_jsonl_gives_a_file_before_the_next_is_done():
    put("a.pdf", memo(box=False))
    put("b.pdf", hazard("hang"))
    with subprocess.Popen([*COMMAND, "check", "--format", "jsonl", "--jobs", "1"], stdout=subprocess.PIPE) as parent:
        first = json.loads(parent.stdout.readline())
        running = parent.poll() is None
        parent.terminate()
    assert (first["version"], first["path"], running) == (1, "a.pdf", True)


def test_reports_that_wait_to_be_compared_are_written_when_the_run_is_stopped(tmp_path):
    put("a.pdf", memo())
    put("b.pdf", hazard("crash"))
    put("c.pdf", hazard("hang"))
    words, pipe = [*COMMAND, "check", "--format", "jsonl", "--jobs", "1"], subprocess.PIPE
    with subprocess.Popen(words, stdout=pipe, stderr=pipe) as parent:
        assert b"b.pdf" in parent.stderr.readline()
        parent.terminate()
        assert (json.loads(parent.stdout.readline())["path"], parent.wait()) == ("a.pdf", 130)


def test_a_dask_scheduler_with_no_workers_says_so(tmp_path, monkeypatch):
    distributed, said = pytest.importorskip("distributed"), []
    monkeypatch.setattr("redactlint.batch.cluster._WAIT_SECONDS", 0.1)
    places = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with (
        distributed.LocalCluster(n_workers=0, **places) as cluster,
        pytest.raises(UsageError, match="has no workers; run"),
        dask_executor(cluster.scheduler_address, said.append),
    ):
        pass
    assert "has no workers; waiting" in said[0]


def test_a_dask_cluster_gives_the_same_report_though_a_worker_is_killed(tmp_path):
    distributed = pytest.importorskip("distributed")
    mark = tmp_path / "pid"
    put("in/a.pdf", memo())
    put("in/b.pdf", hazard(f"wait-once {mark}"))
    put("in/c.pdf", hazard("crash"))
    put("in/d.pdf", memo(removed=True))
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0", local_directory=tmp_path
    ) as cluster:
        words = ["check", "in", "--format", "json", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE) as parent:
            assert eventually(mark.exists)
            dask_worker = psutil.Process(int(mark.read_text()))
            readers = [child.pid for child in dask_worker.children()]
            dask_worker.kill()
            report = json.loads(parent.communicate()[0])
    assert [entry["status"] for entry in report["files"]] == ["ok", "ok", "error", "ok"]
    assert report["files"][0]["findings"][-1]["elsewhere"]["path"] == "in/b.pdf"
    assert (parent.returncode, report) == run_json("check", "in")
    assert eventually(lambda: all(map(has_ended, readers)))
