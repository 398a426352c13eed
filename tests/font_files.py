"""Tiny font files for a policy to name, so that no test depends on the fonts of the machine."""

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen


def write_font(path, characters, *, advance=1000, fs_type=0):
    """A TrueType font that draws a square for each of these characters. `fs_type` holds its embedding rights."""
    pen = TTGlyphPen()
    pen.moveTo((100, 0))
    for corner in ((100, 600), (700, 600), (700, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "square"])
    builder.setupCharacterMap({ord(character): "square" for character in characters})
    builder.setupGlyf({".notdef": TTGlyphPen().glyph(), "square": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (advance, 0), "square": (advance, 100)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Squares", "styleName": "Regular"})
    builder.setupOS2(fsType=fs_type)
    builder.setupPost()
    path.parent.mkdir(parents=True, exist_ok=True)
    builder.save(str(path))
