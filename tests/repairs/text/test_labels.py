"""A repaired page is one that an officer would send: its labels, columns, fields and fonts."""

import io

import pikepdf
import pypdfium2
import pytest
from pikepdf import Dictionary, Name
from reportlab.pdfbase import pdfmetrics

from tests import pdfs
from tests.font_files import write_font
from tests.pdfs import AFTER, BASELINE, BEFORE, black, body, rectangle, spot, text
from tests.readers import chars, fixed, found, holds, opened, picture, policy_of, rectangles, repair, words


def grey(box, label="(b)(6)", size=12):
    return f"q 0.8 g {rectangle(*box)} f Q " + text(label, box[0] + 1, BASELINE, "H", size)


def label_size(data):
    return round(next(char["size"] for char in chars(data) if char["text"] == "6"), 1)


def copied(data):
    with pypdfium2.PdfDocument(data) as pdf:
        return pdf[0].get_textpage().get_text_range()


def with_overlay(label):
    pdf = pdfs.document(body())
    pdfs.annotate(pdf, "/Redact", spot(), IC=[0], OverlayText=label)
    return pdfs.saved(pdf)


@pytest.mark.parametrize("size", [12, 7])
def test_a_label_keeps_its_size(size):
    assert label_size(fixed(pdfs.page(body(removed=True) + grey(spot(), size=size)))) == size


def test_a_label_that_was_fitted_to_its_box_does_not_keep_that_size():
    def fitted(secret):
        label = "(b)(6), (b)(7)(C)"
        size = round((pdfs.width(secret) - 2) / pdfs.width(label, "H", 1), 2)
        return pdfs.page(body(secret, removed=True) + grey(spot(secret), label, size))

    assert fixed(fitted("Quillfeather"), "strict") == fixed(fitted("Mowbrawym"), "strict")


def test_a_label_that_was_copied_in_its_place_still_is():
    data = pdfs.page(text(BEFORE) + grey(spot()) + text(AFTER, spot()[2]) + text(pdfs.CLOSING, y=600))
    assert words(fixed(data)) == words(data)
    assert fixed(data) != data


def test_a_box_after_a_tab_keeps_its_column():
    output = fixed(pdfs.page(text("Bcc:") + grey((108, 657, 170, 671)) + text("Historical file", 108, 645)))
    assert [box[0] for box in rectangles(output)] == [108]


def test_a_gap_beside_a_mark_of_several_lines_is_repaired():
    lines = text("Digitally signed by", 224, 700, size=8) + text("Date: the ninth of May", 224, 690, size=8)
    start = 226 + pdfs.width("Digitally signed by", size=8)
    tall = f"q 0.8 g {rectangle(72, 686, 222, 710)} f Q " + text("(b)(6)", 120, 692, "H", 18)
    data = pdfs.page(lines + tall + black((start, 698, start + 40, 707)))
    assert "redaction-width:high" in found(data)
    assert not [each for each in found(fixed(data)) if each.endswith("high")]


def test_strict_keeps_the_type_and_marks_a_deletion_that_was_white():
    output = fixed(pdfs.page(body() + f"q 1 g {rectangle(*spot())} f Q"), "strict")
    ((x0, _, x1, _),) = rectangles(output)
    assert {char["fontname"] for char in chars(output)} == {"Times-Roman"}
    assert (round(x1 - x0), picture(output)[792 - BASELINE - 4, int(x0) + 1 : int(x1)].max()) == (72, 0)


@pytest.mark.parametrize("subtype", ["/Widget", "/FreeText", "/Stamp"])
@pytest.mark.parametrize("pending", [False, True])
def test_a_redaction_in_an_annotation_takes_only_its_own_words(subtype, pending):
    said = BEFORE + "Quillfeather" + AFTER
    pdf, area = pdfs.document(text(pdfs.OPENING, y=700)), (60, 650, 500, 680)
    own = {"FT": Name.Tx, "T": "note", "V": said} if subtype == "/Widget" else {"Contents": said}
    pdfs.annotate(pdf, subtype, area, F=4, AP=Dictionary(N=pdfs.form(pdf, text(said), area)), **own)
    pdfs.annotate(pdf, "/Redact" if pending else "/Square", spot(), IC=[0], C=[0], F=4)
    report, output = repair(pdfs.saved(pdf))
    assert not holds(output, "Quillfeather")
    assert words(output).endswith("".join((BEFORE + AFTER).split()))
    assert {str(finding.severity) for finding in report.findings} == {"low"}


