"""What one round of repair tells the audit of the next."""

from typing import NamedTuple

from redactlint.pdf.geometry import Frame


class OldEdges(NamedTuple):
    """The places along an old line that depended on a secret, and that a repair meant to leave empty."""

    frame: Frame
    baseline: float
    size: float
    edges: tuple[tuple[float, float], ...]
    """Each place, and the distance from it within which a coordinate in the file would still give it away."""
