"""Fonts embedded the ways that real writers embed them, and readers that share no code with ours."""

import ctypes
import io
import re
from functools import cache
from pathlib import Path

import pdfplumber
import pikepdf
import pypdfium2
import reportlab
from fontTools import subset
from fontTools.agl import UV2AGL
from fontTools.cffLib import FDArrayIndex, FDSelect, FontDict, SubrsIndex
from fontTools.fontBuilder import FontBuilder
from fontTools.misc import eexec
from fontTools.misc.psCharStrings import T2CharString
from fontTools.ttLib import TTFont
from pikepdf import Dictionary, Name

BUNDLED = Path(reportlab.__file__).parent / "fonts"


@cache
def vera():
    return TTFont(BUNDLED / "Vera.ttf")


def width(character):
    return round(vera()["hmtx"][vera().getBestCmap()[ord(character)]][0] * 1000 / 2048)


def glyph_name(character):
    return UV2AGL[ord(character)]


def cut_vera(letters, keep_numbers=False):
    font = TTFont(BUNDLED / "Vera.ttf")
    subsetter = subset.Subsetter(subset.Options(retain_gids=keep_numbers, notdef_outline=True, glyph_names=True))
    subsetter.populate(text=letters)
    subsetter.subset(font)
    font["head"].created = 3_600_000_000 + sum(map(ord, letters))
    return font


def to_bytes(document):
    output = io.BytesIO()
    document.save(output)
    return output.getvalue()


def cmap_stream(pdf, body, **entries):
    head = "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n"
    return pdf.make_stream(f"{head}{body}\nendcmap end end".encode(), **entries)


def to_unicode(pdf, codes):
    pairs = "\n".join(f"<{code.hex()}> <{text.encode('utf-16-be').hex()}>" for text, code in codes.items())
    return cmap_stream(pdf, f"{len(codes)} beginbfchar\n{pairs}\nendbfchar")


def tagged(letters):
    return Name("/" + "".join(chr(65 + (sum(map(ord, letters)) + 7 * i) % 26) for i in range(6)) + "+Sample")


def descriptor(pdf, name, flags, **entries):
    metrics = {"Ascent": 928, "Descent": -236, "CapHeight": 700, "ItalicAngle": 0, "StemV": 80}
    box = [-200, -300, 1300, 1000]
    return pdf.make_indirect(
        Dictionary(Type=Name.FontDescriptor, FontName=name, Flags=flags, FontBBox=box, **metrics, **entries)
    )


def simple(pdf, subtype, codes, **entries):
    widths = {code[0]: width(character) for character, code in codes.items()}
    first, last = min(widths), max(widths)
    table = [widths.get(code, 0) for code in range(first, last + 1)]
    font = Dictionary(Type=Name.Font, Subtype=subtype, FirstChar=first, LastChar=last, Widths=table, **entries)
    return pdf.make_indirect(font), codes


def composite(pdf, subtype, name, cids, program, **entries):
    codes = {character: cid.to_bytes(2) for character, cid in cids.items()}
    listed = sum(1 << 1023 - cid for cid in (0, *cids.values())).to_bytes(128)
    descendant = Dictionary(
        Type=Name.Font,
        Subtype=subtype,
        BaseFont=name,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=descriptor(pdf, name, 4, CIDSet=pdf.make_stream(listed), **program),
        DW=width(list(cids)[-1]),
        W=[item for character, cid in cids.items() for item in (cid, [width(character)])],
        **entries,
    )
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=name,
        Encoding=Name("/Identity-H"),
        DescendantFonts=[pdf.make_indirect(descendant)],
        ToUnicode=to_unicode(pdf, codes),
    )
    return pdf.make_indirect(font), codes


def by_first_use(letters):
    return {character: bytes([code]) for code, character in enumerate(letters, 1)}


def win_ansi(letters):
    return {character: character.encode("cp1252") for character in letters}


def differences(codes, name=glyph_name):
    items = [item for character, code in codes.items() for item in (code[0], Name("/" + name(character)))]
    return Dictionary(Differences=items)


