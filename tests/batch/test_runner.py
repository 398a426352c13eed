from concurrent.futures import ThreadPoolExecutor

import redactlint
from redactlint.batch.runner import Runner
from redactlint.page_batches import LONG_FILE_PAGES
from tests.cli.support import put, run
from tests.pdfs import memo


class CountingExecutor(ThreadPoolExecutor):
    calls = 0

    def submit(self, *args, **kwargs):
        self.calls += 1
        return super().submit(*args, **kwargs)


def test_the_report_is_the_same_for_any_number_of_jobs():
    for number in range(6):
        put(f"{number}.pdf", b"" if number == 2 else memo(removed=number % 2, pages=7 - number))
    one, many = (run("check", "--format", "json", "--jobs", jobs) for jobs in (1, 3))
    assert "text-under-box" in one.stdout
    assert (one.returncode, one.stdout, one.stderr) == (many.returncode, many.stdout, many.stderr)


def test_a_long_files_pages_are_shared_out_and_give_the_same_report():
    path = put("long.pdf", memo(pages=LONG_FILE_PAGES + 3))
    with CountingExecutor(2) as executor:
        [shared] = redactlint.check_many([path], executor=executor, jobs=2)
    assert executor.calls > 3
    assert {finding.page for finding in shared.findings} >= set(range(1, LONG_FILE_PAGES + 4))
    assert shared == redactlint.check(path)


def test_a_short_file_with_no_redaction_takes_one_call():
    with CountingExecutor(2) as executor:
        [report] = redactlint.check_many(put("a.pdf", memo(box=False)), executor=executor, jobs=2)
    assert (executor.calls, report.status) == (1, "ok")


def test_an_executor_that_takes_no_work_gives_errors_not_passes():
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    [report] = redactlint.check_many([put("a.pdf", memo(box=False))], executor=executor)
    assert report.error == "no worker could take it (RuntimeError)"


def test_only_a_bounded_number_of_results_wait_in_memory():
    numbers = iter(range(10_000))
    with Runner(jobs=2) as runner:
        assert next(runner.in_order(str, numbers, ahead=4)) == "0"
    assert next(numbers) <= 8
