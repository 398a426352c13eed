"""The pages that take `check` longest, among those of some folders of PDFs."""

import argparse
import time
from itertools import pairwise
from pathlib import Path

from redactlint import heartbeat, load_policy
from redactlint.engine import Job, check_file


def page_seconds(job: Job) -> list[float]:
    """CPU time. The first page's includes opening the file, and an attachment's pages are left out."""
    times = [time.process_time()]
    heartbeat.listeners[:] = [lambda pages: times.append(time.process_time()) if pages else None]
    check_file(job)
    return [end - start for start, end in pairwise(times)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="folders of PDFs")
    parser.add_argument("--limit", type=float, default=3.0, help="the seconds beyond which a page is slow")
    arguments = parser.parse_args()
    policy = load_policy("default")
    files = sorted(path for folder in arguments.folders for path in folder.rglob("*.pdf"))
    timed = ((path, page_seconds(Job(path, path.name, policy))) for path in files)
    pages = sorted((seconds, path.name, number) for path, own in timed for number, seconds in enumerate(own, 1))
    slow = sum(seconds > arguments.limit for seconds, _, _ in pages)
    print(f"{len(pages):,} pages; median {pages[len(pages) // 2][0]:.3f} s; {slow} over {arguments.limit:g} s")
    for seconds, name, number in pages[:-11:-1]:
        print(f"{seconds:6.2f}  {name}, page {number}")


if __name__ == "__main__":
    main()
