"""Put many surnames through `fix`, and measure how much the files still tell them apart.

The figure is the entropy of the files' bytes over equally likely surnames: all that any attack could learn. The names
are drawn from the shipped list, deleted as a redaction tool would, and never printed. Beside each figure stands the
least that `fix` reported for any of the files, given those names as its list. That must not be lower.
"""

import argparse
import hashlib
import io
import math
import random
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pypdfium2
from reportlab.lib.utils import ImageReader, simpleSplit
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from redactlint import load_policy
from redactlint.engine import Job, fix_file
from redactlint.leakage.catalog import stored_list

LINE = "The permit was approved by Ms. @ after the hearing."
PARAGRAPH = (
    "On the second day the panel heard from Mr. @ about the missing invoices, which had been kept in a locked cabinet "
    "at the depot until the auditors asked to see them. The witness said that nobody else held a key, that the cabinet "
    "had not been moved since the winter, and that the ledger was checked every week."
)
LEFT, RIGHT, SIZE = 72, 540, 12
CASES = {
    "Line, Times, left": (LINE, "Times-Roman", 0.0),
    "Line, Helvetica, centred": (LINE, "Helvetica", 0.5),
    "Paragraph, Times, ragged": (PARAGRAPH, "Times-Roman", 0.0),
    "Paragraph, Times, justified": (PARAGRAPH, "Times-Roman", None),
    "Paragraph, Helvetica, ragged": (PARAGRAPH, "Helvetica", 0.0),
}


def surnames(count: int) -> list[str]:
    stored = stored_list("surnames")
    chosen = random.Random(0).sample(range(len(stored)), count)
    return ["".join(stored.alphabet[column[i]] for column in stored.columns if i < len(column)) for i in chosen]


def redacted(name: str, text: str, font: str, share: float | None) -> bytes:
    """`share` of a line's slack goes before it: 0 for left, 0.5 for centred. None spreads it among the words."""
    output = io.BytesIO()
    canvas = Canvas(output, pagesize=(612, 792), invariant=True)
    canvas.setFont(font, SIZE)
    canvas.drawString(LEFT, 710, "Minutes of the licensing panel, as taken down by the clerk.")
    lines = simpleSplit(text.replace("@", name), font, SIZE, RIGHT - LEFT)
    place = text.split().index("@")
    for row, line in enumerate(lines):
        words, slack, y = line.split(), RIGHT - LEFT - stringWidth(line, font, SIZE), 680 - 15 * row
        stretch = slack / (len(words) - 1) if share is None and row < len(lines) - 1 else 0.0
        x = LEFT + (share or 0) * slack
        for word in words:
            width = stringWidth(word, font, SIZE)
            if place == 0:
                canvas.rect(x, y - 3, width, 14, stroke=0, fill=1)
                canvas.drawString(x + width, y, " ")
            else:
                canvas.drawString(x, y, word + " ")
            x, place = x + width + stringWidth(" ", font, SIZE) + stretch, place - 1
    canvas.save()
    return output.getvalue()


def flattened(data: bytes, codec: str) -> bytes:
    """The top of the page as one picture at 300 dpi, with no noise to hide anything."""
    with pypdfium2.PdfDocument(data) as pdf:
        picture = pdf[0].render(scale=300 / 72, crop=(0, 612, 0, 0), grayscale=True).to_pil()
    packed, output = io.BytesIO(), io.BytesIO()
    picture.save(packed, codec)
    canvas = Canvas(output, pagesize=(612, 180), invariant=True)
    canvas.drawImage(ImageReader(packed), 0, 0, 612, 180)
    canvas.save()
    return output.getvalue()


def entropy(files: Iterable[bytes]) -> float:
    counts = Counter(hashlib.sha256(data).digest() for data in files)
    return sum(count / counts.total() * math.log2(counts.total() / count) for count in counts.values())


def repaired(data: bytes, policy: Path) -> tuple[bytes, float]:
    """The output, and the bits that `fix` says are left."""
    report, output = fix_file(Job(data, "surname.pdf", load_policy(policy)))
    if output is None:
        raise SystemExit(report.error)
    return output, max((each.bits_after or 0.0 for each in report.repairs if each.bits_before), default=math.inf)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--names", type=int, default=500)
    names = surnames(parser.parse_args().names)
    print(f"{len(names)} surnames, {math.log2(len(names)):.2f} bits at most")
    print(f"{'bits':30}{'before':>8}{'default':>9}{'reported':>10}{'strict':>8}{'reported':>10}")
    with ProcessPoolExecutor() as pool, TemporaryDirectory() as folder:
        Path(folder, "names.txt").write_text("\n".join(names))
        policies = [Path(folder, f"{name}.yaml") for name in ("default", "strict")]
        for policy in policies:
            policy.write_text(f"extends: {policy.stem}\ndictionaries: [names.txt]\n")
        for title, case in CASES.items():
            inputs = [redacted(name, *case) for name in names]
            row = f"{title:30}{entropy(inputs):8.2f}"
            for policy in policies:
                outputs, reported = zip(*pool.map(partial(repaired, policy=policy), inputs, chunksize=10), strict=True)
                row += f"{entropy(outputs):9.2f}{min(reported):9.1f}"
            print(row, flush=True)
        for title, codec in (("Line, Times, flattened", "PNG"), ("Line, Times, as JPEG", "JPEG")):
            inputs = [flattened(redacted(name, LINE, "Times-Roman", 0.0), codec) for name in names]
            outputs, reported = zip(*pool.map(partial(repaired, policy=policies[1]), inputs, chunksize=10), strict=True)
            print(f"{title:30}{entropy(inputs):8.2f}{'':18}{entropy(outputs):9.2f}{min(reported):9.1f}", flush=True)


if __name__ == "__main__":
    main()
