"""Check one file, or repair and verify it."""

from redactlint.engine.checking import check_file, count_pages, survey_pages
from redactlint.engine.job import Job, readable
from redactlint.errors import RedactlintError
from redactlint.findings import FileReport
from redactlint.page_batches import BatchMap, in_this_process

__all__ = ["Job", "check_file", "count_pages", "fix_file", "survey_pages"]


def fix_file(job: Job, map_batches: BatchMap = in_this_process) -> tuple[FileReport, bytes | None]:
    """The report and the verified output: the input itself if nothing needed repair, and None after an error."""
    from redactlint.engine.fixing import fix  # a check never loads the repairs

    try:
        with readable():
            return fix(job, map_batches)
    except RedactlintError as error:
        return FileReport(job.name, error=str(error)), None
