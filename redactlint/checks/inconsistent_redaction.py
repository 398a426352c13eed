"""What is redacted here can be read elsewhere. `batch/inconsistent_redaction.py` compares the files of a run."""

from redactlint.checks.base import Rule, RuleDoc
from redactlint.findings import Exposure


class InconsistentRedaction(Rule):
    name = "inconsistent-redaction"
    default_severity = "high"
    fixes_by_default = False
    exposure = Exposure.READABLE
    compares_files = True
    doc = RuleDoc(
        summary="What is redacted here can be read in another place",
        finds="A redaction whose words on both sides recur, in this file or another of the run, with readable text "
        "between them that would fit the gap. Lines may be wrapped and quoted differently. Headers, form letters "
        "and boilerplate do not count. `fix` reports it for the files that it writes.",
        risk="An email is redacted in one thread and quoted in full in the next, so the redaction hides nothing.",
        repair="None. A person must decide whether to redact both places or neither.",
        before="“was signed by ████ on the ninth”, and in another file the same words around a name.",
        after="Both places are redacted.",
    )


RULE = InconsistentRedaction
