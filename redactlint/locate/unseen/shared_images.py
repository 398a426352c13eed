"""The part of an image that none of its uses shows. A logo cut from a sheet on one page may be whole on the next."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.pdf.arrays import np

if TYPE_CHECKING:
    from numpy.typing import NDArray

_COMMON_DETAIL_SHARE = 0.05  # of the detail that one use hides, which all the uses must hide


@dataclass(frozen=True)
class ImagePart:
    """The part of an image that one use leaves unseen, compressed so that it can be kept after its page is closed."""

    image: tuple[int, int]
    shape: tuple[int, int]
    packed: bytes

    @classmethod
    def of(cls, image: tuple[int, int], region: NDArray[np.bool_], detail: NDArray[np.bool_]) -> ImagePart:
        return cls(image, (region.shape[0], region.shape[1]), zlib.compress(np.packbits([region, detail]).tobytes(), 1))

    def masks(self, shape: tuple[int, int]) -> NDArray[np.bool_]:
        """The masks of the unseen region and of the detail in it, resampled to `shape`."""
        height, width = self.shape
        bits = np.unpackbits(np.frombuffer(zlib.decompress(self.packed), np.uint8), count=2 * height * width)
        rows, columns = (np.arange(new) * old // new for old, new in zip(self.shape, shape, strict=True))
        masks = bits.reshape(2, height, width).astype(bool)
        return masks if shape == self.shape else masks[:, rows][:, :, columns]


def common_region(parts: Sequence[ImagePart]) -> NDArray[np.bool_] | None:
    """The region that all of an image's uses leave unseen, if there is detail in it."""
    finest = max(parts, key=lambda part: part.shape)
    region, detail = finest.masks(finest.shape)
    for part in set(parts) - {finest}:
        region = region & part.masks(finest.shape)[0]
    return region if (region & detail).sum() > _COMMON_DETAIL_SHARE * detail.sum() else None
