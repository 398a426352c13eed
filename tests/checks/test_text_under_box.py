"""`text-under-box` and `unapplied-redaction`: each construction that must fire, and the look-alikes that must not."""

import pikepdf
import pytest

from tests import pdfs
from tests.pdfs import AFTER, BASELINE, BEFORE, black, body, rectangle, spot, text
from tests.readers import check, content_rules, fixed, found, holds, opened, picture, policy_of, positions, words

SECRET = "Quillfeather"
X0, Y0, X1, Y1 = BOX = spot()
SHAPE = rectangle(*BOX)
FIRES = ["text-under-box:critical"]
REMAINING = "".join((pdfs.OPENING + BEFORE + AFTER + pdfs.CLOSING).split())


def label(colour):
    return f"{colour} g " + text("(b)(6)", X0 + 4, BASELINE, "H", 7)


def with_state(content, **state):
    pdf = pdfs.document(content)
    pdf.pages[0].Resources.ExtGState.S = pikepdf.Dictionary(**state)
    return pdfs.saved(pdf)


def with_image(level, content=""):
    pdf = pdfs.document(body() + f"q {X1 - X0} 0 0 {Y1 - Y0} {X0} {Y0} cm /Im Do Q" + content)
    grey = {"ColorSpace": pikepdf.Name.DeviceGray, "BitsPerComponent": 8, "Subtype": pikepdf.Name.Image}
    pdf.pages[0].Resources.XObject.Im = pdf.make_stream(bytes([level] * 16), Width=4, Height=4, **grey)
    return pdfs.saved(pdf)


def with_annotation(subtype, drawing=None, **entries):
    pdf = pdfs.document(body())
    if drawing:
        entries["AP"] = pikepdf.Dictionary(N=pdfs.form(pdf, drawing, BOX))
    pdfs.annotate(pdf, subtype, BOX, **entries)
    return pdfs.saved(pdf)


def in_nested_forms():
    pdf = pdfs.document("q 1 0 0 1 0 -40 cm /Outer Do Q /Mark Do")
    outer = pdfs.form(pdf, "q 2 0 0 2 0 0 cm /Inner Do Q", Matrix=[1, 0, 0, 1, 0, 40])
    outer.Resources.XObject.Inner = pdfs.form(pdf, body(), Matrix=[0.5, 0, 0, 0.5, 0, 0])
    pdf.pages[0].Resources.XObject = pikepdf.Dictionary(Outer=outer, Mark=pdfs.form(pdf, black(BOX), BOX))
    return pdfs.saved(pdf)


def turned(rotate, **entries):
    pdf = pdfs.document(body() + black(BOX))
    for key, value in {"Rotate": rotate, **entries}.items():
        pdf.pages[0][f"/{key}"] = value
    return pdfs.saved(pdf)


def split_over_streams():
    pdf = pdfs.document("")
    pdf.pages[0].Contents = pikepdf.Array([pdf.make_stream(part.encode()) for part in (body() + SHAPE, "0 g", "f")])
    return pdfs.saved(pdf)


