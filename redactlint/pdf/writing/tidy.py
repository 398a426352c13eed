"""Bring edited content to a canonical form, whatever was deleted from it.

Deleting text leaves scaffolding behind: font changes that nothing uses, empty text objects, translations to where
the text stood. How much is left, and the numbers in it, would give away what was deleted. So it all goes.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_

from redactlint.pdf import syntax
from redactlint.pdf.geometry import IDENTITY, Matrix, invert, multiply


@dataclass(slots=True)
class Op:
    """An operator, or a whole path. Beside PDF's own operators, `name` may be one of the constants below."""

    name: str
    data: bytes
    matrix: Matrix = IDENTITY  # the operand of a `cm`, or where on the page a `PLACED` stands


PATH = "path"
CLIP = "clip"  # a path that only clips
GRAPHIC = "graphic"  # an image, a shading, or a form that shows no text
PLACED = "placed"  # text whose matrix is worked out once the transformations before it are known
DRAWN = "drawn"  # graphics in page coordinates, whatever transformations come before them
OUTLINED = "outlined"  # writes nothing, but keeps the transformation for the stroked text before it
EMPTIED = "emptied"  # the start of marked content that is removed if nothing is left in it

_KEYS = ("fill-space", "fill", "stroke-space", "stroke", "w", "J", "j", "M", "d", "other", "clip", "ctm")
_TEXT_KEYS = ("Tf", "Tc", "Tw", "Tz", "Ts", "Tr")
_BIT = {key: 1 << position for position, key in enumerate((*_KEYS, *_TEXT_KEYS, "TL"))}
_GRAPHICS = sum(_BIT[key] for key in _KEYS)
_TEXT = _GRAPHICS | sum(_BIT[key] for key in _TEXT_KEYS)
_ALL = _TEXT | _BIT["TL"]

_SETS = {key: _BIT[key] for key in ("w", "J", "j", "M", "d", *_TEXT_KEYS, "TL")}
_USES = {PATH: _GRAPHICS, GRAPHIC: _GRAPHICS, PLACED: _TEXT & ~_BIT["ctm"], "Tj": _TEXT, "TJ": _TEXT}
_USES[DRAWN] = _GRAPHICS & ~_BIT["ctm"]
_USES |= {"Do": _ALL, "'": _ALL, '"': _ALL, "T*": _BIT["TL"], OUTLINED: _BIT["ctm"]}
for _side, _case in (("fill", str.lower), ("stroke", str.upper)):
    _SETS |= {_case(name): _BIT[_side] | _BIT[f"{_side}-space"] for name in ("g", "rg", "k", "cs")}
    _SETS |= {_case(name): _BIT[_side] for name in ("sc", "scn")}
    _USES |= {_case(name): _BIT[f"{_side}-space"] for name in ("sc", "scn")}
# These add to the state and so never make an earlier one needless.
_ADDS = {"gs": _BIT["other"], "ri": _BIT["other"], "i": _BIT["other"], "cm": _BIT["ctm"], CLIP: _BIT["clip"]}
_MOVES = frozenset({"Tm", "Td", "T*"})
_PAINTS = frozenset({PATH, GRAPHIC, PLACED, DRAWN, "Tj", "TJ", "Do", "'", '"'})
BEGINS_MARKED = frozenset({"BMC", "BDC", EMPTIED})


def tidy(ops: list[Op], *, masked: bool) -> list[Op]:
    """Equivalent content with nothing needless. `masked` says that a `gs` may set a mask, which depends on the CTM."""
    return _without_empty_groups(_without_repeats(_without_dead_state(list(_balanced(ops)), masked)))


def finished(ops: list[Op], ctm: Matrix) -> list[Op]:
    """Tidy content, with what was given in page coordinates put in place."""
    return _placed(_without_repeats(_without_seams(_without_empty_groups(ops))), ctm)


def only_sets(ops: list[Op]) -> bool:
    """Whether operators do nothing but change settings."""
    return all(op.name in _SETS for op in ops)


def paints(ops: list[Op]) -> bool:
    return any(op.name in _PAINTS or op.name in BEGINS_MARKED for op in ops)


def _balanced(ops: list[Op]) -> Iterator[Op]:
    """Drop an unmatched Q or EMC and close what is left open, so that the content can be wrapped."""
    saved = marked = 0
    in_text = False
    for op in ops:
        if (op.name == "Q" and not saved) or (op.name == "EMC" and not marked):
            continue
        if op.name in ("q", "Q"):
            saved += 1 if op.name == "q" else -1
        elif op.name in BEGINS_MARKED or op.name == "EMC":
            marked += -1 if op.name == "EMC" else 1
        elif op.name in ("BT", "ET"):
            in_text = op.name == "BT"
        yield op
    if in_text:
        yield Op("ET", b"ET")
    for name in ["EMC"] * marked + ["Q"] * saved:
        yield Op(name, name.encode())


