"""Writing the CMaps and arrays that describe a font's codes, in one fixed form."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal

_MOST_BLOCK_ENTRIES = 100


def pdf_number(value: float) -> int | Decimal:
    """A number in one canonical form, however the file wrote it."""
    return int(value) if value == int(value) else Decimal(f"{value:.10f}".rstrip("0").rstrip("."))


def to_unicode_cmap(texts: Mapping[bytes, bytes], codespaces: Sequence[tuple[bytes, bytes]]) -> bytes:
    entries = [f"<{code.hex()}> <{text.hex()}>" for code, text in sorted(texts.items())]
    return _cmap("Adobe-Identity-UCS", ("Adobe", "UCS", 0), ["/CMapType 2 def"], codespaces, _blocks("bfchar", entries))


def encoding_cmap(
    name: str,
    system: tuple[str, str, int],
    vertical: bool,
    parent: str,
    cids: Mapping[bytes, int],
    codespaces: Sequence[tuple[bytes, bytes]],
) -> bytes:
    settings = ["/CMapType 1 def", f"/WMode {int(vertical)} def"]
    if parent:
        settings.append(f"/{parent} usecmap")
    entries = [f"<{code.hex()}> {cid}" for code, cid in sorted(cids.items())]
    return _cmap(name, system, settings, codespaces, _blocks("cidchar", entries))


def full_codespace(length: int) -> list[tuple[bytes, bytes]]:
    return [(bytes(length), b"\xff" * length)]


def metrics_array(metrics: Mapping[int, Sequence[float]]) -> list[object]:
    """A /W or /W2 array that lists each CID, in runs."""
    array: list[object] = []
    run: list[int | Decimal] = []
    for cid in sorted(metrics):
        if cid - 1 not in metrics:
            run = []
            array += [cid, run]
        run += map(pdf_number, metrics[cid])
    return array


def cid_set(cids: Iterable[int]) -> bytes:
    bits = bytearray()
    for cid in cids:
        bits += bytes(max(cid // 8 + 1 - len(bits), 0))
        bits[cid // 8] |= 0x80 >> cid % 8
    return bytes(bits)


def _blocks(kind: str, entries: list[str]) -> list[str]:
    lines = []
    for start in range(0, len(entries), _MOST_BLOCK_ENTRIES):
        block = entries[start : start + _MOST_BLOCK_ENTRIES]
        lines += [f"{len(block)} begin{kind}", *block, f"end{kind}"]
    return lines


def _cmap(
    name: str,
    system: tuple[str, str, int],
    settings: list[str],
    codespaces: Sequence[tuple[bytes, bytes]],
    mappings: list[str],
) -> bytes:
    lines = [
        "/CIDInit /ProcSet findresource begin",
        "12 dict begin",
        "begincmap",
        "/CIDSystemInfo << /Registry ({}) /Ordering ({}) /Supplement {} >> def".format(*system),
        f"/CMapName /{name} def",
        *settings,
        *_blocks("codespacerange", [f"<{low.hex()}> <{high.hex()}>" for low, high in codespaces]),
        *mappings,
        "endcmap",
        "CMapName currentdict /CMap defineresource pop",
        "end",
        "end\n",
    ]
    return "\n".join(lines).encode("latin-1")
