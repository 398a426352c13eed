"""What a font holds beyond the text that it shows, and rebuilding it so that it holds nothing more."""

from redactlint.pdf.subset.rebuild import Rebuilt, rebuild_fonts
from redactlint.pdf.subset.residue import Residue, find_residue
from redactlint.pdf.subset.resources import FontKey, font_key
from redactlint.pdf.subset.usage import Usage, font_usage

__all__ = ["FontKey", "Rebuilt", "Residue", "Usage", "find_residue", "font_key", "font_usage", "rebuild_fonts"]
