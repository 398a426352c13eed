"""How time and memory grow with pages, marks, paths, glyphs and files; and what a second core does for `fix`."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from measuring import REDACTLINT, drawing, medians, prose

DOCUMENTS: dict[str, Callable[[], bytes]] = {
    "200 pages, a box on each": lambda: prose(200, 1),
    "2,000 pages, a box on each": lambda: prose(2000, 1),
    "100 boxes on a page": lambda: prose(1, 100, lines=120, size=4),
    "1,000 boxes on a page": lambda: prose(1, 1000, lines=120, size=4),
    "10,000 paths and a box": lambda: drawing(10_000, 0),
    "100,000 paths and a box": lambda: drawing(100_000, 0),
    "10,000 glyphs and a box": lambda: drawing(0, 10_000),
    "100,000 glyphs and a box": lambda: drawing(0, 100_000),
}
Trial = tuple[str, list[object]]


def checks(scratch: Path) -> Iterator[Trial]:
    for title, make in DOCUMENTS.items():
        (scratch / "in.pdf").write_bytes(make())
        yield f"check, {title}", ["check", scratch / "in.pdf", "--jobs", 1]


def releases(scratch: Path) -> Iterator[Trial]:
    for files in (200, 2000):
        (folder := scratch / str(files)).mkdir()
        for seed in range(files):
            (folder / f"{seed}.pdf").write_bytes(prose(1, 1, seed=seed))
        words = ["check", folder, "--jobs", 1]
        yield f"check, {files:,} files", words
        yield "  not compared", [*words, "--ignore", "inconsistent-redaction"]


def repairs(scratch: Path) -> Iterator[Trial]:
    (scratch / "in.pdf").write_bytes(prose(2000, 1))
    for jobs in (1, 2):
        yield f"fix, 2,000 pages, --jobs {jobs}", ["fix", scratch / "in.pdf", "--jobs", jobs]


PARTS = {"check": checks, "release": releases, "fix": repairs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument("--runs", type=int, default=1)
    arguments = parser.parse_args()
    print(f"{'':36}{'CPU s':>8}{'wall s':>8}{'MB':>6}")
    with tempfile.TemporaryDirectory() as scratch:
        for part in [PARTS[arguments.only]] if arguments.only else PARTS.values():
            for title, words in part(Path(scratch)):
                [cost] = medians(
                    [[*REDACTLINT, *words, "--policy", "default", "--no-cache", "--format", "jsonl"]], arguments.runs
                )
                print(f"{title:36}{cost.cpu:8.1f}{cost.wall:8.1f}{cost.megabytes:6.0f}", flush=True)


if __name__ == "__main__":
    main()
