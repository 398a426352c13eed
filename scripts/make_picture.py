"""Draw the README's images: the failing sample before and after `fix`, and the review page. It needs Chromium."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import sync_playwright
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

import redactlint

ROOT = Path(__file__).parent.parent
PIXELS_PER_POINT = 2
CROP_POINTS = (64, 628, 360, 708)
RED, GREEN = "#b3261e", "#1b6b3a"
LETTER = (  # A word in square brackets is only covered, and one in braces is gone.
    "To the members of the licensing panel:",
    "",
    "The complaint about the east berth was brought by Ms. [Quillfeather] in the spring, and was",
    "heard on the second of June. The harbour master, Mr. {Marrowby}, answered it in writing.",
    "",
    "The panel also heard from Orla Vennick, who has moored there for eleven years. Her claim",
    "for costs gives her Social Security number as 987-65-4320, and was paid in full.",
    "",
    "We recommend that the permit be renewed for one year, and that Orla Vennick be told.",
    "",
    "The Clerk to the Board",
)


def panel(data: bytes, title: str, colour: str) -> Image.Image:
    page = pypdfium2.PdfDocument(data)[0]
    left, bottom, right, top = CROP_POINTS
    excerpt = page.render(scale=PIXELS_PER_POINT, crop=(left, bottom, 612 - right, 792 - top)).to_pil()
    copied = page.get_textpage().get_text_bounded(left, 672, right, 686).strip()
    image = Image.new("RGB", (excerpt.width + 24, excerpt.height + 108), "white")
    image.paste(excerpt, (12, 44))
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 0, image.width - 1, image.height - 1), outline="#c8ccd0")
    draw.text((26, 12), title, colour, ImageFont.load_default(22))
    draw.text((26, excerpt.height + 50), "Copying the second line gives:", "#555555", ImageFont.load_default(16))
    draw.text((26, excerpt.height + 72), copied, colour, ImageFont.load_default(19))
    return image


def letter(path: Path) -> None:
    """An invented letter with a name under a box, a gap, a listed name and a Social Security number."""
    canvas, font = Canvas(str(path), pagesize=(612, 792), invariant=True), ("Times-Roman", 12)
    canvas.setFont("Times-Bold", 16)
    canvas.drawString(72, 730, "Eastwick Harbour Board")
    canvas.setFont(*font)
    for row, line in enumerate(LETTER):
        left, baseline = 72.0, 690 - 18 * row
        for part in re.split(r"([\[{].*?[]}])", line):
            words = part.strip("[]{}")
            length = stringWidth(words, *font)
            if not part.startswith("{"):
                canvas.drawString(left, baseline, words)
            if words != part:
                canvas.rect(left, baseline - 3, length, 14, stroke=0, fill=1)
            left += length
    canvas.save()


def review(target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        Path(folder, "release").mkdir()
        letter(Path(folder, "release", "letter.pdf"))
        shutil.copy(ROOT / "examples" / "sound.pdf", Path(folder, "release", "notice.pdf"))
        redactlint.fix(ROOT / "examples" / "failing.pdf", Path(folder, "release", "memo.pdf"), policy="preserve-layout")
        Path(folder, "names.txt").write_text("Orla Vennick", encoding="utf-8")
        command = [sys.executable, "-m", "redactlint", "review", "release", "--withhold", "names.txt", "--no-browser"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1400, "height": 700})
            page.goto(server.stdout.readline().split()[-1])
            page.get_by_text("Checked 3 files").wait_for()
            page.locator("#for-all:enabled").check()
            page.locator("#code").select_option("(b)(6)")
            page.screenshot(path=target)
            server.terminate()
    Image.open(target).quantize(256, Image.Quantize.FASTOCTREE).save(target, optimize=True)


def main() -> None:
    review(ROOT / "docs" / "review.png")
    before = (ROOT / "examples" / "failing.pdf").read_bytes()
    after = redactlint.fix(before, policy="default").data
    panels = [panel(before, "Before: names covered", RED), panel(after, "After: names gone, gaps rounded", GREEN)]
    sheet = Image.new("RGB", (2 * panels[0].width + 12, panels[0].height), "white")
    for index, each in enumerate(panels):
        sheet.paste(each, (index * (each.width + 12), 0))
    sheet.quantize(64).save(ROOT / "docs" / "before-after.png", optimize=True)


if __name__ == "__main__":
    main()
