"""A long file is repaired in batches, whose edits are joined."""

from pathlib import Path

import pikepdf
import pytest

from redactlint import load_policy
from redactlint.engine import Job, fix_file
from redactlint.engine.pages import Batch
from redactlint.page_batches import LONG_FILE_PAGES, in_this_process
from tests import pdfs, scans
from tests.cli.support import SECRET, put, run
from tests.readers import holds, words

COVERED = pdfs.body() + pdfs.black(pdfs.spot())


def test_the_bytes_are_the_same_for_any_number_of_jobs():
    contents = (COVERED if number % 20 == 0 else pdfs.text(f"Page {number}") for number in range(LONG_FILE_PAGES + 1))
    put("long.pdf", pdfs.page(*contents))
    assert [run("fix", "long.pdf", "--jobs", jobs, "--out", f"{jobs}.pdf").returncode for jobs in (1, 3)] == [0, 0]
    output = Path("3.pdf").read_bytes()
    assert output == Path("1.pdf").read_bytes()
    assert not holds(output, SECRET)
    assert [words(output, page)[-6:] for page in (99, 100)] == ["Page99", "tfour."]


def plain():
    return pdfs.document(*[COVERED] * 3)


def shared_form():
    pdf = pdfs.document(*["/Shared Do"] * 3)
    pdf.Root.Kept = form = pdfs.form(pdf, COVERED)
    for page in pdf.pages:
        page.Resources.XObject.Shared = form
    return pdf


def shared_scan():
    pdf = pdfs.document(*[scans.PLACED + pdfs.black(pdfs.spot())] * 3)
    image = scans.xobject(pdf, scans.paper(), "jpeg")
    for page in pdf.pages:
        page.Resources.XObject.Scan = image
    return pdf


def labelled():
    pdf = pdfs.document(*[pdfs.body()] * 3)
    for page, label in enumerate(("one", "two", "three")):
        pdfs.annotate(pdf, "/Redact", pdfs.spot(), page, OverlayText=label)
    return pdf


def fields_of_one_form():
    pdf = pdfs.document(*[pdfs.body(removed=True) + pdfs.black(pdfs.spot())] * 3)
    entries = {"FT": pikepdf.Name.Tx, "V": SECRET, "F": 2}
    fields = [pdfs.annotate(pdf, "/Widget", pdfs.spot(), page, T=f"name{page}", **entries) for page in range(3)]
    pdf.Root.AcroForm = pikepdf.Dictionary(Fields=fields)
    return pdf


@pytest.mark.parametrize("make", [plain, shared_form, shared_scan, labelled, fields_of_one_form])
def test_batches_give_what_one_pass_gives(make, monkeypatch):
    job, apart = Job(pdfs.saved(make()), "a.pdf", load_policy()), []

    def map_batches(calls):
        for result in in_this_process(calls):
            apart.append(isinstance(result, Batch) and bool(result.edited))
            yield result

    whole = fix_file(job)[1]
    monkeypatch.setattr("redactlint.engine.fixing.batches", lambda pages: [range(n, n + 1) for n in range(pages)])
    report, joined = fix_file(job, map_batches)
    assert (report.error, any(apart)) == (None, make is not labelled)
    assert not holds(joined, SECRET)
    assert [words(joined, page) for page in range(3)] == [words(whole, page) for page in range(3)]
    assert joined == whole or make is shared_form


@pytest.mark.parametrize("value", [b"null   ", b"999 0 R"])
def test_a_null_entry_or_a_missing_object_is_no_obstacle(value, monkeypatch):
    pdf = shared_scan()
    pdf.pages[0].Spare = pdf.pages[0].Resources.XObject.Scan.Spare = 1234567
    pdf.pages[1].Resources.XObject.Scan = scans.xobject(pdf, scans.paper())
    del pdf.pages[2]
    monkeypatch.setattr("redactlint.engine.fixing.batches", lambda pages: [range(n, n + 1) for n in range(pages)])
    report, output = fix_file(Job(pdfs.saved(pdf).replace(b"1234567", value), "a.pdf", load_policy()))
    assert report.error is None
    assert scans.contrast(scans.bare_pictures(output), pdfs.spot()) < 24
