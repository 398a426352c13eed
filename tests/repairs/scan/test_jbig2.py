"""JBIG2 scans stay JBIG2, and their shared dictionaries forget what was erased."""

import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import Image

from redactlint.pdf.writing.jbig2 import embed
from tests import pdfs, scans
from tests.pdfs import black, body, spot, text
from tests.readers import fixed, opened, picture, repair

PROSE = "".join(text("The committee met again and agreed to the terms.", y=y) for y in range(100, 500, 16))


def scanned(papers, *overs):
    """A scanner's output: all the pages use one dictionary."""
    pdf = pdfs.document(*(scans.PLACED + over for over in (*overs, *[""] * len(papers))[: len(papers)]))
    for page, paper in zip(pdf.pages, papers, strict=True):
        page.Resources.XObject.Scan = scans.xobject(pdf, paper, "jbig2")
    embed.share_anew(pdf, [page.Resources.XObject.Scan for page in pdf.pages])
    return pdfs.saved(pdf)


def stored_ink(data):
    with pypdfium2.PdfDocument(data) as pdf:
        images = [next(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])) for page in pdf]
        return [np.asarray(image.get_bitmap().to_pil().convert("L")) < 128 for image in images]


def dictionaries(data):
    with opened(data) as pdf:
        images = [each for each in pdf.objects if isinstance(each, pikepdf.Stream) and "/DecodeParms" in each]
        used = {each.DecodeParms.JBIG2Globals.objgen for each in images if each.Filter == "/JBIG2Decode"}
        return sorted(pdf.get_object(each).read_bytes() for each in used)


def stamped(random):
    """Shapes that repeat, touch, nest and meet the edges, over grain of any weight."""
    ink = random.random(random.integers(1, 600, 2)) < random.choice([0, 0, 0.002, 0.02, 0.5, 1])
    for _ in range(random.integers(8)):
        shape = random.random(random.integers(1, 40, 2)) < 0.7
        for top, left in random.integers(0, ink.shape, (random.integers(12), 2)):
            under = ink[top : top + shape.shape[0], left : left + shape.shape[1]]
            under |= shape[: under.shape[0], : under.shape[1]]
    return ink


def as_paper(ink):
    return Image.fromarray(np.where(ink, 0, 255).astype(np.uint8))


@pytest.mark.parametrize("seed", range(30))
def test_any_pictures_read_back_pixel_for_pixel(seed):
    random = np.random.default_rng(seed)
    inks = [stamped(random) for _ in range(2)]
    for written, read in zip(inks, stored_ink(scanned([as_paper(ink) for ink in inks])), strict=True):
        assert np.array_equal(written, read)


def test_shapes_far_apart_on_a_large_sheet_keep_their_places():
    ink = np.zeros((60, 9000), bool)
    for left in (0, 30, 100, 500, 8980):
        ink[:9, left : left + 5] = ink[50:, 8990 - left : 9000 - left] = True
    data = scanned([as_paper(ink)])
    assert dictionaries(data)
    assert np.array_equal(stored_ink(data)[0], ink)


@pytest.mark.parametrize("pages", [1, 4])
@pytest.mark.parametrize("grain", [0, 0.01])
def test_a_re_set_scan_does_not_swell(pages, grain):
    clean = np.asarray(scans.paper(body(removed=True) + black(spot()) + PROSE)) < 128
    inks = [np.roll(clean, 2 * page, axis=1) for page in range(pages)]
    for seed, ink in enumerate(inks):
        ink[1420:] = np.random.default_rng(seed).random(ink[1420:].shape) < grain
    data = scanned([as_paper(ink) for ink in inks])
    report, output = repair(data, "strict")
    assert [each.page for each in report.repairs if each.rule == "redaction-width"] == [*range(1, pages + 1)]
    assert len(dictionaries(output)) == 1
    assert len(output) < 1.25 * len(data) + 500 * pages


def test_a_shared_dictionary_forgets_the_letters_under_a_box():
    cover, other = black(spot("W" * 6)), scans.paper(PROSE)
    twice = ["".join(text(secret, round(spot()[0]) + x) for x in (6, 36)) for secret in ("ZQ", "XK")]
    inputs = [scanned([scans.paper(secret + PROSE), other], cover) for secret in twice]
    outputs = [fixed(data) for data in inputs]
    assert dictionaries(inputs[0]) != dictionaries(inputs[1])
    assert outputs[0] == outputs[1]
    assert np.array_equal(picture(outputs[0], 1, scale=2), picture(inputs[0], 1, scale=2))


def test_a_repair_that_edits_no_picture_leaves_the_dictionary_alone(monkeypatch):
    data = scanned([scans.paper(PROSE), scans.paper(body() + PROSE)], body() + black(spot()))
    monkeypatch.delattr(embed, "share_anew")
    output = fixed(data)
    assert output != data
    assert dictionaries(output) == dictionaries(data)
