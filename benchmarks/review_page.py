"""How soon the review page shows its first page, and how long a page takes to turn while the rest are checked.

Times are on the wall clock, in Chromium, which must be on PATH.
"""

import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from measuring import REDACTLINT, prose, scanned
from playwright.sync_api import Page, sync_playwright

RELEASES = {
    "one file of 1,000 pages": lambda: [prose(1000, 2)],
    "50 files of 20 pages": lambda: [prose(20, 2, seed=seed) for seed in range(50)],
    "the same as scans": lambda: [scanned(prose(20, 2))] * 50,
}
_TURNS = (2, 3, 4, 9, 14, 19, 6, 11, 16)  # most are to a page that was not fetched ahead


def wait_for_page(page: Page, number: int) -> None:
    page.locator(f"#sheet:not(.loading) img[alt^='Page {number} of']").evaluate("image => image.decode()")


def timed(page: Page, folder: Path) -> tuple[float, list[float]]:
    started, turns = time.monotonic(), []
    with subprocess.Popen([*REDACTLINT, "review", folder, "--no-browser"], stdout=subprocess.PIPE, text=True) as server:
        try:
            page.goto(server.stdout.readline().split()[-1])
            wait_for_page(page, 1)
            first = time.monotonic() - started
            for number in _TURNS:
                page.fill("#page-number", str(number))
                started = time.monotonic()
                page.keyboard.press("Enter")
                wait_for_page(page, number)
                turns.append(time.monotonic() - started)
                time.sleep(1)
        finally:
            server.terminate()
    return first, turns


def main() -> None:
    print(f"{'seconds':28}{'first page':>12}{'median turn':>13}{'slowest':>9}")
    with sync_playwright() as driver, driver.chromium.launch(executable_path=shutil.which("chromium")) as browser:
        for title, make in RELEASES.items():
            with tempfile.TemporaryDirectory() as scratch:
                (folder := Path(scratch, "release")).mkdir()
                for number, data in enumerate(make()):
                    (folder / f"{number:02}.pdf").write_bytes(data)
                first, turns = timed(browser.new_page(), folder)
            print(f"{title:28}{first:12.2f}{statistics.median(turns):13.2f}{max(turns):9.2f}", flush=True)


if __name__ == "__main__":
    main()
