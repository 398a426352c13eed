"""Generated pages, and a throwaway repository to gather them from."""

import io
import random
import subprocess

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

SENTENCE = "the harbour board agreed that repairs to the north pier should wait until every tender had been read"


def page_of_prose(seed=0, *, boxes=0, leaking=False):
    """Twelve lines. The first `boxes` of them have a black box, with a name under it if `leaking`."""
    chance, output, words = random.Random(seed), io.BytesIO(), SENTENCE.split()
    canvas = Canvas(output, pagesize=(450, 300), invariant=True)
    canvas.setFont("Times-Roman", 12)
    for row in range(12):
        start, end = (" ".join(chance.sample(words, 4)) for _ in range(2))
        baseline = 260 - 18 * row
        if row >= boxes:
            canvas.drawString(40, baseline, f"{start} {end}")
            continue
        left, width = 40 + stringWidth(f"{start} ", "Times-Roman", 12), stringWidth("Quorvax", "Times-Roman", 12)
        canvas.drawString(40, baseline, f"{start} Quorvax" if leaking else start)
        canvas.drawString(left + width + 3, baseline, end)
        canvas.rect(left, baseline - 3, width, 13, stroke=0, fill=1)
    canvas.save()
    return output.getvalue()


def git(folder, *arguments):
    command = ["git", "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.org", *arguments]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def repository(root, *versions):
    """Commits each version of one file in turn to `root`/town/papers, and returns their blobs."""
    folder = root / "town" / "papers"
    folder.mkdir(parents=True)
    git(folder, "init")
    git(folder, "config", "uploadpack.allowFilter", "true")
    blobs = []
    for data in versions:
        (folder / "paper.pdf").write_bytes(data)
        git(folder, "add", "paper.pdf")
        git(folder, "commit", "--message", "Add a version")
        blobs.append(git(folder, "rev-parse", "HEAD:paper.pdf"))
    return blobs