def first_use_truetype(pdf, letters):
    """As LibreOffice and Quartz write it."""
    font, codes, name = cut_vera(letters), by_first_use(letters), tagged(letters)
    names = font.getBestCmap()
    table = font["cmap"].tables[0].newSubtable(6)
    table.platformID, table.platEncID, table.language = 1, 0, 0
    table.cmap = {code[0]: names[ord(character)] for character, code in codes.items()}
    font["cmap"].tables = [table]
    described = descriptor(pdf, name, 4, FontFile2=pdf.make_stream(to_bytes(font)))
    return simple(pdf, Name.TrueType, codes, BaseFont=name, FontDescriptor=described, ToUnicode=to_unicode(pdf, codes))


def win_ansi_truetype(pdf, letters):
    """As Word embeds a font."""
    name = tagged(letters)
    described = descriptor(pdf, name, 32, FontFile2=pdf.make_stream(to_bytes(cut_vera(letters, keep_numbers=True))))
    entries = {"BaseFont": name, "FontDescriptor": described, "Encoding": Name.WinAnsiEncoding}
    return simple(pdf, Name.TrueType, win_ansi(letters), **entries)


def not_embedded(pdf, letters):
    """As Word writes a font that it does not embed: a width for each letter used, and zero for the rest."""
    entries = {"FontDescriptor": descriptor(pdf, Name.ArialMT, 32), "Encoding": Name.WinAnsiEncoding}
    return simple(pdf, Name.TrueType, win_ansi(letters), BaseFont=Name.ArialMT, **entries)


def cid_truetype(pdf, letters):
    """As browsers write it: a CID is the typeface's glyph number."""
    font = cut_vera(letters, keep_numbers=True)
    cids = {character: font.getGlyphID(font.getBestCmap()[ord(character)]) for character in letters}
    program = {"FontFile2": pdf.make_stream(to_bytes(font))}
    return composite(pdf, Name.CIDFontType2, tagged(letters), cids, program, CIDToGIDMap=Name.Identity)


def mapped_cid_truetype(pdf, letters):
    """CIDs in order of first use, with a map to the glyphs."""
    font = cut_vera(letters)
    glyphs = [0, *(font.getGlyphID(font.getBestCmap()[ord(character)]) for character in letters)]
    mapping = pdf.make_stream(b"".join(glyph.to_bytes(2) for glyph in glyphs))
    cids = {character: cid for cid, character in enumerate(letters, 1)}
    program = {"FontFile2": pdf.make_stream(to_bytes(font))}
    return composite(pdf, Name.CIDFontType2, tagged(letters), cids, program, CIDToGIDMap=mapping)


def one_byte_cid_truetype(pdf, letters):
    """An embedded CMap from single bytes, in order of first use, to the typeface's glyph numbers."""
    (font, cids), codes = cid_truetype(pdf, letters), by_first_use(letters)
    pairs = "\n".join(f"<{codes[character].hex()}> {int.from_bytes(cid)}" for character, cid in cids.items())
    body = f"1 begincodespacerange <00> <ff> endcodespacerange {len(codes)} begincidchar\n{pairs}\nendcidchar"
    font.Encoding = cmap_stream(pdf, body, Type=Name.CMap, CMapName=Name.Bytes)
    font.ToUnicode = to_unicode(pdf, codes)
    return font, codes


def cff_builder(letters, names):
    """Each glyph is a bar of its own height, drawn by a subroutine; subroutines and widths suit the subset."""
    nominal = width(letters[-1]) + len(letters)
    strings = {".notdef": T2CharString(program=[500 - nominal, "endchar"])}
    subroutines = SubrsIndex()
    for index, (character, name) in enumerate(zip(letters, names, strict=True)):
        height = 100 + ord(character) * 37 % 600
        subroutines.append(T2CharString(program=[300, height, -300, "hlineto", "return"]))
        hints = [0, height, "hstemhm", 40, 300, "hintmask", b"\xc0"]
        stated = [] if width(character) == width(letters[-1]) else [width(character) - nominal]
        outline = [] if character == " " else [*hints, 40, "hmoveto", index - 107, "callsubr"]
        strings[name] = T2CharString(program=[*stated, *outline, "endchar"])
    builder = FontBuilder(1000, isTTF=False)
    builder.setupGlyphOrder(list(strings))
    builder.setupCFF(
        str(tagged(letters))[1:], {}, strings, {"nominalWidthX": nominal, "defaultWidthX": width(letters[-1])}
    )
    builder.font["CFF "].cff[0].Private.Subrs = subroutines
    return builder


