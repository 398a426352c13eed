"""Time `redactlint check` beside the Free Law Project's x-ray, on folders of PDFs and on generated ones.

x-ray depends on PyMuPDF, which is AGPL, so it is installed into an environment of its own.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import venv
from collections.abc import Sequence
from pathlib import Path

from measuring import REDACTLINT, cost, overlaid, prose, scanned

_INSPECT_ALL = """
import asyncio, inspect, pathlib, sys, xray
for path in sorted(pathlib.Path(sys.argv[1]).rglob("*.pdf")):
    result = xray.inspect(str(path))
    if inspect.iscoroutine(result):
        asyncio.run(result)
"""


def xray_in(environment: Path) -> Path:
    """The folder of the environment's programs. It is made and filled if it does not have x-ray."""
    if not (environment / "bin" / "xray").exists():
        venv.create(environment, with_pip=True)
        subprocess.run([environment / "bin" / "pip", "install", "--quiet", "x-ray"], check=True)
    return environment / "bin"


def generated(scratch: Path) -> list[Path]:
    kinds = {
        "redactions": lambda seed: prose(10, 6, seed=seed),
        "scans": lambda seed: scanned(prose(10, 6, seed=seed)),
        "scans with OCR": lambda seed: overlaid(scanned(prose(10, 6, seed=seed)), prose(10, 6, seed=seed, ocr=True)),
    }
    for kind, make in kinds.items():
        (scratch / kind).mkdir()
        for seed in range(10):
            (scratch / kind / f"{seed}.pdf").write_bytes(make(seed))
    return [scratch / kind for kind in kinds]


def compared(ours: Sequence[object], theirs: Sequence[object], runs: int) -> list[float]:
    """Median CPU seconds: of our command with no cache, with a full one, and of theirs. They take turns."""
    with tempfile.TemporaryDirectory() as cache:
        os.environ["REDACTLINT_CACHE_DIR"] = cache
        cost([*ours, "--jobs", os.cpu_count() or 1])
        rounds = [[cost(command).cpu for command in ([*ours, "--no-cache"], ours, theirs)] for _ in range(runs)]
    return [statistics.median(each) for each in zip(*rounds, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="folders of PDFs")
    parser.add_argument("--xray-env", type=Path, help="an environment to keep x-ray in between runs")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        programs = xray_in(arguments.xray_env or scratch / "xray")
        check = [*REDACTLINT, "check", "--policy", "default", "--jobs", 1]
        (clean := scratch / "clean.pdf").write_bytes(prose(1, 0))
        trials = {"one clean page": ([[*check, clean], [programs / "xray", clean]], 7 * arguments.runs)}
        for folder in (*arguments.folders, *generated(scratch)):
            commands = [[*check, "--format", "json", folder], [programs / "python", "-c", _INSPECT_ALL, folder]]
            trials[folder.name] = (commands, arguments.runs)
        print(f"{'CPU seconds':24}{'redactlint':>12}{'x-ray':>10}{'speed-up':>10}{'second run':>12}{'speed-up':>10}")
        for title, ((ours, theirs), runs) in trials.items():
            first, second, rival = compared(ours, theirs, runs)
            figures = f"{first:12.2f}{rival:10.2f}{rival / first:10.2f}{second:12.2f}{rival / second:10.2f}"
            print(f"{title:24}{figures}", flush=True)


if __name__ == "__main__":
    main()
