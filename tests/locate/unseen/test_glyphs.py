"""A glyph is a block only if its ink fills its own advance."""

from pikepdf import Dictionary, Name

from redactlint.locate.unseen.find import find_unseen
from redactlint.pdf.drawing.renderer import opened
from redactlint.pdf.reading.document import Document
from tests import pdfs

TRIANGULAR_CLIP = "0 0 m 612 0 l 0 792 l W n "  # so that the glyph cannot be proved visible without rendering


def test_a_letter_that_overhangs_its_declared_width_is_no_block():
    pdf = pdfs.document(TRIANGULAR_CLIP + pdfs.text("W", 100, 200, font="Narrow", size=24))
    font = {"Type": Name.Font, "Subtype": Name.Type1, "BaseFont": Name("/Helvetica-Bold")}
    pdf.pages[0].Resources.Font.Narrow = Dictionary(**font, FirstChar=87, LastChar=87, Widths=[500])
    with Document(pdfs.saved(pdf)) as document, opened(document, 0) as renderer:
        assert not find_unseen(renderer).text.blocks
