import base64
import io
import os
import re
import shutil
from pathlib import Path

import pikepdf
import pytest
from PIL import Image

import redactlint
from redactlint.batch.tasks import Task
from redactlint.report.pictures import take_pictures
from tests.cli.support import SECRET, execute, posix_only, put, run
from tests.pdfs import memo


def picture_of(data, policy="default"):
    policy = redactlint.load_policy(policy)
    [page] = take_pictures(Task(data, "a.pdf", policy), redactlint.check(data, policy=policy), None)
    return page.before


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
        picture = picture_of(turned(memo(secret, removed=True), degrees))
        assert colours(picture.png) > 3
        by_box.setdefault(tuple(picture.boxes), []).append(picture.png)
    assert len(by_box) < 4
    assert all(len(set(pictures)) == 1 for pictures in by_box.values())


def test_a_page_is_withheld_when_a_rule_that_finds_what_to_mask_is_off():
    picture = picture_of(memo(), put("policy.yaml", "rules: {redaction-width: off}"))
    assert picture.blanked
    assert colours(picture.png) == 2


def test_a_waived_finding_is_still_masked():
    put("a.pdf", memo())
    put("policy.yaml", "waivers: [{path: a.pdf, rule: text-under-box, reason: Published already}]")
    page = run("check", "--format", "html", "--policy", "policy.yaml").stdout
    [encoded] = re.findall(r'base64,([^"]+)', page)
    assert base64.b64decode(encoded) == picture_of(memo()).png
    assert "1 waived" in page


@posix_only
def test_the_page_in_a_browser(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not on PATH")
    hostile = "<img src=x onerror=alert(1)>.pdf"
    put(f"in/{hostile}", memo())
    assert run("fix", "in", "--in-place", "--format", "html", "--output", "report.html").returncode == 0
    assert not re.search(r"<script|https?:", Path("report.html").read_text())
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --window-size=1200,1400"
    flags += " --no-sandbox" if os.geteuid() == 0 else ""
    browser = [chromium, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}"]
    dom = execute(*browser, "--dump-dom", "--screenshot=shot.png", (tmp_path / "report.html").as_uri()).stdout
    assert re.findall(r'<img [^>]*?alt="([^"]*)"', dom) == ["Page 1 before", "Page 1 after"]
    assert dom.count("<img") == 2
    assert "&lt;img src=x onerror=alert(1)&gt;.pdf" in dom
    assert SECRET not in dom
    shown = {colour for _, colour in Image.open("shot.png").convert("RGB").getcolors(2**24)}
    assert {(224, 40, 28), (40, 44, 52)} <= shown  # The outline, and the painted box in the picture beneath it.
