"""Take the shapes of erased print out of the JBIG2 dictionaries that other pages still use."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import pikepdf

from redactlint.limits import Limits
from redactlint.pdf.objects import entry, listed, name, number, reachable


class _Coding(NamedTuple):
    """Digests of an image's data and of its dictionary's, which are the same in any copy of the file."""

    data: bytes
    dictionary: bytes


def forget_lost_symbols(old: pikepdf.Pdf, new: pikepdf.Pdf, limits: Limits) -> None:
    """Replace each shared dictionary that an edited or removed image used, since it holds that image's shapes.

    The edited images share the new one, or each would need its own copy of every letter.
    """
    before = {coding for _, coding in _codings(old.objects)}
    users = Counter(coding.dictionary for coding in before if coding.dictionary)
    if not (shared := {dictionary for dictionary, count in users.items() if count > 1}):
        return
    after = _codings(reachable(new.trailer))
    stale = shared & {lost.dictionary for lost in before - {coding for _, coding in after}}
    if stale:
        from redactlint.pdf.writing.jbig2.embed import share_anew
        from redactlint.pdf.writing.overwrite_images import decoding

        images = [image for image, coding in after if coding.dictionary in stale or coding not in before]
        for image in images:
            pixels = number(image.get("/Width")) * number(image.get("/Height"))
            limits.require("image_pixels", pixels, "the number of pixels in an image")
        with decoding():
            share_anew(new, images)


def _codings(objects: Iterable[pikepdf.Object]) -> list[tuple[pikepdf.Object, _Coding]]:
    return [
        (each, _Coding(_digest([each]), _digest(entry(p, "/JBIG2Globals") for p in listed(each.get("/DecodeParms")))))
        for each in objects
        if isinstance(each, pikepdf.Stream) and "/JBIG2Decode" in map(name, listed(each.get("/Filter")))
    ]


def _digest(streams: Iterable[object]) -> bytes:
    data = b"".join(each.read_raw_bytes() for each in streams if isinstance(each, pikepdf.Stream))
    return data and hashlib.sha256(data).digest()
