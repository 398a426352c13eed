"""How time and memory grow with pages and with boxes, and what `fix` costs beside `check`."""

import argparse
import tempfile
from pathlib import Path

from measuring import REDACTLINT, medians, prose

DOCUMENTS = {
    "200 pages, a box on each": lambda: prose(200, 1),
    "2,000 pages, a box on each": lambda: prose(2000, 1),
    "100 boxes on a page": lambda: prose(1, 100, lines=120, size=4),
    "1,000 boxes on a page": lambda: prose(1, 1000, lines=120, size=4),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=1)
    runs = parser.parse_args().runs
    print(f"{'':30}{'check s':>9}{'MB':>6}{'fix s':>9}{'MB':>6}{'fix/check':>11}")
    with tempfile.TemporaryDirectory() as scratch:
        source, output = Path(scratch, "in.pdf"), Path(scratch, "out.pdf")
        options = ["--policy", "default", "--jobs", 1, "--format", "json", source]
        for title, make in DOCUMENTS.items():
            source.write_bytes(make())
            check, fix = medians(
                [[*REDACTLINT, "check", *options], [*REDACTLINT, "fix", "--out", output, *options]], runs
            )
            costs = f"{check.cpu:9.1f}{check.megabytes:6.0f}{fix.cpu:9.1f}{fix.megabytes:6.0f}"
            print(f"{title:30}{costs}{fix.cpu / check.cpu:11.1f}", flush=True)


if __name__ == "__main__":
    main()
