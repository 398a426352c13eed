"""A term is found however the page parts it, and wherever else the file keeps it."""

import email.message
import io
import json
import zipfile
from pathlib import Path

import pikepdf
import pytest
from PIL import Image

from redactlint import Severity
from redactlint.report import FORMATS
from tests import pdfs
from tests.cli.support import put, run
from tests.pdfs import OPENING, text
from tests.readers import check, holds, picture, repair, words

NAME = "Orla Quillfeather"


@pytest.fixture
def policy():
    put("terms.txt", NAME)
    return put("policy.yaml", "withhold: terms.txt\nrules: {withheld-term: {fix: true}}")


def said(data, policy):
    return [
        each.message.removeprefix("The term on line 1 of terms.txt ")
        for each in check(data, policy).findings
        if each.rule == "withheld-term"
    ]


LAYOUTS = {
    "line numbers": (
        text("11", 50) + text("It was Orla", 72) + text("12", 50, 636) + text("Quillfeather.", 72, 636),
        "11Itwas12.",
    ),
    "a wrapped cell": (
        text("Orla") + text("Clerk", 200) + text("Quillfeather", y=646) + text("Depot", 200, 646),
        "ClerkDepot",
    ),
    "neighbouring cells": (text("Orla") + text("Clerk", y=600) + text("Quillfeather", 200, 661), "Clerk"),
    "a footnote mark": (text("Orla") + text("a", 93.5, 665, size=7) + text(" Quillfeather went.", 97), "went."),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_name_is_found_across_what_parts_it_and_the_other_words_stay(policy, layout):
    content, left = LAYOUTS[layout]
    assert said(pdfs.page(content), policy) == ["can be read on the page."]
    assert sorted(words(repair(pdfs.page(content), policy)[1])) == sorted(left)


def test_words_of_two_cells_that_are_neither_level_nor_in_one_column_are_no_name(policy):
    content = text("Orla") + text("Clerk", 200) + text("Depot", y=646) + text("Quillfeather", 200, 646)
    assert said(pdfs.page(content), policy) == []


def test_a_name_across_a_page_break_goes_from_both_pages(policy):
    first = text(OPENING) + text("The panel heard from Orla", y=90) + text("Page 1 of 2", 280, 40)
    second = text("Licensing panel", 280, 760) + text("Quillfeather on the day.", y=720)
    assert len(said(pdfs.page(first, second), policy)) == 2
    assert said(pdfs.page(first, text(OPENING), second), policy) == []
    _, output = repair(pdfs.page(first, second), policy)
    assert not holds(output, "Orla")
    assert not holds(output, "Quillfeather")


def inline_description(pdf):
    pdf.pages[0].contents_add(f"/Span <</Alt (A photograph of {NAME})>> BDC 0.5 g 72 400 90 90 re f EMC".encode())


def image_metadata(pdf):
    exif, data = Image.Exif(), io.BytesIO()
    exif[0x013B] = NAME
    Image.new("L", (8, 8), 128).save(data, "JPEG", exif=exif)
    entries = {"Width": 8, "Height": 8, "BitsPerComponent": 8, "ColorSpace": pikepdf.Name.DeviceGray}
    image = pdf.make_stream(data.getvalue(), Subtype=pikepdf.Name.Image, Filter=pikepdf.Name.DCTDecode, **entries)
    pdf.pages[0].Resources.XObject.Photo = image
    pdf.pages[0].contents_add(b"q 90 0 0 90 72 400 cm /Photo Do Q")


def signed(**entries):
    def sign(pdf):
        value = pikepdf.Dictionary(ByteRange=[0, 1, 2, 3], **entries)
        field = pdfs.annotate(pdf, "/Widget", (0, 0, 0, 0), FT=pikepdf.Name.Sig, T="signature", V=value)
        pdf.Root.AcroForm = pikepdf.Dictionary(Fields=[field])

    return sign


@pytest.mark.parametrize(
    ("place", "where"),
    [
        (inline_description, "a description"),
        (image_metadata, "an image's metadata"),
        (signed(Name=NAME), "a digital signature"),
        (signed(Contents=b"\x30\x82\x55\x04\x03\x0c\x11" + NAME.encode() + b"1\x0b"), "a digital signature"),
    ],
)
def test_a_copy_off_the_page_is_found_and_removed(policy, place, where):
    pdf = pdfs.document(text(OPENING))
    place(pdf)
    data = pdfs.saved(pdf)
    assert [where in each for each in said(data, policy)] == [True]
    _, output = repair(data, policy)
    assert not holds(output, "Quillfeather")
    assert (picture(output) == picture(data)).all()


def zipped(data, name="inner"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return packed.getvalue()


def mailed(sender="clerk@example.org", attachment=None):
    mail = email.message.EmailMessage()
    mail["From"] = sender
    mail.set_content("See you there.")
    if attachment:
        mail.add_attachment(attachment, maintype="application", subtype="octet-stream")
    return mail.as_bytes()


NAMING, PLAIN = pdfs.page(text(f"We spoke to {NAME}.")), pdfs.page(text(OPENING))
FOUND, UNREAD = ["is in attachment 1."], ["Attachment 1 could not be searched in full for withheld terms."]


@pytest.mark.parametrize(
    ("attachment", "expected"),
    [
        (mailed("Órla Quillféather <clerk@example.org>"), FOUND),
        (mailed(), []),
        (zipped(NAMING), FOUND),
        (zipped(PLAIN), []),
        (mailed(attachment=zipped(zipped(NAMING))), FOUND),
        (zipped(bytes(range(256))), UNREAD),
        (zipped(NAMING[:200]), UNREAD),
    ],
    ids=["header", "plain mail", "zip", "plain zip", "nested", "binary member", "damaged member"],
)
def test_an_attachment_is_searched_to_the_bottom_or_fails(policy, attachment, expected):
    pdf = pdfs.document(text(OPENING))
    pdf.attachments["a"] = pikepdf.AttachedFileSpec(pdf, attachment)
    assert said(pdfs.saved(pdf), policy) == expected
    assert check(pdfs.saved(pdf), policy).fails(Severity.HIGH) == bool(expected)


def test_a_folders_name_counts_unless_the_working_folder_is_in_it(policy, monkeypatch):
    path = put(f"release/{NAME}/memo.pdf", PLAIN).absolute()
    assert "a folder's name" in run("check", "release", "--policy", policy).stdout
    policy = policy.absolute()
    monkeypatch.chdir(path.parent)
    assert run("check", path, "--policy", policy).returncode == 0


def test_a_baseline_holds_no_term_and_an_older_one_that_does_still_waives(policy):
    put(f"{NAME}.pdf", PLAIN)
    run("check", "--policy", policy, "--write-baseline", "baseline.json")
    baseline = json.loads(Path("baseline.json").read_text())
    assert [each["path"] for each in baseline["findings"]] == ["[withheld: line 1 of terms.txt].pdf"]
    baseline["findings"][0]["path"] = f"{NAME}.pdf"
    put("older.json", json.dumps(baseline))
    for name in ("baseline.json", "older.json"):
        assert run("check", "--policy", policy, "--baseline", name).returncode == 0


@pytest.mark.parametrize("name", FORMATS)
def test_every_report_says_how_many_terms_were_sought_and_what_was_left_out(name):
    put("a.pdf", PLAIN)
    put("terms.csv", f"Name,Department\n{NAME},Finance\nBo Tarrow,Legal\n")
    done = run("check", "a.pdf", "--withhold", "terms.csv", "--format", name)
    whole = " ".join((done.stdout + done.stderr).split())
    assert any(form in whole for form in ("Sought 2 withheld terms", '"terms": 2', '"terms":2'))
    assert "column 2" in whole
