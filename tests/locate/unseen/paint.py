"""Random paint over and under a word."""

import random
import zlib

import pikepdf
from pikepdf import Dictionary, Name

from tests import pdfs

WORD = "ZyxIqvjk"
"""None of its letters is in the rest of the page."""
BEFORE, AFTER = "The permit had gone to Ms. ", " at the second hearing."
PAGE = (0, 560, 460, 760)
BLENDS = ["Multiply", "Darken", "Screen", "Lighten", "Overlay", "Difference", "ColorBurn", "Luminosity"]
PALETTE = ["0 0 0", "0 0 0", "0 0 0", "1 1 1", "1 1 1", "0.5 0.5 0.5", "0.8 0 0", "0 0 0.5", "1 1 0", "0.04 0.04 0.04"]


class Painting:
    """One seed always gives the same page, with the word or without it."""

    def __init__(self, seed, *, word):
        self.random, self.shown = random.Random(seed), word
        self.pdf = pdfs.document("")
        self.resources = self.pdf.pages[0].Resources = self.pdf.make_indirect(self.pdf.pages[0].Resources)
        self.resources.Font.Z = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.ZapfDingbats)
        self.resources.Pattern, self.resources.Shading = Dictionary(), Dictionary()
        self.font, self.size = self.random.choice("THB"), self.random.choice([8, 10, 11, 12, 14])
        self.x = 30 + pdfs.width(BEFORE, self.font, self.size)
        self.end = self.x + pdfs.width(WORD, self.font, self.size)
        self.blends = []
        self.colour = self.random.choice(PALETTE)

    def data(self):
        choose = self.random
        under = "".join(self.paint() for _ in range(choose.choice([0, 0, 1, 2])))
        word = self.word()
        over = "".join(self.paint() for _ in range(choose.choice([0, 1, 1, 2, 4])))
        lines = [self.text("Minutes of the licensing panel, as the usher had them.", 30, 690), self.text(BEFORE, 30)]
        lines += [self.text(AFTER, self.end), self.text("The panel rose at four.", 30, 630)]
        page = self.pdf.pages[0]
        page.Contents, page.MediaBox = self.pdf.make_stream((under + "".join(lines) + word + over).encode()), list(PAGE)
        page.Rotate = choose.choice([0, 0, 0, 90])
        return pdfs.saved(self.pdf)

    def text(self, words, x, y=660):
        return pdfs.text(words, x, y, self.font, self.size)

    def named(self, kind, value):
        name = f"/N{len(self.resources[kind])}"
        self.resources[kind][name] = value
        return name

    def form(self, content, **entries):
        return pdfs.form(self.pdf, content, PAGE, Resources=self.resources, **entries)

    def state(self, **entries):
        return f"{self.named('/ExtGState', Dictionary(**entries))} gs "

    def word(self):
        choose = self.random
        colour = choose.choice(["0 0 0"] * 4 + [self.colour] * 2 + ["1 1 1"])
        effect = choose.choice([str] * 6 + [self.alpha, self.blend, self.clip, self.mask, self.hole])()
        starts = range(len(WORD)) if choose.random() < 0.3 else [0]  # some programs show each letter by itself
        parts = [(WORD[at] if len(starts) > 1 else WORD, pdfs.width(WORD[:at], self.font, self.size)) for at in starts]
        shown = "".join(self.text(letters, self.x + offset) for letters, offset in parts) if self.shown else ""
        return self.held(f"q {colour} rg {effect}{shown}Q ")

    def held(self, content):
        """In the page, a form, a group, a pattern or an annotation."""
        holder = self.random.choice(["page"] * 6 + ["form", "group", "pattern", "annotation"])
        if holder == "annotation":
            pdfs.annotate(
                self.pdf, self.random.choice(["/Stamp", "/Square"]), PAGE, AP=Dictionary(N=self.form(content))
            )
            return ""
        # Viewers disagree on blends within a pattern, and PDFium disagrees with itself from one zoom to the next.
        if holder == "pattern" and not any(f"{name} gs" in content for name in self.blends):
            cell = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "BBox": list(PAGE), "XStep": 900, "YStep": 900}
            pattern = self.pdf.make_stream(content.encode(), Resources=self.resources, **cell)
            return f"q /Pattern cs {self.named('/Pattern', pattern)} scn {pdfs.rectangle(*PAGE)} f Q "
        group = {"Group": Dictionary(S=Name.Transparency)} if holder == "group" else {}
        return content if holder == "page" else f"{self.named('/XObject', self.form(content, **group))} Do "

    def area(self):
        """Most often about the word; else a part of it, or much more."""
        slack = self.random.choice([(0.3, 2), (0.3, 2), (0.3, 2), (1, 6), (-4, 3), (0, 40)])
        left, below, right, above = (self.random.uniform(*slack) for _ in range(4))
        return (self.x - left, 660 - 0.25 * self.size - below / 2, self.end + right, 660 + 0.75 * self.size + above / 2)

    def paint(self):
        choose = self.random
        colour = choose.choice([self.colour, self.colour, choose.choice(PALETTE)])
        effects = [choose.choice([str] * 6 + [self.alpha, self.blend, self.clip, self.mask])() for _ in range(2)]
        shapes = [self.box, self.pieces, self.blob, self.strokes, self.blocks, self.picture, self.shading, self.coats]
        return self.held(f"q {colour} rg {colour} RG {''.join(effects)}{choose.choice(shapes)(*self.area())} Q ")

    def alpha(self):
        alpha = self.random.choice([0.004, 0.3, 0.7, 0.995])
        return self.state(ca=alpha, CA=alpha)

    def blend(self):
        state = self.state(BM=Name("/" + self.random.choice(BLENDS)))
        self.blends.append(state.split()[0])
        return state

    def clip(self):
        return (
            self.random.choice([pdfs.rectangle(*self.area()), self.blob(*self.area())[:-2], "0 560 9 9 re "]) + "W n "
        )

    def hole(self):
        return pdfs.rectangle(*PAGE) + pdfs.rectangle(*self.area()) + "W* n "

    def mask(self):
        inside, outside = self.random.choice([(1, 0), (1, 0), (0, 1)])
        content = f"{outside} g {pdfs.rectangle(*PAGE)} f {inside} g {pdfs.rectangle(*self.area())} f"
        group = self.form(content, Group=Dictionary(S=Name.Transparency, CS=Name.DeviceGray))
        return self.state(SMask=Dictionary(S=Name.Luminosity, G=group))

    def box(self, *area):
        return pdfs.rectangle(*area) + "f "

    def coats(self, *area):
        return self.state(ca=0.6) + self.box(*area) * self.random.choice([2, 9])

    def pieces(self, x0, y0, x1, y1):
        columns, rows = self.random.choice([(1, 2), (2, 1), (1, 12), (40, 1), (5, 3)])
        wide, tall, each = (x1 - x0) / columns, (y1 - y0) / rows, self.random.choice(["f ", ""])
        corners = ((x0 + wide * column, y0 + tall * row) for column in range(columns) for row in range(rows))
        return "".join(pdfs.rectangle(x, y, x + wide + 0.4, y + tall + 0.4) + each for x, y in corners) + "f "

    def blob(self, x0, y0, x1, y1):
        bulge = self.random.uniform(1, 6)
        sides = f"{x1} {y0} l {x1 + bulge} {y0} {x1 + bulge} {y1} {x1} {y1} c {x0} {y1} l"
        return f"{x0} {y0} m {sides} {x0 - bulge} {y1} {x0 - bulge} {y0} {x0} {y0} c f "

    def strokes(self, x0, y0, x1, y1):
        width, wobble = self.random.choice([1, 2.5, 5]), lambda: self.random.uniform(-0.1, 0.1) * width
        if self.random.random() < 0.5:
            steps = range(int((x1 - x0) / (0.35 * width)) + 1)
            path = " ".join(f"{x0 + 0.35 * width * n} {(y0, y1)[n % 2] + wobble()} {'l' if n else 'm'}" for n in steps)
            return f"{width} w 1 J 1 j {path} S "
        heights = (y0 + 0.6 * width * n for n in range(int((y1 - y0) / (0.6 * width)) + 1))
        return f"{width} w 1 J " + "".join(f"{x0} {y + wobble()} m {x1} {y + wobble()} l S " for y in heights)

    def blocks(self, x0, y0, x1, y1):
        size = (y1 - y0) / 0.68
        count = int((x1 - x0) / (0.6 * size)) + 1
        return f"BT /Z {size} Tf {-0.16 * size} Tc {x0 - 0.04 * size} {y0} Td ({'n' * count}) Tj ET "

    def picture(self, x0, y0, x1, y1):
        def image(width, height, levels):
            samples = zlib.compress(bytes(self.random.choice(levels) for _ in range(width * height)))
            entries = {"Subtype": Name.Image, "ColorSpace": Name.DeviceGray, "BitsPerComponent": 8}
            return self.pdf.make_stream(samples, Width=width, Height=height, Filter=Name.FlateDecode, **entries)

        picture = image(*self.random.choice([(1, 1), (10, 2), (60, 16)]), self.random.choice([[0], [255], range(256)]))
        if self.random.random() < 0.3:
            picture.SMask = image(4, 2, self.random.choice([[255], [0, 255], [128]]))
        return f"{x1 - x0} 0 0 {y1 - y0} {x0} {y0} cm {self.named('/XObject', picture)} Do "

    def shading(self, x0, y0, x1, y1):
        function = Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=[0, 0, 0], C1=[self.random.random(), 0.5, 0.9])
        shading = Dictionary(ShadingType=2, ColorSpace=Name.DeviceRGB, Coords=[x0, y0, x1, y1], Function=function)
        shading.Extend = pikepdf.Array([True, True])
        return f"{pdfs.rectangle(x0, y0, x1, y1)} W n {self.named('/Shading', shading)} sh "
