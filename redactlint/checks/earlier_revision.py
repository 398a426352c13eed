"""Earlier revisions, deleted pages and other objects that no page draws."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from redactlint.checks._common import counted, raised_by, unseen_finding
from redactlint.checks.base import Rule, RuleDoc, option
from redactlint.findings import Exposure, Finding, Repair, Severity
from redactlint.why import Why

if TYPE_CHECKING:
    from redactlint.locate.survey import DocumentSurvey

_HARMLESS = "it holds nothing that is now redacted, and is removed if the file is repaired for another reason"


class EarlierRevision(Rule):
    name = "earlier-revision"
    default_severity = (
        "critical if it holds what is now redacted; high for other text or pages beside redactions, or with "
        "`any-word`; else low"
    )
    exposure = Exposure.READABLE
    doc = RuleDoc(
        summary="An earlier version of the document, or a deleted page, inside the file",
        finds="Revisions kept by an incremental save; deleted pages that a bookmark, link or tag still holds; objects "
        "that nothing refers to or draws, such as an applied redaction's annotation; an image's alternates; a "
        "hybrid PDF's source document; and a thumbnail, or an EXIF or XMP preview, from before the redaction. A "
        "revision that a signature or a stamp only added to is low.",
        risk="Some programs save by adding to the end of the file, and some delete a page by only unlisting it. The "
        "page can be brought back as it was.",
        repair="Writes one fresh revision without them, if the finding is above low, the file is repaired anyway, or "
        "the policy sets `always`.",
        before="The page is properly redacted, and the first half of the file is the unredacted original.",
        after="The file holds only what its pages show.",
    )

    @dataclass(frozen=True)
    class Options:
        always: bool = option(False, "Remove them even when they are low, as `foia` does.")
        any_word: bool = option(False, "Make them high if they hold text that no page shows, as `foia` does.")

    def check_document(self, document: DocumentSurvey) -> Iterator[Finding]:
        from redactlint.locate.unseen.orphans import find_orphans, holds_text
        from redactlint.pdf.parts.incremental_updates import revision_ends

        ends, orphans = revision_ends(document.document), find_orphans(document.pdf)
        strays = list({each.objgen: each for each in (*orphans.objects, *orphans.annotations)}.values())
        if orphans.pages:
            message = f"The file holds {counted(len(orphans.pages), 'deleted page')}, which can be brought back."
            yield unseen_finding(self, document, message, "pages", (Why.NEVER_SHOWN,))
        if not (ends or strays or orphans.with_alternates or document.redacted):
            return
        from redactlint.locate.document import revisions
        from redactlint.locate.document.previews import stale_previews

        raised = raised_by(self, document) if ends or strays else ()
        if ends:
            leaks = document.redacted and any(revisions.revision_leaks(document, end) for end in ends)
            more = not leaks and raised and any(revisions.revision_holds_more(document, end) for end in ends)
            yield self._finding("revisions", counted(len(ends), "earlier revision"), leaks, raised if more else ())
        if strays:
            leaks = document.redacted and any(revisions.stray_leaks(document, stray) for stray in strays)
            more = not leaks and raised and any(map(holds_text, strays))
            yield self._finding("objects", counted(len(strays), "unused object"), leaks, raised if more else ())
        if images := orphans.with_alternates:
            leaks = any(revisions.alternate_leaks(document, image) for image in images)
            yield self._finding("alternates", f"other versions of {counted(len(images), 'image')}", leaks)
        if pages := revisions.stale_thumbnails(document):
            what = f"{counted(len(pages), 'thumbnail')} from before the redaction"
            yield self._finding("thumbnails", what, leaks=True)
        if document.redacted and (previews := list(stale_previews(document))):
            what = f"{counted(len(previews), 'preview')} in a picture's or the document's metadata"
            yield self._finding("previews", what, leaks=True)

    def repair_document(self, document: DocumentSurvey) -> Iterator[Repair]:
        if any(finding.rule == self.name and finding.part is None for finding in document.findings):
            from redactlint.locate.document.previews import remove_preview, stale_previews
            from redactlint.locate.unseen.orphans import find_orphans
            from redactlint.repairs.remove.orphans import remove_orphans

            remove_orphans(document.pdf, find_orphans(document.pdf))
            if document.redacted:
                for stream in list(stale_previews(document)):
                    remove_preview(stream)
            for page in (document.document.pages[place.page - 1] for place in document.places):
                if "/Thumb" in page:
                    del page["/Thumb"]
            yield Repair(self.name, "Wrote one fresh revision, without earlier ones, deleted pages or unused objects.")

    def _finding(self, kind: str, what: str, leaks: bool, raised: tuple[Why, ...] = ()) -> Finding:
        if leaks:
            message = f"The file holds {what}, from which redacted content can be recovered."
            return Finding(self.name, Severity.CRITICAL, message, fixable=True, context=f"leaking {kind}")
        if raised:
            message = f"The file holds {what}, with content that no page shows."
            return Finding(self.name, Severity.HIGH, message, fixable=True, context=kind, why=raised)
        message, always = f"The file holds {what}.", self.options.always
        reason = None if always else _HARMLESS
        return Finding(self.name, Severity.LOW, message, fixable=always, reason=reason, context=kind)


RULE = EarlierRevision