HATCH = "".join(f"{x} {Y0} m {x + 14} {Y1} l " for x in range(int(X0) - 14, int(X1), 6))
STRIPS = "".join(rectangle(X0, Y0 + step * 2, X1, Y0 + step * 2 + 2.1) + "f " for step in range(7))
COVERED = {
    "rectangle": lambda: pdfs.memo(),
    "askew polygon": lambda: pdfs.page(body() + f"{X0} {Y0} m {X1} {Y0 + 0.08} l {X1} {Y1} l {X0 + 0.05} {Y1} l f"),
    "thick stroke": lambda: pdfs.page(body() + f"14 w {X0} {Y0 + 7} m {X1} {Y0 + 7} l S"),
    "strips": lambda: pdfs.page(body() + STRIPS),
    "two halves": lambda: pdfs.page(body() + black((X0, Y0, X0 + 25, Y1)) + black((X0 + 25, Y0, X1, Y1))),
    "hatched": lambda: pdfs.page(body() + black(BOX) + f"q {SHAPE} W n 0.5 G {HATCH} S Q"),
    "cut by a clip": lambda: pdfs.page(body() + f"q {SHAPE} W n 0 0 612 792 re f Q"),
    "red": lambda: pdfs.page(body() + f"1 0 0 rg {SHAPE} f"),
    "white": lambda: pdfs.page(body() + f"1 g {SHAPE} f"),
    "highlight beneath": lambda: pdfs.page(black(BOX) + body()),
    "nearly opaque": lambda: with_state(body() + f"/S gs {SHAPE} f", ca=0.97),
    "multiplied black": lambda: with_state(body() + f"/S gs {SHAPE} f", BM=pikepdf.Name.Multiply),
    "image": lambda: with_image(0),
    "inline image": lambda: pdfs.page(
        body() + f"q {X1 - X0} 0 0 14 {X0} {Y0} cm BI /W 1 /H 1 /CS /G /BPC 8 ID \0 EI Q"
    ),
    "square annotation": lambda: with_annotation("/Square", black(BOX)),
    "annotation with no appearance": lambda: with_annotation("/Square", IC=[0], C=[0]),
    "black highlight annotation": lambda: with_annotation(
        "/Highlight", C=[0], QuadPoints=[X0, Y1, X1, Y1, X0, Y0, X1, Y0]
    ),
    "ink annotation": lambda: with_annotation("/Ink", f"14 w {X0} {Y0 + 7} m {X0 + 30} {Y0 + 7.2} l {X1} {Y0 + 7} l S"),
    "nested forms": in_nested_forms,
    "turned and cropped": lambda: turned(90, CropBox=[40, 300, 580, 760]),
    "upside down, large units": lambda: turned(180, UserUnit=2),
    "split over streams": split_over_streams,
}
SOUND = {
    "no box": lambda: pdfs.memo(box=False),
    "white text on a box": lambda: pdfs.page(black((60, Y0, 500, Y1)) + "1 g " + pdfs.sentence()),
    "yellow highlight": lambda: pdfs.page(f"q 1 1 0 rg {SHAPE} f Q " + body()),
    "multiplied yellow": lambda: with_state(body() + f"/S gs 1 1 0 rg {SHAPE} f", BM=pikepdf.Name.Multiply),
    "translucent": lambda: with_state(body() + f"/S gs {SHAPE} f", ca=0.6),
    "frame by winding rule": lambda: pdfs.page(body() + rectangle(X0 - 1, Y0 - 1, X1 + 1, Y1 + 1) + SHAPE + "f*"),
    "outline": lambda: pdfs.page(body() + SHAPE + "S"),
    "clipped away": lambda: pdfs.page(body() + f"q 0 0 9 9 re W n {SHAPE} f Q"),
    "struck through": lambda: pdfs.page(body() + black((X0, BASELINE + 3, X1, BASELINE + 3.8))),
    "printed again on top": lambda: pdfs.page(body() + f"q 0.8 g {SHAPE} f Q " + text(SECRET, X0)),
    "yellow annotation": lambda: with_annotation("/Highlight", C=[1, 1, 0]),
    "annotation that is only printed": lambda: with_annotation("/Square", black(BOX), F=32),
    **{
        f"placeholder {words_}": lambda words_=words_: pdfs.page(body(words_) + black(spot(words_)))
        for words_ in ("REDACTED", "[Redacted]", "XXXXXXXX", "(b)(6)")
    },
}


@pytest.mark.parametrize("kind", COVERED)
def test_covered_text_is_found_and_removed(kind):
    data = COVERED[kind]()
    assert content_rules(data) == FIRES
    output = fixed(data)
    assert words(output) == REMAINING
    assert not holds(output, SECRET)
    assert all(each.endswith(":low") for each in found(output))
    assert (picture(output) < 100).sum() > 0.9 * (picture(data) < 100).sum()
    assert fixed(output) == output


@pytest.mark.parametrize("kind", SOUND)
def test_look_alikes_pass_and_are_copied_unchanged(kind):
    data = SOUND[kind]()
    assert found(data) == (["redaction-width:low"] if kind.startswith("placeholder") else [])
    assert fixed(data) == data


@pytest.mark.parametrize("secret", ["04/11/1968", "900-55-0199", "7", "X"])
def test_dates_numbers_and_ticks_are_secrets(secret):
    assert content_rules(pdfs.memo(secret)) == FIRES


def test_placeholders_are_an_option(tmp_path):
    policy = policy_of(tmp_path, "rules: {text-under-box: {placeholders: [schwärzung, Quillfeather]}}")
    assert found(pdfs.memo(), policy) == ["redaction-width:low"]
    assert content_rules(pdfs.memo("REDACTED"), policy) == FIRES


@pytest.mark.parametrize("drawing", [f"1 g 0 G {SHAPE} B " + label(0), black(BOX) + label(1)])
def test_a_label_stays_and_can_be_seen(drawing):
    output = fixed(pdfs.page(body() + drawing))
    assert words(output) == REMAINING + "(b)(6)"
    inside = picture(output, scale=2)[2 * int(792 - Y1 + 3) : 2 * int(792 - Y0 - 3), 2 * int(X0 + 4) : 2 * int(X1 - 4)]
    assert inside.max() - inside.min() > 150


