"""A small word processor and a small redaction tool, which together make whole documents around one name."""

import random
from dataclasses import dataclass, field

from pikepdf import Array, Dictionary, Name

from tests import pdfs

LEFT, RIGHT, TOP = 72.0, 540.0, 720.0
NAME = "@"
WORDS = [
    "the",
    "panel",
    "heard",
    "that",
    "a",
    "key",
    "to",
    "the",
    "depot",
    "was",
    "kept",
    "in",
    "an",
    "unlocked",
    "drawer",
    "and",
    "nobody",
    "had",
    "signed",
    "for",
    "it",
    "since",
    "early",
    "spring",
    "when",
    "auditors",
    "asked",
    "about",
    "several",
    "missing",
    "invoices",
    "from",
    "regional",
    "office",
    "of",
    "works",
]
KINDS = ("paragraph", "list", "table", "contents", "footnote", "heading")


@dataclass(frozen=True)
class Style:
    font: str = "T"
    size: float = 11
    justified: bool = False
    way: str = "lines"
    """`lines`, `words` or `translated`: how text is placed."""
    removed: bool = False
    """Whether the tool deleted the name, or only covered it."""
    holes: bool = False
    """Whether it cut each box out of the page's clip."""
    tagged: bool = False


@dataclass
class Word:
    text: str
    font: str
    link: bool = False
    note: bool = False
    secret: bool = False


@dataclass
class Sheet:
    name: str
    style: Style
    y: float = TOP
    content: list = field(default_factory=list)
    boxes: list = field(default_factory=list)
    links: list = field(default_factory=list)
    notes: list = field(default_factory=list)
    owners: list = field(default_factory=list)
    block: int = 0
    breaks: list = field(default_factory=list)
    """The words on each line of running text."""

    def words(self, text):
        """`@` is the name, `*bold*`, `_a link_` and `^` a footnote's mark."""
        for word in text.split():
            plain = word.strip("*_^")
            font = "B" if word.startswith("*") else self.style.font
            yield Word(self.name if plain == NAME else plain, font, word.startswith("_"), "^" in word, plain == NAME)

    def width(self, words):
        size, space = self.style.size, pdfs.width(" ", self.style.font, self.style.size)
        return sum(pdfs.width(word.text, word.font, size) + space for word in words) - space

    def line(self, words, x, *, stretch=0.0, wraps=False):
        style, size = self.style, self.style.size
        space, pieces, linked = pdfs.width(" ", style.font, size), [], []
        # Whether a space survives, beside the box or at the line's end, goes by the name.
        eaten = style.removed and len(self.name) % 2
        for word, following in zip(words, [*words[1:], None], strict=True):
            end = x + pdfs.width(word.text, word.font, size)
            if word.secret:
                self.boxes.append((x, self.y - 0.22 * size, end, self.y + 0.9 * size))
            pieces += [] if word.secret and style.removed else [(word.text, word.font, x)]
            if (following and not (eaten and following.secret)) or (not following and wraps and end + space < RIGHT):
                pieces.append((" ", word.font if following and following.font == word.font else style.font, end))
            linked += [(x, end)] * word.link
            self.notes += [(end, self.y + size)] * word.note
            x = end + space + stretch
        shown = "".join(self._shown(piece, pieces[0][2]) for piece in pieces)
        if pieces and style.way == "translated":
            shown = f"q 1 0 0 1 {pieces[0][2]:.3f} {self.y:.3f} cm BT {shown} ET Q\n"
        elif style.way == "lines":
            shown = f"BT {shown} ET\n"
        self.content.append(f"/P << /MCID {len(self.owners)} >> BDC {shown} EMC\n" if style.tagged else shown)
        self.owners.append(self.block)
        if linked:
            start, end = linked[0][0], linked[-1][1]
            self.content.append(f"q 0 0 1 rg 1 0 0 1 {start:.3f} {self.y:.3f} cm 0 -1.6 {end - start:.3f} 0.6 re f Q\n")
            self.links.append((start, self.y - 2, end, self.y + size - 1))

    def _shown(self, piece, origin):
        text, font, x = piece
        at = f"{x - origin:.3f} 0" if self.style.way == "translated" else f"{x:.3f} {self.y:.3f}"
        shown = f"/{font} {self.style.size} Tf 1 0 0 1 {at} Tm {pdfs.string(text)} Tj "
        return f"BT {shown} ET\n" if self.style.way == "words" else shown

    def down(self, lines=1.0):
        self.y -= lines * 1.3 * self.style.size

    def paragraph(self, text, left=LEFT, indent=0.0):
        rows = [[]]
        for word in self.words(text):
            if self.width([*rows[-1], word]) > RIGHT - left - indent * (len(rows) == 1):
                rows.append([])
            rows[-1].append(word)
        for row in rows:
            x, wraps = left + indent * (row is rows[0]), row is not rows[-1]
            stretch = (RIGHT - x - self.width(row)) / (len(row) - 1) if wraps and self.style.justified else 0.0
            self.line(row, x, stretch=stretch, wraps=wraps)
            self.breaks.append(len(row))
            self.down()

    def placed(self, text, left, right, share):
        words = list(self.words(text))
        self.line(words, left + share * (right - left - self.width(words)))

    def table(self, rows):
        top, pitch = self.y + self.style.size + 3, 1.8 * self.style.size
        for row in rows:
            for column, text in enumerate(row):
                self.placed(text, LEFT + 156 * column + 5, LEFT + 156 * column + 151, column / 2)
            self.y -= pitch
        for row in range(len(rows)):
            self.content += [
                pdfs.rectangle(x, top - pitch * (row + 1), x + 156, top - pitch * row) + "S\n" for x in (72, 228, 384)
            ]

    def entry(self, text, number):
        words, size = list(self.words(text)), self.style.size
        dot, end = pdfs.width(".", self.style.font, size), RIGHT - pdfs.width(number, self.style.font, size)
        count = int((end - LEFT - self.width(words)) / dot)
        self.line(words, LEFT)
        self.line([Word("." * count + number, self.style.font)], end - count * dot)
        self.down()

    def saved(self):
        holes = "".join(pdfs.rectangle(*box) for box in self.boxes) if self.style.holes and self.style.removed else ""
        clip = f"{pdfs.rectangle(20, 20, 592, 772)} {holes} W* n\n"
        pdf = pdfs.document(f"q {clip} {''.join(self.content)} Q {''.join(map(pdfs.black, self.boxes))}")
        page = pdf.pages[0].obj
        for point in self.notes:
            pdfs.annotate(pdf, "/Link", (72, 40, 80, 50), Dest=[page, Name.XYZ, *(round(v, 2) for v in point), 0])
        for box in self.links:
            pdfs.annotate(pdf, "/Link", box, A=Dictionary(S=Name.URI, URI="https://example.org/"), Border=[0, 0, 0])
        if self.style.tagged:
            root, elements = pdf.make_indirect(Dictionary(Type=Name.StructTreeRoot)), {}
            for block in dict.fromkeys(self.owners):
                own = [number for number, owner in enumerate(self.owners) if owner == block]
                elements[block] = pdf.make_indirect(Dictionary(S=Name.P, P=root, Pg=page, K=own))
            root.K = Array(elements.values())
            root.ParentTree = pdf.make_indirect(Dictionary(Nums=[0, [elements[owner] for owner in self.owners]]))
            page.StructParents, pdf.Root.StructTreeRoot = 0, root
        return pdfs.saved(pdf)


