import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import redactlint
from tests.cli.support import SECRET, execute, put, tree
from tests.pdfs import memo


def test_every_exported_name_exists():
    assert all(hasattr(redactlint, name) for name in redactlint.__all__)
    assert not hasattr(redactlint, "chek")


def test_a_path_and_its_bytes_give_the_same_findings_and_no_secret():
    data = memo()
    report = redactlint.check(put("a.pdf", data))
    assert report.fails(redactlint.Severity.CRITICAL)
    assert report.findings == redactlint.check(data).findings
    assert all(finding.hidden is None for finding in report.findings)
    assert SECRET not in repr(report)


def test_fix_writes_only_where_it_is_told():
    original = put("a.pdf", memo()).read_bytes()
    result = redactlint.fix("a.pdf")
    assert tree() == {"a.pdf": original}
    assert redactlint.fix(original, "out/b.pdf").report.output == str(Path("out/b.pdf"))
    assert tree() == {"a.pdf": original, "out/b.pdf": result.data}
    with pytest.raises(redactlint.RedactlintError, match="would replace the input"):
        redactlint.fix("a.pdf", "./a.pdf")


@pytest.mark.parametrize("function", ["check", "fix"])
@pytest.mark.parametrize("source", [b"", b"Not a PDF.", "gone.pdf"])
def test_an_unread_file_raises(function, source):
    with pytest.raises(redactlint.RedactlintError):
        getattr(redactlint, function)(source)


def test_any_thread_may_call():
    with ThreadPoolExecutor(2) as threads:
        reports = list(threads.map(redactlint.check, [memo(), memo(box=False)] * 3))
    assert [report.fails(redactlint.Severity.HIGH) for report in reports] == [True, False] * 3


def test_workers_never_import_from_the_folder_being_checked():
    put("archive/a.pdf", memo())
    put("archive/pikepdf.py", "raise SystemExit")
    script = put("job.py", "import redactlint\nprint([report.status for report in redactlint.check_many('.')])")
    done = execute(sys.executable, "-W", "error::ResourceWarning", script.absolute(), cwd="archive")
    assert (done.stdout, done.stderr) == ("['ok']\n", "")
