"""Reports as plain data. Keys are listed one by one, so that a new field of a record is never published by accident."""

from __future__ import annotations

from typing import Any

from redactlint.findings import Elsewhere, FileReport, Finding, Redaction, Repair, Severity
from redactlint.report.run import RunReport

VERSION = 1  # of the JSON report's format; keys may be added without changing it


def finding_record(finding: Finding) -> dict[str, Any]:
    leakage = finding.leakage and {
        "dictionary": finding.leakage.dictionary,
        "scheme": finding.leakage.scheme,
        "bits": finding.leakage.bits,
        "guess_probability": finding.leakage.guess_probability,
        "candidates_at_most": finding.leakage.candidates_at_most,
    }
    return {
        "rule": finding.rule,
        "severity": str(finding.severity),
        "score": finding.score,
        "page": finding.page,
        "bbox": finding.bbox,
        "message": finding.message,
        "fixable": finding.fixable,
        "leakage": leakage,
        "redaction": finding.redaction,
        "reason": finding.reason,
        "part": finding.part,
        "confidence": str(finding.confidence),
        "elsewhere": None if finding.elsewhere is None else _elsewhere(finding.elsewhere),
        "why": list(finding.why),
    }


def _elsewhere(place: Elsewhere) -> dict[str, Any]:
    return {"path": place.path, "page": place.page} | ({"commit": place.commit} if place.commit else {})


def _redaction(each: Redaction) -> dict[str, Any]:
    return {"page": each.page, "number": each.number, "bbox": each.bbox, "part": each.part, "why": list(each.why)}


def repair_record(repair: Repair) -> dict[str, Any]:
    return {
        "rule": repair.rule,
        "page": repair.page,
        "message": repair.message,
        "bits_before": repair.bits_before,
        "bits_after": repair.bits_after,
        "moved_at_most": repair.moved_at_most,
    }


def file_record(report: FileReport, run: RunReport) -> dict[str, Any]:
    """One file's entry. The input's digest could confirm a guess at a secret, so only a receipt holds it."""
    record = {
        "path": report.path,
        "status": report.status,
        "error": report.error,
        "pages": report.pages,
        "redactions": [_redaction(each) for each in report.redactions],
        "findings": [finding_record(finding) for finding in report.findings],
        "waived": [finding_record(finding) for finding in report.waived],
        "signatures_removed": report.signatures_removed,
    }
    if run.history:
        record |= {"commit": report.commit, "blob": report.blob}
    if run.fixing:
        record["before"] = [finding_record(finding) for finding in report.before or ()]
        record["repairs"] = [repair_record(repair) for repair in report.repairs]
        record["output"] = report.output
    return record


def skipped_records(run: RunReport) -> list[dict[str, str]]:
    return [{"path": skipped.path, "reason": skipped.reason} for skipped in run.skipped]


def summary_record(run: RunReport) -> dict[str, Any]:
    totals = run.totals
    record = {
        "policy": run.policy.name,
        "fail_on": str(run.policy.fail_on),
        "files": totals.files,
        "failing": totals.failing,
        "errors": totals.errors,
        "findings": {str(severity): totals.findings[severity] for severity in Severity},
        "redactions": totals.redactions,
        "waived": totals.waived,
        "skipped": len(run.skipped),
        "terms": run.policy.sought_terms,
        "left_out": list(run.policy.left_out),
    }
    if run.fixing:
        record |= {"repaired": totals.repaired, "tidied": totals.tidied, "dry_run": run.dry_run}
    return record