def named_cff(pdf, letters):
    """As Ghostscript and Distiller write it, with codes in order of first use."""
    font = cff_builder(letters, list(map(glyph_name, letters))).font
    name, codes = tagged(letters), by_first_use(letters)
    program = pdf.make_stream(font["CFF "].compile(font), Subtype=Name.Type1C)
    described = descriptor(pdf, name, 4, FontFile3=program, CharSet="".join("/" + glyph_name(c) for c in letters))
    return simple(pdf, Name.Type1, codes, BaseFont=name, FontDescriptor=described, Encoding=differences(codes))


def opentype_program(pdf, builder, letters):
    names = builder.font.getGlyphOrder()
    builder.setupCharacterMap(dict(zip(map(ord, letters), names[1:], strict=True)))
    builder.setupHorizontalMetrics({glyph: (width(c), 0) for glyph, c in zip(names, " " + letters, strict=True)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Sample", "styleName": "Regular"})
    builder.setupPost()
    builder.font.recalcBBoxes = False
    return pdf.make_stream(to_bytes(builder), Subtype=Name.OpenType)


def opentype(pdf, letters):
    name, builder = tagged(letters), cff_builder(letters, list(map(glyph_name, letters)))
    described = descriptor(pdf, name, 32, FontFile3=opentype_program(pdf, builder, letters))
    entries = {"BaseFont": name, "FontDescriptor": described, "Encoding": Name.WinAnsiEncoding}
    return simple(pdf, Name.Type1, win_ansi(letters), **entries)


def cid_builder(cids):
    builder = cff_builder("".join(cids), [f"cid{cid:05d}" for cid in cids.values()])
    top, part = builder.font["CFF "].cff[0], FontDict()
    top.ROS, top.FDArray, top.FDSelect = ("Adobe", "Identity", 0), FDArrayIndex(), FDSelect(format=3)
    part.Private, top.FDSelect.gidArray = top.Private, [0] * (len(cids) + 1)
    top.FDArray.append(part)
    del top.Private
    return builder


def cid_cff(pdf, letters):
    cids = {character: 3 * index for index, character in enumerate(letters, 1)}
    font = cid_builder(cids).font
    program = {"FontFile3": pdf.make_stream(font["CFF "].compile(font), Subtype=Name.CIDFontType0C)}
    return composite(pdf, Name.CIDFontType0, tagged(letters), cids, program)


def cid_opentype(pdf, letters):
    cids = {character: index for index, character in enumerate(letters, 1)}
    program = {"FontFile3": opentype_program(pdf, cid_builder(cids), letters)}
    return composite(pdf, Name.CIDFontType0, tagged(letters), cids, program)


@cache
def type1_parts():
    data, parts = (BUNDLED / "_er_____.pfb").read_bytes(), []
    while data[1] != 3:
        end = 6 + int.from_bytes(data[2:6], "little")
        parts.append(data[6:end])
        data = data[end:]
    return parts[0], eexec.decrypt(b"".join(parts[1:-1]), 55665)[0], parts[-1]


def type1_program(pdf, letters=None):
    clear, private, trailer = type1_parts()
    if letters:
        kept = {".notdef", *map(glyph_name, letters)}
        position = private.index(b"/CharStrings")
        pieces = [private[:position]]
        while match := re.compile(rb"/(\S+) (\d+) (?:RD|-\|) ").search(private, position):
            end = match.end() + int(match[2]) + 4
            pieces += [private[position : match.start()], private[match.start() : end] * (match[1].decode() in kept)]
            position = end
        private = b"".join(pieces) + private[position:]
    encrypted = eexec.encrypt(private, 55665)[0]
    return pdf.make_stream(
        clear + encrypted + trailer, Length1=len(clear), Length2=len(encrypted), Length3=len(trailer)
    )


def type1(pdf, letters):
    name, codes = tagged(letters), by_first_use(letters)
    described = descriptor(pdf, name, 4, FontFile=type1_program(pdf, letters))
    return simple(pdf, Name.Type1, codes, BaseFont=name, FontDescriptor=described, Encoding=differences(codes))


def type3(pdf, letters):
    """As cairo writes it: codes and glyph names both count glyphs in order of first use."""
    codes = by_first_use(letters)
    heights = {character: 100 + ord(character) * 37 % 600 for character in letters}
    drawings = {
        f"/{code[0]}": pdf.make_stream(f"{width(c)} 0 0 0 300 {heights[c]} d1 0 0 300 {heights[c]} re f".encode())
        for c, code in codes.items()
    }
    return simple(
        pdf,
        Name.Type3,
        codes,
        FontMatrix=[0.001, 0, 0, 0.001, 0, 0],
        FontBBox=[0, 0, 300, max(heights.values())],
        CharProcs=Dictionary(drawings),
        Encoding=differences(codes, lambda character: str(codes[character][0])),
        ToUnicode=to_unicode(pdf, codes),
    )


EMBEDDINGS = [
    first_use_truetype,
    win_ansi_truetype,
    not_embedded,
    cid_truetype,
    mapped_cid_truetype,
    one_byte_cid_truetype,
    named_cff,
    opentype,
    cid_cff,
    cid_opentype,
    type1,
    type3,
]


def unique(text):
    return "".join(dict.fromkeys(text))


def string(codes, text):
    return pikepdf.String(b"".join(codes[character] for character in text)).unparse()


def add_page(pdf, content, **resources):
    page = pdf.add_blank_page(page_size=(700, 100))
    page.Resources, page.Contents = Dictionary(**resources), pdf.make_stream(content)
    return page


def form(pdf, content, **entries):
    return pdf.make_stream(content, Type=Name.XObject, Subtype=Name.Form, BBox=[0, 0, 700, 100], **entries)


def redacted(embed, before, secret, after, settings=b""):
    """A document whose font was made for a line from which `secret` was then deleted."""
    pdf = pikepdf.new()
    font, codes = embed(pdf, unique(before + secret + after))
    line = b"[%s -4000 %s] TJ" % (string(codes, before), string(codes, after))
    add_page(pdf, b"BT /F 14 Tf %s 10 40 Td %s ET" % (settings, line), Font=Dictionary(F=font))
    return pdf, font


def appearance(pdf):
    """Each page's pixels and text by PDFium, and its characters' text and places by pdfplumber."""
    data = to_bytes(pdf)
    with pypdfium2.PdfDocument(data) as document, pdfplumber.open(io.BytesIO(data)) as plumbed:
        return {
            "pixels": [bytes(page.render(scale=2, grayscale=True).buffer) for page in document],
            "text": [page.get_textpage().get_text_range() for page in document],
            "characters": [(char["text"], round(char["matrix"][4], 3)) for char in plumbed.chars],
        }


def origins(pdf):
    """The characters of the first page by PDFium, each with where it starts."""
    with pypdfium2.PdfDocument(to_bytes(pdf)) as document:
        text, found = document[0].get_textpage(), []
        for index in range(text.count_chars()):
            x, y = ctypes.c_double(), ctypes.c_double()
            pypdfium2.raw.FPDFText_GetCharOrigin(text, index, x, y)
            if not pypdfium2.raw.FPDFText_IsGenerated(text, index):
                found.append((chr(pypdfium2.raw.FPDFText_GetUnicode(text, index)), x.value, y.value))
        return found


def saved(pdf):
    output = io.BytesIO()
    pdf.save(output, static_id=True)
    return output.getvalue()
