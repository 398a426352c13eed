"""A repair breaks a digital signature. Every report says so, and a policy can keep the file as it is."""

import json

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from tests import pdfs
from tests.cli.support import SECRET, put, run, tree
from tests.readers import check, holds, opened, picture, repair

STAMP = (72, 400, 292, 430)


def signed(*, leaks=True, shown=False, sign=True):
    """It names its author, which `foia` removes."""
    pdf = pdfs.document(pdfs.body() + (pdfs.black(pdfs.spot()) if leaks else ""))
    pdf.docinfo["/Author"] = "The clerk"
    value = {"V": Dictionary(Type=Name.Sig, ByteRange=[0, 1, 2, 3], Contents=b"\x30\x82")} if sign else {}
    widget = pdfs.annotate(pdf, "/Widget", STAMP if shown else (0, 0, 0, 0), FT=Name.Sig, T="seal", F=4, **value)
    if shown:
        widget.AP = Dictionary(N=pdfs.form(pdf, pdfs.text("Digitally signed by the clerk", 76, 410), STAMP))
    pdf.Root.AcroForm = Dictionary(Fields=[widget], SigFlags=3)
    return pdfs.saved(pdf)


def file_line(*arguments):
    return run(*arguments, env={"COLUMNS": "300"}).stdout.splitlines()[0]


def test_the_signature_is_removed_and_its_field_stays():
    report, output = repair(signed())
    assert (report.signatures_removed, [each.page for each in report.repairs if each.rule == "signature"]) == (
        1,
        [None],
    )
    with opened(output) as repaired:
        assert "/V" not in repaired.Root.AcroForm.Fields[0]


@pytest.mark.parametrize(
    ("data", "policy", "removed"),
    [
        (signed(), "default", 1),
        (signed(sign=False), "default", 0),
        (signed(leaks=False), "default", 0),
        (signed(leaks=False), "foia", 1),
    ],
    ids=["a leak", "an unsigned field", "nothing to repair", "only tidying"],
)
def test_check_foretells_what_fix_does(data, policy, removed):
    assert check(data, policy).signatures_removed == repair(data, policy)[0].signatures_removed == removed


def test_the_signature_of_an_attached_file_counts():
    pdf = pdfs.document(pdfs.text("Cover"))
    pdf.attachments["memo.pdf"] = pikepdf.AttachedFileSpec(pdf, signed())
    data = pdfs.saved(pdf)
    assert check(data).signatures_removed == repair(data)[0].signatures_removed == 1


def test_each_command_says_it_on_the_line_of_the_file():
    put("memo.pdf", signed(leaks=False))
    assert "fix would remove 1 digital signature" in file_line("check", "memo.pdf", "--policy", "foia")
    assert "signature" not in file_line("check", "memo.pdf")
    said = run("fix", "memo.pdf", "--policy", "foia").stdout
    assert "1 digital signature removed" in said.splitlines()[0]
    assert "only tidied" not in said
    report = json.loads(run("fix", "memo.pdf", "--policy", "foia", "--format", "json").stdout)
    assert report["files"][0]["signatures_removed"] == 1


def test_an_appearance_that_stays_is_named_with_its_page():
    data = put("memo.pdf", signed(shown=True)).read_bytes()
    assert "still shown on page 1" in file_line("fix", "memo.pdf")
    assert (picture(tree()["memo.fixed.pdf"])[350:400] == picture(data)[350:400]).all()


def test_keep_signed_copies_a_file_that_passes_and_repairs_the_others():
    put("policy.yaml", "extends: foia\nkeep-signed: true\n")
    inputs = {"passes": signed(leaks=False), "fails": signed(), "unsigned": signed(leaks=False, sign=False)}
    for name, data in inputs.items():
        put(f"in/{name}.pdf", data)
    assert (
        run("fix", "in", "--out", "out", "--policy", "policy.yaml", "--ignore", "inconsistent-redaction").returncode
        == 0
    )
    assert [name for name, data in inputs.items() if tree("out")[f"{name}.pdf"] == data] == ["passes"]
    assert not holds(tree("out")["fails.pdf"], SECRET)
    for report in (check(inputs["passes"], "policy.yaml"), repair(inputs["passes"], "policy.yaml")[0]):
        assert (report.signatures_removed, {"keep-signed" in each.reason for each in report.findings}) == (0, {True})


def test_keep_signed_obeys_a_waiver():
    put("policy.yaml", "keep-signed: true\nwaivers: [{path: memo.pdf, reason: The name is public.}]\n")
    data = put("memo.pdf", signed()).read_bytes()
    assert "signature" not in file_line("check", "memo.pdf", "--policy", "policy.yaml")
    assert run("fix", "memo.pdf", "--policy", "policy.yaml").returncode == 0
    assert tree()["memo.fixed.pdf"] == data