def test_preserve_layout_moves_nothing_even_with_two_boxes_in_one_operator_and_tight_lines():
    spacing = "BT /T 12 Tf 0.4 Tc 2 Tw 90 Tz 11 TL 72 671 Td (above and beyond all that) Tj "
    data = pdfs.page(spacing + "T* [(one Al) 30 (pha two Be) -20 (ta three)] TJ (and the line that lies below) ' ET")
    letters = [each for each in positions(data) if each[2] == 660]
    boxes = "".join(black((letters[a][1], 657.5, letters[b][1] - 4, 669)) for a, b in ((3, 8), (11, 15)))
    pdf = opened(data)
    pdf.pages[0].contents_add(boxes.encode())
    output = fixed(pdfs.saved(pdf), "preserve-layout")
    assert [each[0] for each in positions(output) if each[2] == 660] == list("onetwothree")
    assert (abs(picture(output, scale=2) - picture(pdfs.saved(pdf), scale=2)) > 96).sum() == 0


def test_an_annotation_becomes_page_content():
    output = fixed(with_annotation("/Square", black(BOX) + label(1), Contents=SECRET), "preserve-layout")
    with opened(output) as pdf:
        assert len(pdf.pages[0].Annots) == 0
    assert words(output) == REMAINING + "(b)(6)"
    assert not holds(output, SECRET)


@pytest.mark.parametrize("covered", [(0,), (1,), (0, 1)])
def test_a_shared_form_is_handled_for_each_use(covered):
    pdf = pdfs.document(*("/Body Do " + (black(BOX) if number in covered else "") for number in range(2)))
    shared = pdf.make_indirect(pikepdf.Dictionary(XObject={"/Body": pdfs.form(pdf, body())}))
    for page in pdf.pages:
        page.Resources = shared
    output = fixed(pdfs.saved(pdf))
    assert [SECRET in words(output, number) for number in range(2)] == [number not in covered for number in range(2)]
    assert holds(output, SECRET) == (len(covered) == 1)


def test_a_block_over_several_lines_loses_its_text_and_keeps_its_box():
    data = pdfs.page(body() + black((70, BASELINE - 5, 480, BASELINE + 42)))
    output = fixed(data)
    assert words(output) == "".join(pdfs.CLOSING.split())
    assert (picture(output) == picture(data)).all()


def test_findings_never_hold_the_secret_unless_asked_to():
    assert SECRET not in repr(check(pdfs.memo()))
    assert [finding.hidden for finding in check(pdfs.memo()).findings if finding.hidden] == []
    assert [finding.hidden for finding in check(pdfs.memo(), reveal=True).findings if finding.hidden] == [SECRET]


@pytest.mark.parametrize("policy", ["default", "preserve-layout"])
@pytest.mark.parametrize("quads", [{}, {"QuadPoints": [X0, Y1, X1, Y1, X0, Y0, X1, Y0]}])
def test_a_pending_redaction_is_applied_with_its_overlay_text(policy, quads):
    pdf = pdfs.document(body())
    pending = pdfs.annotate(pdf, "/Redact", BOX, IC=[0, 0, 0], OverlayText="(b)(7)(C)", **quads)
    pending.Popup = pdfs.annotate(pdf, "/Popup", (400, 600, 500, 700), Parent=pending, Contents=SECRET)
    data = pdfs.saved(pdf)
    assert content_rules(data) == ["hidden-data:low", "secret-echo:critical", "unapplied-redaction:critical"]
    output = fixed(data, policy)
    assert words(output) == REMAINING + "(b)(7)(C)"
    assert not holds(output, SECRET)
    assert picture(output)[792 - int(Y1) + 2, int(X0) + 2] == 0
    assert content_rules(output) == []


def test_a_pending_redactions_own_overlay_is_used():
    pdf = pdfs.document(body())
    pdfs.annotate(pdf, "/Redact", BOX, RO=pdfs.form(pdf, f"0.5 g {SHAPE} f " + label(0), BOX))
    output = fixed(pdfs.saved(pdf))
    assert words(output) == REMAINING + "(b)(6)"
    assert abs(picture(output)[792 - int(Y1) + 2, int(X0) + 2] - 128) < 3


@pytest.mark.parametrize(
    "cover",
    [
        black((60, 560, 500, 720)) + "1 g " + text("Withheld in full by order of the panel", 150, 600),
        f"1 g {rectangle(60, 640, 500, 682)} f",
    ],
    ids=["block with a notice", "generous white box"],
)
def test_a_cover_far_larger_than_the_text_is_still_a_mark(cover):
    data = pdfs.page(pdfs.sentence() + cover)
    assert content_rules(data) == FIRES
    assert not holds(fixed(data), SECRET)
