"""From a failing folder to a passing one, in real Chromium."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import pdfs
from tests.cli.support import SECRET, posix_only, put, run
from tests.readers import words
from tests.review.support import make_release, reviewing

pytestmark = posix_only
expect.set_options(timeout=120_000)


@contextmanager
def review_page():
    """Fails if the page asks for anything but its own address, or if the browser complains."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not on PATH")
    with (
        reviewing() as address,
        sync_playwright() as driver,
        driver.chromium.launch(executable_path=chromium) as browser,
    ):
        page, asked, said = browser.new_page(viewport={"width": 1400, "height": 900}), [], []
        page.set_default_timeout(120_000)
        page.on("request", lambda request: asked.append(request.url))
        page.on("console", lambda message: said.append(message.text))
        page.on("pageerror", said.append)
        page.goto(address)
        expect(page.locator("#progress")).to_contain_text("Checked")
        yield page
        assert ([url for url in asked if not url.startswith((address, "data:"))], said) == ([], [])


@pytest.fixture
def release():
    """When the test is over, what was sent must pass the check that the release failed."""
    make_release()
    check = ("--policy", "foia", "--withhold", put("terms.txt", f"Orla Vennick\nLarkspur\n{SECRET}"), "--jobs", 1)
    assert run("check", "release", *check).returncode == 1
    yield
    assert run("check", "release-outgoing", *check).returncode == 0
    assert "livesat(b)(6)inthetown" in words(Path("release-outgoing/sub/c notes.pdf").read_bytes(), 1)
    assert "wroteto(b)(6)about" in words(Path("release-outgoing/a letter.pdf").read_bytes())


def point(page, x, y):
    """Where a point of a letter-sized PDF page is on the screen."""
    sheet = page.locator("#picture").bounding_box()
    return sheet["x"] + x / 612 * sheet["width"], sheet["y"] + (792 - y) / 792 * sheet["height"]


@pytest.mark.usefixtures("release")
def test_by_mouse():
    with review_page() as page:
        expect(page.locator("#file-name")).to_have_text("b minutes.pdf")
        expect(page.locator("#reveal")).to_be_visible()
        assert SECRET not in page.content()
        page.get_by_text("Show the hidden text").click()
        expect(page.locator("q")).to_have_text(SECRET)

        page.get_by_text("Policy and terms").first.click()
        page.locator("#upload").set_input_files(put("staff.csv", "Name\nOrla Vennick\n"))
        page.get_by_text("Save, and check again").click()
        expect(page.locator("#progress")).to_contain_text("Checked 3 files. 3 to decide")
        page.get_by_text("Repair the files").click()
        expect(page.locator("#outcome")).to_contain_text("Needs a person: 2 files")
        page.get_by_text("Go to the page").first.click()

        expect(page.locator("#items .selected")).to_contain_text("Listed term")
        page.locator("#for-all").check()
        page.locator("#code").select_option("(b)(6)")
        page.locator("#accept").click()
        expect(page.locator("#items .selected")).to_contain_text("Possible redaction")
        page.locator("#leave").click()
        expect(page.locator("#progress")).to_contain_text("Nothing to decide")
        page.locator("#undo").click()
        expect(page.locator("#progress")).to_contain_text("1 to decide")
        page.locator(".outline.doubtful").click()
        page.locator("#leave").click()
        expect(page.locator("#progress")).to_contain_text("Nothing to decide")

        page.locator("#files").get_by_text("c notes.pdf").click()
        expect(page.locator("#picture")).to_have_attribute("alt", "Page 2 of sub/c notes.pdf")
        expect(page.locator(".outline.redact")).to_have_count(1)
        page.mouse.move(*point(page, 173, 610))
        page.mouse.down()
        page.mouse.move(*point(page, 245, 598), steps=4)
        page.mouse.up()
        page.locator("#accept").click()
        expect(page.locator(".outline.redact")).to_have_count(2)

        page.get_by_text("Repair the files").click()
        expect(page.locator("#outcome")).to_contain_text("May be sent: 3 of 3 files")
        expect(page.locator("#comparison img")).to_have_count(2)
        expect(page.locator("#comparison .outline.change").first).to_be_visible()


@pytest.mark.usefixtures("release")
def test_by_keyboard_alone():
    def tab_to(id_, key="Tab"):
        for _ in range(40):
            if page.evaluate("document.activeElement.id") == id_:
                return
            page.keyboard.press(key)
        pytest.fail(f"the keyboard cannot reach {id_}")

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    with review_page() as page:
        tab_to("open-settings")
        press("Enter")
        expect(page.locator("#settings")).to_be_visible()
        tab_to("typed")
        page.keyboard.type("Orla Vennick")
        tab_to("save-settings")
        press("Enter")
        expect(page.locator("#progress")).to_contain_text("Checked 3 files. 3 to decide")

        press("n")
        expect(page.locator("#items .selected .summary")).to_be_focused()
        expect(page.locator("#items .selected")).to_contain_text("Listed term")
        tab_to("for-all")
        press("Space")
        tab_to("code")
        press(*["ArrowDown"] * 6)
        tab_to("accept", "Shift+Tab")
        press("Enter")
        expect(page.locator("#progress")).to_contain_text("1 to decide")
        expect(page.locator("#items .selected")).to_contain_text("to redact")
        press("n")
        expect(page.locator("#items .selected")).to_contain_text("Possible redaction")
        tab_to("leave")
        press("Enter")
        expect(page.locator("#progress")).to_contain_text("Nothing to decide")
        expect(page.locator("#items .selected")).to_contain_text("You chose to leave it")

        tab_to("file-0", "Shift+Tab")
        press("ArrowDown", "ArrowDown")
        expect(page.locator("#picture")).to_have_attribute("alt", "Page 2 of sub/c notes.pdf")
        expect(page.locator("#items .selected")).to_contain_text("to redact")
        press("a")
        left, top = point(page, 174, 612)
        cell = point(page, 180, 0)[0] - left
        draft = page.locator(".outline.draft").bounding_box()
        across, down = round((draft["x"] - left) / cell), round((draft["y"] - top) / cell)
        press(*["Control+ArrowLeft"] * (across // 8), *["ArrowLeft"] * (across % 8), *["ArrowUp"] * down)
        press(*["Shift+ArrowRight"] * 4, "Enter")
        expect(page.locator("#accept")).to_be_focused()
        press("Enter")
        expect(page.locator(".outline.redact")).to_have_count(2)

        tab_to("repair", "Shift+Tab")
        press("Enter")
        expect(page.locator("#outcome h2").first).to_have_text("May be sent: 3 of 3 files")
        press("]")
        expect(page.locator("#comparison img").first).to_have_attribute("alt", "Before: b minutes.pdf, page 1")


def test_file_names_and_hidden_text_stay_text():
    markup = "<img src=x onerror=console.log(1)>"
    put(f"release/{markup}.pdf", pdfs.memo(markup))
    put(f"release/{markup}.txt", "")
    with review_page() as page:
        page.get_by_text("Show the hidden text").click()
        expect(page.locator("q")).to_have_text(markup)
        expect(page.locator("#file-name")).to_have_text(f"{markup}.pdf")
        page.get_by_text("Repair the files").click()
        expect(page.locator("#outcome")).to_contain_text(f"{markup}.pdf")
        assert page.locator("img[src=x]").count() == 0
