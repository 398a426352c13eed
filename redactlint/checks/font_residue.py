"""What fonts still hold of removed text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from redactlint.checks._common import counted
from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure, Finding, Repair, Severity

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey


class FontResidue(Rule):
    name = "font-residue"
    default_severity = "medium"
    exposure = Exposure.HINT
    doc = RuleDoc(
        summary="Letters in a font that only the removed text used",
        finds="In a document with redactions, a font subset with glyphs, widths or character maps for letters that "
        "no text shows. Whole fonts, and those that form fields need, do not count.",
        risk="A subset holds only the letters that the document used. A Q and an x that appear nowhere must have "
        "been in a redaction.",
        repair="Rebuilds the font from the text that remains, along with every font on a repaired line, since even "
        "the order of a subset's letters can give away the removed ones.",
        before="The font has a capital Q, and no page shows one.",
        after="The font is the same whatever was removed.",
    )

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        if not document.redacted:
            return
        from redactlint.locate.survey import digest
        from redactlint.pdf.fonts.subset import find_residue

        for residue in find_residue(document.pdf):
            yield Finding(
                self.name,
                Severity.MEDIUM,
                "A font still holds letters that no text shows.",
                fixable=residue.rebuildable,
                reason=None if residue.rebuildable else residue.reason,
                context=digest(residue.name),
                hidden=residue.characters or None,
            )

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        if not (document.redacted or document.fonts):
            return
        from redactlint.pdf.fonts.subset import find_residue, rebuild_fonts

        residues = find_residue(document.pdf) if document.redacted else []
        fonts = document.fonts | {residue.font for residue in residues if residue.rebuildable}
        rebuilt = rebuild_fonts(document.pdf, fonts)
        document.restyled |= rebuilt.pages
        if rebuilt.fonts:
            yield Repair(self.name, f"Rebuilt {counted(rebuilt.fonts, 'font')} from the text that remains.")


RULE = FontResidue
