"""Places that keep a gap's old width: each is closed, or named in a finding."""

import pytest
from pikepdf import Name

from tests import pdfs
from tests.pdfs import BASELINE, black, rectangle, spot, text, width
from tests.readers import chars, check, fixed, found, opened, rectangles, repair
from tests.repairs.documents import Sheet, Style

TWINS = ("Quillfeather", "Quillfeathen")


def behind(secret, content):
    return pdfs.document(content(*spot(secret)) + pdfs.body(secret, removed=True) + black(spot(secret)))


def traces(report):
    return [(str(f.severity), f.message) for f in report.findings if f.rule == "redaction-rectangle"]


CUT = {
    "a fill": lambda x0, y0, x1, y1: f"q 0.9 g {rectangle(40, y0, x0, y1)} f {rectangle(x1, y0, 560, y1)} f Q ",
    "a translated fill": lambda x0, y0, x1, y1: f"q 0.9 g 1 0 0 1 {x1} {y0} cm 0 0 {560 - x1} {y1 - y0} re f Q ",
    "a rule": lambda x0, y0, x1, y1: f"40 {y0 + 1} m {x0} {y0 + 1} l {x1} {y0 + 1} m 560 {y0 + 1} l S ",
}


@pytest.mark.parametrize("kind", CUT)
def test_what_was_cut_in_two_forgets_the_name(kind):
    reports, outputs = zip(*(repair(pdfs.saved(behind(secret, CUT[kind]))) for secret in TWINS), strict=True)
    assert outputs[0] == outputs[1]
    assert traces(reports[0]) == []


def test_a_piece_that_an_earlier_repair_left_is_found_and_moved():
    with opened(fixed(pdfs.memo(TWINS[0], removed=True))) as pdf:
        pdf.pages[0].contents_add(pdf.make_stream(CUT["a fill"](*spot(TWINS[0])).encode()), prepend=True)
        data = pdfs.saved(pdf)
    assert "redaction-rectangle:high" in found(data)
    report, output = repair(data)
    assert traces(report) == []
    assert round(spot(TWINS[0])[2], 2) not in [box[0] for box in rectangles(output)]


def led_to(pdf, x):
    pdfs.annotate(pdf, "/Link", (72, 40, 80, 50), Dest=[pdf.pages[0].obj, Name.XYZ, x, BASELINE + 12, 0])
    return pdfs.saved(pdf)


def test_a_destination_after_the_gap_moves_and_is_found_if_it_did_not():
    inputs = [led_to(behind(secret, lambda *_: ""), spot(secret)[2] + 30) for secret in TWINS]
    assert fixed(inputs[0]) == fixed(inputs[1])
    for x, expected in ((spot()[2] + 30, 1), (72, 0)):
        with opened(fixed(pdfs.memo())) as pdf:
            assert len(traces(check(led_to(pdf, x)))) == expected


@pytest.mark.parametrize(("offset", "expected"), [(0, ["medium"]), (9, [])])
def test_a_thing_of_any_kind_that_stays_at_an_old_edge_is_named(offset, expected):
    def tall(x0, y0, x1, y1):
        return f"q 0.95 g 1 0 0 1 {x1 + offset} {y0} cm 0 0 m 90 -200 l 120 -200 l f Q "

    report, _ = repair(pdfs.saved(behind(TWINS[0], tall)))
    assert [severity for severity, _ in traces(report)] == expected


def table(name, *, sized):
    widths = [width(f"Mr. {name}") + 8 if sized else 160, width("Amount") + 8]
    edges = [72, 72 + widths[0], 72 + sum(widths)]
    cells = [rectangle(edges[n], y - 6, edges[n + 1], y + 14) + "S " for n in (0, 1) for y in (680, BASELINE)]
    shown = [
        text("Payee", 76, 680),
        text("Amount", edges[1] + 4, 680),
        text(f"Mr. {name}", 76),
        text("12", edges[1] + 4),
    ]
    return pdfs.page("".join(cells + shown) + black((76 + width("Mr. "), 657, 76 + width(f"Mr. {name}"), 671)))


@pytest.mark.parametrize(("sized", "expected"), [(True, ["medium"]), (False, [])])
def test_a_column_sized_to_the_name_keeps_a_finding_that_says_so(sized, expected):
    report, output = repair(table(TWINS[0], sized=sized))
    for each in (report, check(output)):
        assert [severity for severity, message in traces(each) if "table column" in message] == expected
    assert any(r.bits_after and r.bits_after == r.bits_before for r in report.repairs) == sized


def test_a_leader_gets_as_many_dots_as_fit_and_its_number_stays():
    def contents(name):
        sheet = Sheet(name, Style())
        sheet.entry("The ledger", "2")
        sheet.entry("Interview of Mr. @ at the depot", "3")
        return sheet.saved()

    inputs = [contents(name) for name in ("Ost", "Mowbrawymzan")]
    assert len(chars(inputs[0])) - 3 > len(chars(inputs[1])) - 12
    assert fixed(inputs[0], "strict") == (output := fixed(inputs[1], "strict"))
    assert (chars(output)[-1]["text"], round(chars(output)[-1]["x1"], 1)) == ("3", 540.0)


def filled(secret, *, even=False, boxed=False):
    start = spot(secret)[0]
    places = [start + (width("x" * n) if even else width(secret[:n])) for n in range(len(secret) + 1)]
    shown = text(pdfs.BEFORE) + "".join(text("x", x) for x in places[:-1]) + text(pdfs.AFTER, places[-1])
    return pdfs.page(shown + black((start, 657, places[-1], 671)) * boxed)


@pytest.mark.parametrize("boxed", [False, True])
def test_fillers_at_the_old_letters_places_fail_and_go(boxed):
    assert "glyph-shifts:high" in found(filled(TWINS[0], boxed=boxed))
    assert found(filled(TWINS[0], even=True, boxed=boxed)) == (["redaction-width:low"] if boxed else [])
    output = fixed(filled(TWINS[0], boxed=boxed))
    assert output == fixed(filled(TWINS[1], boxed=boxed))
    assert (len(rectangles(output)), "x" in [char["text"] for char in chars(output)]) == (1, False)