def _without_dead_state(ops: list[Op], masked: bool) -> list[Op]:
    """Walk backwards, keeping only the settings that something later uses."""
    kept: list[Op] = []
    outer: list[int] = []
    live = 0
    for op in reversed(ops):
        name = op.name
        if name == "Q":
            outer.append(live)
            live = 0
        elif name == "q":
            live |= outer.pop()
        elif name in _SETS:
            if not live & _SETS[name]:
                continue
            live &= ~_SETS[name]
        elif name in _ADDS:
            if not live & _ADDS[name]:
                continue
            if name == CLIP or (masked and name == "gs"):
                live |= _BIT["ctm"]
        elif name == "BDC" and b"/MCID" not in op.data:
            live |= _BIT["ctm"]  # its properties may hold coordinates
        live |= _USES.get(name, 0)
        kept.append(op)
    return kept[::-1]


def _without_repeats(ops: list[Op]) -> list[Op]:
    """Drop settings that change nothing."""
    kept: list[Op] = []
    outer: list[dict[int, bytes]] = []
    known: dict[int, bytes] = {}
    for op in ops:
        if op.name == "q":
            outer.append(dict(known))
        elif op.name == "Q":
            known = outer.pop()
        elif op.name in ("gs", '"', "TD"):
            known = {}
        elif bits := _SETS.get(op.name):
            if known.get(bits) == op.data:
                continue
            known = {key: value for key, value in known.items() if not key & bits} | {bits: op.data}
        kept.append(op)
    return kept


def _without_empty_groups(ops: list[Op]) -> list[Op]:
    kept: list[Op] = []
    for op in ops:
        if op.name == "Q" and kept[-1].name == "q":
            kept.pop()
        elif op.name not in ("ET", "EMC") or not _drop_opener(kept, op.name):
            kept.append(op)
    return kept


def _drop_opener(kept: list[Op], closer: str) -> bool:
    """If only settings follow the opener that `closer` matches, take the opener out."""
    for position in range(len(kept) - 1, -1, -1):
        name = kept[position].name
        if name == ("BT" if closer == "ET" else EMPTIED):
            kept[position:] = [op for op in kept[position + 1 :] if closer != "ET" or op.name not in _MOVES]
            return True
        passable = name in _SETS or name in _ADDS or name in _MOVES
        if not passable and not (closer == "ET" and (name in BEGINS_MARKED or name == "EMC")):
            break
    return False


def _without_seams(ops: list[Op]) -> list[Op]:
    """Join placed text across the end of a text object, which the producer may have put at an old line's end."""
    kept: list[Op] = []
    last = None  # the position in `kept` of the latest placed text
    for op in ops:
        if op.name == PLACED and last is not None:
            seam = kept[last + 1 :]
            bounds = [each.name for each in seam if each.name not in _SETS]
            if bounds == ["ET", "BT"] or (bounds == ["ET", "Q", "q", "BT"] and _sets_again(kept, last)):
                kept[last + 1 :] = [each for each in seam if each.name in _SETS]
        kept.append(op)
        last = len(kept) - 1 if op.name == PLACED else last
    return kept


def _sets_again(kept: list[Op], last: int) -> bool:
    """Whether every setting made between the enclosing `q` and `kept[last]` is made again after it."""
    again = reduce(or_, (_SETS.get(op.name, 0) for op in kept[last:]))
    for op in reversed(kept[:last]):
        if op.name == "q":
            return True
        if op.name not in ("BT", "ET", PLACED) and _SETS.get(op.name, _ALL) & ~again:
            break
    return False


def _placed(ops: list[Op], ctm: Matrix) -> list[Op]:
    """Give placed text its matrix, and fold together transformations that only placed text came between."""
    kept: list[Op] = []
    outer: list[Matrix] = []
    folded = _foldable(ops)
    carried = IDENTITY
    for position, op in enumerate(ops):
        if op.name == "q":
            outer.append(ctm)
        elif op.name == "Q":
            ctm = outer.pop()
        elif op.name == "cm":
            if position in folded:
                carried = multiply(op.matrix, carried)
                continue
            if carried != IDENTITY:
                matrix, carried = multiply(op.matrix, carried), IDENTITY
                op = Op("cm", syntax.matrix(matrix) + b" cm", matrix)
            ctm = multiply(op.matrix, ctm)
        elif op.name == PLACED:
            op = Op(PLACED, syntax.matrix(multiply(op.matrix, invert(ctm) or IDENTITY)) + b" Tm " + op.data)
        elif op.name == DRAWN and ctm != IDENTITY:
            op = Op(DRAWN, b"q %b cm %b Q" % (syntax.matrix(invert(ctm) or IDENTITY), op.data))
        kept.append(op)
    return kept


def _foldable(ops: list[Op]) -> set[int]:
    folded, previous, crossed = set(), None, False
    for position, op in enumerate(ops):
        if op.name == "cm":
            if previous is not None and crossed:
                folded.add(previous)
            previous, crossed = position, False
        elif op.name in (PLACED, DRAWN):
            crossed = True
        elif op.name not in _SETS and op.name not in ("BT", "ET"):
            previous = None
    return folded
