"""What a repaired file keeps, and what it gives up."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name

from tests import pdfs
from tests.readers import fixed, opened, repair, words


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
