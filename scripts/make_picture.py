"""Draw the README's images: the failing sample before and after `fix`, and the HTML report. It needs Chromium."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import sync_playwright

import redactlint

ROOT = Path(__file__).parent.parent
PIXELS_PER_POINT = 2
CROP_POINTS = (64, 628, 360, 708)
RED, GREEN = "#b3261e", "#1b6b3a"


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


def report(target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        Path(folder, "release").mkdir()
        for sample, name in (("failing.pdf", "memo.pdf"), ("sound.pdf", "notice.pdf")):
            shutil.copy(ROOT / "examples" / sample, Path(folder, "release", name))
        words = "fix release --out outgoing --policy foia --format html --output repairs.html"
        subprocess.run([sys.executable, "-m", "redactlint", *words.split()], cwd=folder, check=True)
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1040, "height": 600})
        page.goto(Path(folder, "repairs.html").as_uri())
        page.locator("summary").first.click()
        page.screenshot(path=target, full_page=True)
    Image.open(target).quantize(128).save(target, optimize=True)


def main() -> None:
    report(ROOT / "docs" / "report.png")
    before = (ROOT / "examples" / "failing.pdf").read_bytes()
    after = redactlint.fix(before, policy="default").data
    panels = [panel(before, "Before: names covered", RED), panel(after, "After: names gone, gaps rounded", GREEN)]
    sheet = Image.new("RGB", (2 * panels[0].width + 12, panels[0].height), "white")
    for index, each in enumerate(panels):
        sheet.paste(each, (index * (each.width + 12), 0))
    sheet.quantize(64).save(ROOT / "docs" / "before-after.png", optimize=True)


if __name__ == "__main__":
    main()
