"""How often ordinary PDFs, which have no redaction, fail the gate or are changed to the eye by `fix --policy foia`."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pypdfium2
from measuring import REDACTLINT
from PIL import Image, ImageChops, ImageFilter

_SCALE, _LONGEST_SIDE = 1.5, 3000
_NOTICEABLE, _FEWEST_PIXELS = 40, 12
"""A page has changed if this many of its pixels, slightly blurred, differ by this many grey levels."""


def reports(*arguments: object) -> list[dict[str, Any]]:
    done = subprocess.run([*REDACTLINT, *map(str, arguments), "--format", "json"], capture_output=True, text=True)
    if not done.stdout:
        sys.exit(done.stderr)
    return list(json.loads(done.stdout)["files"])


def looks(path: Path) -> Iterator[Image.Image]:
    """Without annotations, since `foia` is meant to remove notes."""
    with pypdfium2.PdfDocument(path) as pdf:
        for page in pdf:
            drawn = page.render(scale=min(_SCALE, _LONGEST_SIDE / max(page.get_size())), draw_annots=False)
            yield drawn.to_pil().convert("L").filter(ImageFilter.BoxBlur(1))


def is_harmed(before: Path, after: Path) -> bool:
    return before.read_bytes() != after.read_bytes() and any(
        old.size != new.size or sum(ImageChops.difference(old, new).histogram()[_NOTICEABLE:]) > _FEWEST_PIXELS
        for old, new in zip(looks(before), looks(after), strict=True)
    )


def worst(findings: list[dict[str, Any]]) -> str:
    severities = {finding["severity"] for finding in findings}
    return "fail" if severities & {"high", "critical"} else "warn" if "medium" in severities else "pass"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of PDFs with no redaction")
    parser.add_argument(
        "--fix-every", type=int, default=1, metavar="N", help="try fix on every Nth file, and on all that do not pass"
    )
    arguments = parser.parse_args()
    checked = reports("check", "--policy", "default", arguments.folder)
    verdicts = {each["path"]: "unread" if each["error"] else worst(each["findings"]) for each in checked}
    tried = [
        path for n, (path, verdict) in enumerate(verdicts.items()) if n % arguments.fix_every == 0 or verdict != "pass"
    ]
    groups = {
        verdict: [path for path in verdicts if verdicts[path] == verdict] for verdict in ("fail", "warn", "unread")
    }
    groups |= {"refused by fix": [], "harmed by fix": []}
    # One run for each folder, as files of one name would share an output.
    for folder in sorted({Path(path).parent for path in tried}):
        with tempfile.TemporaryDirectory() as out:
            for each in reports(
                "fix", "--policy", "foia", "--out", out, *(p for p in tried if Path(p).parent == folder)
            ):
                if each["error"]:
                    groups["refused by fix"].append(each["path"])
                elif is_harmed(Path(each["path"]), Path(each["output"])):
                    groups["harmed by fix"].append(each["path"])
    print(f"Checked {len(checked)} files, {sum(each['pages'] for each in checked)} pages; tried fix on {len(tried)}.")
    for title, paths in groups.items():
        print(f"{title}: {len(paths)}", *paths, sep="\n  ")


if __name__ == "__main__":
    main()
