"""Make `failing.pdf`, whose names are only covered by boxes, and `sound.pdf`, which has no redaction.

Run it from anywhere; it needs reportlab, which the `dev` extra installs. The people in it are invented.
"""

from pathlib import Path

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

FONT, SIZE, LEFT = "Times-Roman", 12, 72
# Text between bars is covered.
REDACTED = [
    "The site was inspected on the first Monday of the month.",
    "The complaint was made by Ms. |Quillfeather| in writing.",
    "Officer |Brackenridge| found the fire door chained shut,",
    "and gave the owner ten days to put it right.",
]
SOUND = [line.replace("Ms. |Quillfeather|", "a tenant").replace("Officer |Brackenridge|", "We") for line in REDACTED]


def write(path: Path, lines: list[str]) -> None:
    canvas = Canvas(str(path), pagesize=(612, 792), invariant=True)
    canvas.setTitle("Inspection report")
    canvas.setFont("Times-Bold", 14)
    canvas.drawString(LEFT, 720, "Inspection report")
    canvas.setFont(FONT, SIZE)
    for number, line in enumerate(lines):
        baseline = 694 - 18 * number
        canvas.drawString(LEFT, baseline, line.replace("|", ""))
        if "|" in line:
            before, name, _ = line.split("|")
            start = LEFT + stringWidth(before, FONT, SIZE)
            canvas.rect(start, baseline - 3, stringWidth(name, FONT, SIZE), 14, stroke=0, fill=1)
    canvas.save()


def main(folder: Path = Path(__file__).parent) -> None:
    write(folder / "failing.pdf", REDACTED)
    write(folder / "sound.pdf", SOUND)


if __name__ == "__main__":
    main()