@pytest.mark.parametrize(
    "label", ["Geschwärzt § 5", "Удалено", "Απόρρητο", "非公開", "삭제됨", "ปกปิด", "गोपनीय", "חסוי", "محجوب"]
)
def test_overlay_text_in_any_script_is_drawn_and_can_be_copied(label, tmp_path):
    write_font(tmp_path / "cjk.ttf", "非公開삭제됨")
    report, output = repair(with_overlay(label), policy_of(tmp_path, "fonts: [cjk.ttf]"))
    assert label in copied(output)
    assert "label" not in [each.rule for each in report.repairs]
    x0, y0, x1, y1 = (round(4 * edge) for edge in rectangles(output)[0])
    assert (picture(output, scale=4)[3168 - y1 + 2 : 3168 - y0 - 2, x0 + 2 : x1 - 2] > 128).sum() > 300


def test_a_letter_that_no_font_has_is_still_copied_and_said(tmp_path):
    """Unicode assigns nothing to U+0378, so no font of the machine has it."""
    write_font(tmp_path / "cjk.ttf", "非")
    report, output = repair(with_overlay("cut \u0378"), policy_of(tmp_path, "fonts: [cjk.ttf]"))
    assert "cut\u0378" in words(output)
    (said,) = [each.message for each in report.repairs if each.rule == "label"]
    assert "`fonts`" in said


def test_a_letter_comes_from_the_packaged_font_then_the_policys_then_the_machines(tmp_path, monkeypatch):
    """Each font is known by its advance. Unicode assigns nothing to the last three characters."""
    monkeypatch.setenv("HOME", str(tmp_path))
    write_font(tmp_path / "first.ttf", "Z\u0379", advance=800)
    write_font(tmp_path / "second.ttf", "Z\u0379\u0380", advance=900)
    write_font(tmp_path / ".local/share/fonts/machine.ttf", "Z\u0379\u0380\u0381", advance=1000)
    policy = policy_of(tmp_path, "fonts: [first.ttf, second.ttf]")
    report, output = repair(with_overlay("Z\u0379\u0380\u0381"), policy)
    ems = {char["text"]: char["width"] / char["size"] for char in chars(output) if "Redactlint" in char["fontname"]}
    assert ems.pop("Z") < 0.7
    assert ems == pytest.approx({"\u0379": 0.8, "\u0380": 0.9, "\u0381": 1.0}, abs=0.01)
    assert "label" not in [each.rule for each in report.repairs]


def validator():
    return pytest.importorskip("pikepdf.pdfa", reason="older releases of pikepdf have no validator")


def archived(flavour):
    drawn, output = io.BytesIO(), io.BytesIO()
    canvas = pdfs.vera_canvas(drawn)
    canvas.drawString(72, 700, BEFORE + "Quillfeather" + AFTER)
    canvas.save()
    with pikepdf.open(drawn) as pdf:
        del pdf.pages[0].Trans
        validator().save(pdf, output, flavour)
    with pikepdf.open(output) as pdf:
        start, end = (72 + pdfmetrics.stringWidth(each, "Vera", 12) for each in (BEFORE, BEFORE + "Quillfeather"))
        pdfs.annotate(pdf, "/Redact", (start, 697, end, 711), OverlayText="Удалено 非")
        return pdfs.saved(pdf)


@pytest.mark.parametrize("flavour", ["1b", "2b"])
@pytest.mark.parametrize("options", ["{}", "{monospace: line, word: CUT}"])
def test_added_fonts_are_embedded_so_that_a_validator_still_passes_pdfa(tmp_path, flavour, options):
    write_font(tmp_path / "cjk.ttf", "非")
    policy = policy_of(tmp_path, f"fonts: [cjk.ttf]\nrules: {{redaction-width: {options}}}", extends="strict")
    output = fixed(archived(flavour), policy)
    assert any("Redactlint" in char["fontname"] for char in chars(output))
    (tmp_path / "out.pdf").write_bytes(output)
    assert list(validator().validate_written(tmp_path / "out.pdf", flavour).findings) == []
    with opened(output) as pdf:
        assert pdf.open_metadata().pdfa_status == flavour.upper()
