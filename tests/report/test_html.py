import base64
import io
import re
import shutil
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

import redactlint
from redactlint.batch.tasks import Task
from redactlint.report.crops import Crops, render_crops
from tests import pdfs
from tests.cli.support import SECRET, posix_only, put, run
from tests.pdfs import memo
from tests.readers import picture, words


def pictures_of(data, policy="default"):
    policy = redactlint.load_policy(policy)
    return render_crops(Task(data, "a.pdf", policy), redactlint.check(data, policy=policy), None)


def picture_of(data):
    [crop] = pictures_of(data).crops
    return crop.before


def pictures_in(page):
    return [base64.b64decode(encoded) for encoded in re.findall(r'base64,([^"]+)', page)]


def colours(png):
    return len(Image.open(io.BytesIO(png)).getcolors())


def turned(data, degrees):
    out = io.BytesIO()
    with pikepdf.open(io.BytesIO(data)) as pdf:
        pdf.pages[0].Rotate = degrees
        pdf.save(out)
    return out.getvalue()


@pytest.mark.parametrize("degrees", [0, 90])
def test_a_picture_shows_no_more_of_a_width_than_the_rounded_box(degrees):
    """The names differ in width by a point or two, which would move the box's edge and the words after it."""
    by_box = {}
    for secret in ("Quillfeather", "Quillfeathen", "Quillfeathes", "Quillfeathee"):
        picture = picture_of(data := turned(memo(secret, removed=True), degrees))
        assert colours(picture.png) > 3
        assert picture.height < picture.width / 8
        by_box.setdefault(redactlint.check(data).redactions, []).append(picture.png)
    assert len(by_box) < 4
    assert all(len(set(pictures)) == 1 for pictures in by_box.values())


def test_a_page_is_withheld_when_a_rule_that_finds_what_to_mask_is_off():
    assert pictures_of(memo(), put("policy.yaml", "rules: {redaction-width: off}")) == Crops(withheld=True)


def test_no_picture_shows_the_words_of_an_inconsistent_redaction():
    put("a.pdf", memo())
    assert pictures_in(run("check", "--format", "html").stdout)
    put("b.pdf", memo(box=False))
    assert not pictures_in(run("check", "--format", "html").stdout)


def test_the_after_picture_is_the_real_output_with_its_label():
    label = f"q 1 g {pdfs.text('(b)(6)', pdfs.spot()[0] + 4, size=9)} Q"
    put("a.pdf", pdfs.page(pdfs.body(removed=True) + pdfs.black(pdfs.spot()) + label))
    _, after = pictures_in(run("fix", "a.pdf", "--format", "html").stdout)
    crop = np.asarray(Image.open(io.BytesIO(after)).convert("L")).astype(int)
    output = picture(Path("a.fixed.pdf").read_bytes(), scale=1200 / 792)
    unlike = (np.abs(output[top : top + len(crop), : crop.shape[1]] - crop) > 150 for top in range(400))
    assert min(each.sum() for each in unlike) < 10
    assert "(b)(6)" in words(Path("a.fixed.pdf").read_bytes())


def has_colour(png, colour):
    pixels = np.asarray(Image.open(io.BytesIO(png)).convert("RGB")).astype(int)
    return (np.abs(pixels - colour).max(axis=2) < 25).sum() > 400


def test_a_doubtful_mark_is_placed_and_a_readable_term_is_not_drawn_as_a_redaction():
    dark, amber = (40, 44, 52), (250, 200, 90)
    put("a.pdf", pdfs.page(pdfs.body() + pdfs.black((300, 300, 380, 314))))
    page = run("check", "a.pdf", "--format", "html", "--withhold", put("terms.txt", SECRET)).stdout
    term, doubtful = pictures_in(page)
    assert "1 possible redaction on page 1" in page
    assert [has_colour(png, dark) for png in (term, picture_of(memo()).png)] == [False, True]
    assert [has_colour(png, amber) for png in (term, doubtful)] == [False, True]


def test_a_waived_finding_is_still_masked():
    put("a.pdf", memo())
    put("policy.yaml", "waivers: [{path: a.pdf, rule: text-under-box, reason: Published already}]")
    page = run("check", "--format", "html", "--policy", "policy.yaml").stdout
    assert pictures_in(page) == [picture_of(memo()).png]
    assert "1 waived" in page


@posix_only
def test_the_page_in_a_browser_by_keyboard_alone(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not on PATH")
    hostile = "in/<img src=x onerror=alert(1)>.pdf"
    put(hostile, memo())
    put("in/a width.pdf", memo(removed=True))
    put("in/clean.pdf", pdfs.page(""))
    assert run("check", "in", "--format", "html", "--output", "report.html").returncode == 1
    assert SECRET not in Path("report.html").read_text()
    with sync_playwright() as driver, driver.chromium.launch(executable_path=chromium) as browser:
        page, asked, said = browser.new_page(), [], []
        page.on("request", lambda request: asked.append(request.url[:5]))
        page.on("console", said.append)
        page.goto((tmp_path / "report.html").as_uri())

        def shown(*keys):
            for key in keys:
                page.keyboard.press(key)
            return page.locator(".file:visible .head b").all_inner_texts(), page.locator("img:visible").count()

        assert shown() == ([hostile, "in/a width.pdf", "in/clean.pdf"], 0)
        assert shown("Tab", *"WID", "Space", *"in/a") == (["in/a width.pdf"], 0)
        assert shown("Control+a", "Delete", "Tab", "ArrowDown") == ([hostile], 0)
        assert shown("Tab", "Enter") == ([hostile], 1)
        assert page.locator("img:visible").evaluate("img => img.naturalWidth") > 500
        assert (page.locator("output").inner_text(), set(asked) - {"data:"}, said) == ("1 of 3 shown", {"file:"}, [])
