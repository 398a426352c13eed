"""A file to work on, and the translation of its errors into our own."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import pikepdf

from redactlint import heartbeat
from redactlint.decisions import Decision
from redactlint.errors import ReadError, RedactlintError, cause
from redactlint.findings import Finding
from redactlint.locate.survey import DocumentSurvey, PageSummary, PageSurvey
from redactlint.locate.survey_page import surveyed
from redactlint.locate.text.labels import WordOptions
from redactlint.pdf.parts.attachments import attached_pdfs
from redactlint.pdf.reading.document import Document

if TYPE_CHECKING:
    from redactlint.policy import Policy

_CROWDED_PAGE_BLOCKS = 500_000  # of Python's memory, about 40 MB


@dataclass(frozen=True)
class Job:
    """A file and how to treat it."""

    source: Path | bytes
    name: str
    policy: Policy
    password: str = ""
    reveal: bool = False
    decisions: tuple[Decision, ...] = ()
    depth: int = 0  # how many attachments deep the file lies

    def open(self) -> Document:
        document = Document(self.source, self.password, self.policy.limits)
        if (last := max((each.page for each in self.decisions), default=0)) > len(document.pages):
            document.close()
            raise ReadError(f"a decision is about page {last}, which it does not have")
        return document

    def surveyed(
        self,
        document: Document,
        index: int,
        *,
        repairing: bool = False,
        always: bool = False,
        spared: set[int] | None = None,
    ) -> AbstractContextManager[PageSurvey | None]:
        options = self.word_options(repairing=repairing)
        return surveyed(document, index, options, self.decisions, always=always, spared=spared)

    @contextmanager
    def working_on_page(self, document: Document) -> Iterator[None]:
        """A page's records refer to each other. Those of a crowded page are collected before the next page is read."""
        blocks = sys.getallocatedblocks()
        yield
        if sys.getallocatedblocks() - blocks > _CROWDED_PAGE_BLOCKS:
            gc.collect()
        self.page_done(document)

    def page_done(self, document: Document) -> None:
        heartbeat.beat(0 if self.depth else len(document.pages))

    def word_options(self, *, repairing: bool = False) -> WordOptions:
        options = WordOptions()
        for rule in self.policy.rules:
            options = rule.word_options(options, repairing=repairing)
        return options

    def survey(
        self, document: Document, pages: Sequence[PageSummary], findings: Sequence[Finding] = ()
    ) -> DocumentSurvey:
        return DocumentSurvey(document, pages, findings, name="" if self.depth else self.name)

    def probed(self, document: Document, summary: PageSummary) -> PageSummary:
        """Add the words around a page's redactions to its summary, if a rule compares files. Not for attachments."""
        if self.depth or not summary.places or not any(rule.compares_files for rule in self.policy.rules):
            return summary
        from redactlint.locate.document.context_words import probes_of

        return replace(summary, probes=probes_of(document, summary.number, summary.places))

    def attachments(self, document: Document) -> Iterator[tuple[str, pikepdf.Object, Job]]:
        """Each attached PDF's name in reports, stream and job. It is named by number, as its name may be a secret."""
        for number, stream, data in attached_pdfs(document.pdf):
            self.policy.limits.require("attachment_depth", self.depth + 1, "the nesting of attached PDFs")
            yield f"attachment {number}", stream, replace(self, source=data, decisions=(), depth=self.depth + 1)


@contextmanager
def naming(part: str) -> Iterator[None]:
    """Say which attachment an error is about."""
    try:
        yield
    except RedactlintError as error:
        raise type(error)(f"{part}: {error}") from None


@contextmanager
def readable() -> Iterator[None]:
    """Turn the exceptions that a damaged file causes into `ReadError`. Their own messages may quote the document."""
    try:
        yield
    except OSError as error:
        raise ReadError(f"it cannot be read: {cause(error)[0].lower()}{cause(error)[1:]}") from None
    except MemoryError:
        raise ReadError("there is not enough memory to read it") from None
    except (pikepdf.PikepdfError, RuntimeError, ArithmeticError) as error:
        raise ReadError(f"the file is damaged and could not be read in full ({type(error).__name__})") from None
