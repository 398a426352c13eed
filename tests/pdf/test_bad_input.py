"""What cannot be read never counts as clean, and nothing in a file can demand unbounded work."""

import re
import zlib

import pikepdf
import pytest
from pikepdf import Name

from redactlint import load_policy
from redactlint.engine import Job, check_file, fix_file
from tests import pdfs
from tests.readers import content_rules, error_of, fixed, policy_of, words

FIRES = ["text-under-box:critical"]


def with_stream(data, **entries):
    pdf = pdfs.document("")
    pdf.pages[0].Contents = pdf.make_stream(data, **entries)
    return pdfs.saved(pdf, compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)


def drawing(*contents):
    """Each content draws the next as /X; the last draws the first."""
    pdf = pdfs.document("/X Do")
    forms = [pdfs.form(pdf, content) for content in contents]
    pdf.pages[0].Resources.XObject.X = forms[0]
    for form, inner in zip(forms, [*forms[1:], forms[0]], strict=True):
        form.Resources.XObject.X = inner
    return pdfs.saved(pdf)


def huge_image():
    pdf = pdfs.document("/X Do")
    pdf.pages[0].Resources.XObject.X = pdf.make_stream(b"", Subtype=Name.Image, Width=100_000, Height=100_000)
    return pdfs.saved(pdf)


def lzw_of_zeros(codes):
    """Each code stands for one byte more than the last."""
    bits = "".join(
        f"{code:0{min(12, (max(code, 257) + 1).bit_length())}b}" for code in (256, 0, *range(258, 258 + codes))
    )
    return int(bits.ljust(-(-len(bits) // 8) * 8, "0"), 2).to_bytes(-(-len(bits) // 8))


HUGE_INLINE = "BI /W 30000 /H 30000 /CS /G /BPC 1 /F /AHx ID 00> EI"


def drawn_indirectly(content):
    pdf = pdfs.document(content)
    resources = pdf.pages[0].Resources
    resources.Pattern = {"/P": pdfs.form(pdf, HUGE_INLINE, PatternType=1, PaintType=1, XStep=612, YStep=792)}
    resources.ExtGState.S = {"/SMask": {"/S": Name.Alpha, "/G": pdfs.form(pdf, HUGE_INLINE)}}
    return pdfs.saved(pdf)


UNREADABLE = {
    "empty": (lambda: b"", "empty"),
    "not a PDF": (lambda: b"Dear clerk, ...", "not a PDF"),
    "LFS pointer": (lambda: b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n", "Git LFS"),
    "password": (lambda: pdfs.saved(pdfs.document(""), encryption=pikepdf.Encryption(user="a", owner="b")), "password"),
    "cut short": (lambda: pdfs.memo()[:200], "damaged"),
    "content cut off": (lambda: re.sub(rb"/Contents \d", b"/Contents 99", pdfs.memo()), "content is missing"),
    "bad syntax": (lambda: pdfs.page(") } " * 20 + pdfs.body()), "page 1: its content cannot be parsed"),
    "open string": (lambda: pdfs.page(pdfs.body() + "BT (never closed"), "cannot be parsed"),
    "open array": (lambda: pdfs.page("BT [ " + pdfs.body()), "cannot be parsed"),
    "bad syntax in a form": (lambda: drawing(">> ) " * 20), "cannot be parsed"),
    "corrupt stream": (lambda: with_stream(b"not flate at all", Filter=Name.FlateDecode), "cannot be decoded"),
    "form cycle": (lambda: drawing("/X Do", "/X Do"), "draws itself"),
    "deep forms": (lambda: drawing(*["/X Do"] * 40, ""), "limits.form-depth"),
    "forms that multiply": (lambda: drawing(*["/X Do " * 10] * 9, ""), "limits.page-operators"),
    "huge image": (huge_image, "limits.image-pixels"),
    "huge inline image": (lambda: pdfs.page(HUGE_INLINE), "limits.image-pixels"),
    "huge image in a pattern": (lambda: drawn_indirectly("/Pattern cs /P scn 0 0 99 99 re f"), "limits.image-pixels"),
    "huge image in a soft mask": (lambda: drawn_indirectly("/S gs 0 0 99 99 re f"), "limits.image-pixels"),
}


@pytest.mark.parametrize("kind", UNREADABLE)
def test_it_is_refused_with_its_cause(kind):
    make, cause = UNREADABLE[kind]
    assert cause in error_of(make())
    report, output = fix_file(Job(make(), "bad.pdf", load_policy("default")))
    assert (cause in report.error, output) == (True, None)


@pytest.mark.parametrize(
    ("data", "filters"),
    [(zlib.compress(zlib.compress(b" " * 3_000_000)), [Name.FlateDecode] * 2), (lzw_of_zeros(3000), [Name.LZWDecode])],
    ids=["flate", "lzw"],
)
def test_a_stream_is_refused_past_the_limit_and_read_within_it(tmp_path, data, filters):
    pdf = with_stream(data, Filter=filters)
    assert "limits.stream-bytes" in error_of(pdf, policy_of(tmp_path, "limits: {stream-bytes: 1000000}"))
    assert error_of(pdf) is None


def test_a_missing_file_is_an_error(tmp_path):
    assert "cannot be read" in check_file(Job(tmp_path / "absent.pdf", "absent.pdf", load_policy("default"))).error


def high_numbers():
    data = pdfs.memo()
    renumbered = re.sub(rb"\b(\d+) 0 (obj|R)\b", lambda found: b"%d 0 %b" % (90_000 + int(found[1]), found[2]), data)
    return renumbered.replace(b"/Size ", b"/Size 9999")


DAMAGED = {
    "wrong cross-reference": lambda: re.sub(rb"startxref\s+\d+", b"startxref\n9", pdfs.memo()),
    "junk before the header": lambda: b"Content-Type: application/pdf\r\n\r\n" + pdfs.memo(),
    "high object numbers": high_numbers,
    "unbalanced states": lambda: pdfs.page(
        "Q EMC q q /P BMC " + pdfs.body() + pdfs.black(pdfs.spot()) + "0.1 0 0 0.1 0 0 cm"
    ),
}


@pytest.mark.parametrize("kind", DAMAGED)
def test_damage_that_viewers_tolerate_is_checked_and_repaired(kind):
    data = DAMAGED[kind]()
    assert content_rules(data) == FIRES
    assert "approvedbyMs.afterthe" in words(fixed(data))


def test_resource_names_need_not_be_utf_8():
    label = "1 g " + pdfs.text("(b)(6)", 240, font="H", size=7)
    data = pdfs.saved(pdfs.document(pdfs.body() + pdfs.black(pdfs.spot()) + label), compress_streams=False)
    data = data.replace(b"/T ", b"/\xcb ")
    assert content_rules(data) == FIRES
    assert "approvedbyMs.afterthe" in words(fixed(data, "strict"))


def test_an_artifact_with_a_repeated_key_is_read_and_repeated_replacement_text_is_not():
    def tagged(key, value):
        return pdfs.page(f"/Artifact <</{key} {value} /{key} {value}>> BDC {pdfs.body()} EMC {pdfs.black(pdfs.spot())}")

    assert error_of(tagged("Subtype", "/Header")) is None
    assert "cannot be parsed" in error_of(tagged("ActualText", "(words)"))
