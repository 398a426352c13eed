"""What a font holds beyond the text that it shows, and rebuilding it so that it holds nothing more."""

from redactlint.pdf.fonts.subset.rebuild import Rebuilt, rebuild_fonts
from redactlint.pdf.fonts.subset.residue import Residue, find_residue
from redactlint.pdf.fonts.subset.resources import FontKey, font_key
from redactlint.pdf.fonts.subset.usage import Usage, font_usage

__all__ = ["FontKey", "Rebuilt", "Residue", "Usage", "find_residue", "font_key", "font_usage", "rebuild_fonts"]
