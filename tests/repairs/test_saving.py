"""What a repaired file keeps, what it gives up, and that a bad repair is never handed out."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from redactlint import load_policy
from redactlint.engine import Job, fix_file
from redactlint.pdf.writing.edit import PageEditor
from redactlint.repairs.plan import PagePlan
from tests import pdfs
from tests.readers import check, fixed, found, opened, repair, words


def covered():
    return pdfs.document(pdfs.body() + pdfs.black(pdfs.spot()))


@pytest.mark.parametrize(("revision", "password"), [(4, ""), (6, "sesame"), (3, "sesame")])
def test_encryption_and_permissions_stay(revision, password):
    modern = revision > 3
    forbidden = pikepdf.Permissions(extract=False)
    encryption = pikepdf.Encryption(
        user=password, owner="owner", R=revision, aes=modern, metadata=modern, allow=forbidden
    )
    output = fixed(pdfs.saved(covered(), encryption=encryption), password=password)
    with opened(output, password=password) as pdf:
        assert (pdf.encryption.R, pdf.allow.extract) == (revision, False)
    with opened(output, password="owner") as pdf:
        assert pdf.owner_password_matched
    assert "approvedbyMs.afterthe" in words(output, password=password)


def test_a_broken_signature_is_removed_and_reported():
    pdf = covered()
    signature = Dictionary(Type=Name.Sig, ByteRange=[0, 1, 2, 3], Contents=b"\x30\x82")
    widget = pdfs.annotate(pdf, "/Widget", (0, 0, 0, 0), FT=Name.Sig, T="seal", V=signature)
    pdf.Root.AcroForm = Dictionary(Fields=[widget], SigFlags=3)
    report, output = repair(pdfs.saved(pdf))
    assert "signature" in [each.rule for each in report.repairs]
    with opened(output) as repaired:
        assert "/V" not in repaired.Root.AcroForm.Fields[0]


def test_a_repaired_page_loses_its_thumbnail_of_the_old_page():
    pdf = covered()
    pdf.pages[0].Thumb = pdf.make_stream(b"\0", Width=1, Height=1)
    with opened(fixed(pdfs.saved(pdf))) as repaired:
        assert "/Thumb" not in repaired.pages[0].obj


def failure():
    report, output = fix_file(Job(pdfs.memo(), "memo.pdf", load_policy("preserve-layout")))
    assert output is None
    return report.error


def test_a_repair_that_leaves_the_text_is_refused(monkeypatch):
    monkeypatch.setattr(PageEditor, "commit", lambda self: None)
    assert "still finds text that should be gone" in failure()


def test_a_repair_that_loses_other_text_is_refused(monkeypatch):
    commit = PageEditor.commit

    def careless(self):
        self.delete_glyphs(self.page.runs[0].glyphs)
        commit(self)

    monkeypatch.setattr(PageEditor, "commit", careless)
    assert "should have stayed is gone" in failure()


def test_a_repair_that_marks_the_page_elsewhere_is_refused(monkeypatch):
    apply = PagePlan.apply

    def careless(self, **options):
        self.editor.draw(b"100 100 50 50 re f")
        return apply(self, **options)

    monkeypatch.setattr(PagePlan, "apply", careless)
    assert "the repair changed the page" in failure()


STORED_STAMP = (
    "BT /T 12 Tf 72 660 Td [(Approved by Ms. ) -4200 ( today.)] TJ ET "
    "/RedactlintGap << /Version 1 /Origin [159.324 660] "
    "/Direction [1 0] /Size 12 /Em 12 /Cell 0.6 /Cells 7 /Step 1 /Stretch 0 /Space 3.6 /ShiftStep 0 >> BDC "
    "/Artifact BMC q 0 g 159.324 656.64 50.4 14.4 re f Q EMC EMC"
)


def test_the_first_form_of_the_stamp_is_read():
    data = pdfs.page(STORED_STAMP)
    assert found(data) == ["name-only-redaction:low", "redaction-width:low"]
    assert {finding.leakage.scheme for finding in check(data).findings} == {"quantized"}
    assert fixed(data) == data
