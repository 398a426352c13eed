"""What a repaired file keeps, and what it gives up."""

import pikepdf
import pytest

from tests import pdfs
from tests.readers import fixed, opened, words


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


def test_a_repaired_page_loses_its_thumbnail_of_the_old_page():
    pdf = covered()
    pdf.pages[0].Thumb = pdf.make_stream(b"\0", Width=1, Height=1)
    with opened(fixed(pdfs.saved(pdf))) as repaired:
        assert "/Thumb" not in repaired.pages[0].obj
