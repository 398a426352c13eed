"""Put many surnames through `fix`, and measure how much the files still tell them apart.

The figure is the entropy of the files' bytes over equally likely surnames: all that any attack could learn. The names
are drawn from the shipped list, deleted from one line as a redaction tool would, and never printed.
"""

import argparse
import hashlib
import io
import math
import random
from collections import Counter
from collections.abc import Iterable

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from redactlint import load_policy
from redactlint.engine import Job, fix_file
from redactlint.leakage.catalog import stored_list

BEFORE, AFTER = "The permit was approved by Ms. ", " after the hearing."
LEFT, RIGHT, SIZE = 72, 540, 12


def surnames(count: int) -> list[str]:
    stored = stored_list("surnames")
    chosen = random.Random(0).sample(range(len(stored)), count)
    return ["".join(stored.alphabet[column[i]] for column in stored.columns if i < len(column)) for i in chosen]


def redacted(name: str, font: str, share: float) -> bytes:
    """`share` of the line's slack goes before it: 0 for left, 0.5 for centred, 1 for right."""
    output = io.BytesIO()
    canvas = Canvas(output, pagesize=(612, 792), invariant=True)
    canvas.setFont(font, SIZE)
    canvas.drawString(LEFT, 700, "Minutes of the licensing panel, as taken down by the clerk.")
    before, gap, after = (stringWidth(text, font, SIZE) for text in (BEFORE, name, AFTER))
    start = LEFT + share * (RIGHT - LEFT - before - gap - after)
    canvas.drawString(start, 680, BEFORE)
    canvas.drawString(start + before + gap, 680, AFTER)
    canvas.rect(start + before, 677, gap, 14, stroke=0, fill=1)
    canvas.save()
    return output.getvalue()


def entropy(files: Iterable[bytes]) -> float:
    counts = Counter(hashlib.sha256(data).digest() for data in files)
    return sum(count / counts.total() * math.log2(counts.total() / count) for count in counts.values())


def repaired(inputs: list[bytes], policy_name: str) -> Iterable[bytes]:
    policy = load_policy(policy_name)
    for data in inputs:
        report, output = fix_file(Job(data, "surname.pdf", policy))
        if output is None:
            raise SystemExit(report.error)
        yield output


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--names", type=int, default=500)
    names = surnames(parser.parse_args().names)
    print(f"{len(names)} surnames, {math.log2(len(names)):.2f} bits at most")
    print(f"{'bits':24}{'before':>8}{'default':>9}{'strict':>8}")
    for font, alignment, share in (
        ("Times-Roman", "left", 0),
        ("Helvetica", "centred", 0.5),
        ("Times-Roman", "right", 1),
    ):
        inputs = [redacted(name, font, share) for name in names]
        default, strict = (entropy(repaired(inputs, policy)) for policy in ("default", "strict"))
        print(f"{font + ', ' + alignment:24}{entropy(inputs):8.2f}{default:9.2f}{strict:8.2f}", flush=True)


if __name__ == "__main__":
    main()