def prose(chance, length, *, named=True):
    words = chance.choices(WORDS, k=length)
    for mark in chance.sample("*_", chance.randint(0, 2)) if length > 20 else ():
        start = chance.randrange(12, length - 4)
        words[start : start + 2] = [mark + word.strip("*_") for word in words[start : start + 2]]
    if named:
        words.insert(chance.randrange(3, min(length - 2, 11)), f"Mr. {NAME}")
    return " ".join(words).capitalize().replace("mr.", "Mr.") + " today."


def write(name, seed, style, kinds=KINDS):
    """The same seed gives the same document, but for the name and all that follows from it."""
    sheet, chance = Sheet(name, style), random.Random(seed)
    for kind in ("plain", *kinds, "plain"):
        sheet.block += 1
        if kind in ("plain", "paragraph"):
            sheet.paragraph(prose(chance, chance.randint(30, 60), named=kind != "plain"), indent=chance.choice([0, 24]))
        elif kind == "list":
            for number, length in enumerate((7, 28, 9), 1):
                sheet.block += 1
                sheet.placed(f"{number}.", LEFT + 8, RIGHT, 0)
                sheet.paragraph(prose(chance, length), LEFT + 36)
        elif kind == "table":
            sheet.table(
                [("Officer", "Reviewer", "Approver"), ("Desk", "Audit unit", "Legal"), ("Mr. @", "Dr. @", "Ms. @")]
            )
        elif kind == "contents":
            for number, text in enumerate(("The ledger", "Interview of Mr. @ at the depot", "Closing the file"), 2):
                sheet.entry(text, str(number))
        elif kind == "footnote":
            sheet.paragraph("The contract was signed by Mr. @ on the same^ afternoon.")
        else:
            sheet.placed("Complaint of Mr. @ and others", LEFT, RIGHT, chance.choice([0, 0.5, 1]))
            sheet.down()
        sheet.down(0.8)
    return sheet
