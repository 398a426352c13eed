"""Bounds on the work that one file may cause. Each is far above real use, and a policy can set it."""

from dataclasses import dataclass

from redactlint.errors import LimitError


@dataclass(frozen=True)
class Limits:
    """The `limits` section of a policy."""

    stream_bytes: int = 256 * 2**20  # one stream once decompressed, and all of one page's content streams together
    page_operators: int = 5_000_000  # on one page, counting those of a form XObject each time it is drawn
    form_depth: int = 32  # form XObjects within form XObjects
    image_pixels: int = 300_000_000  # width times height of one image
    attachment_depth: int = 3  # PDFs attached within PDFs, and archives within archives
    archive_bytes: int = 2 * 2**30  # all the PDFs in one ZIP archive, once unpacked
    file_seconds: int = 600  # for one file, or for each hundred pages of a longer one

    def require(self, name: str, amount: float, what: str) -> None:
        """Raise `LimitError` if `amount` is past the limit called `name`; `what` says what was measured."""
        if amount > getattr(self, name):
            raise self.exceeded(name, what)

    def exceeded(self, name: str, what: str) -> LimitError:
        key = name.replace("_", "-")
        return LimitError(f"{what} is past the limit of {getattr(self, name):,} (limits.{key} in the policy)")
