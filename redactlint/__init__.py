"""Find and repair PDF redactions that leak.

Names are imported on first use, so that the command starts quickly.
"""

import importlib
from typing import TYPE_CHECKING

from redactlint.version import __version__

if TYPE_CHECKING:
    from redactlint.api import FixResult, check, check_many, fix
    from redactlint.errors import RedactlintError
    from redactlint.findings import Confidence, Elsewhere, FileReport, Finding, Leakage, Redaction, Repair, Severity
    from redactlint.leakage.font_estimate import Estimate, estimate
    from redactlint.policy import Policy, load_policy

__all__ = [
    "Confidence",
    "Elsewhere",
    "Estimate",
    "FileReport",
    "Finding",
    "FixResult",
    "Leakage",
    "Policy",
    "Redaction",
    "RedactlintError",
    "Repair",
    "Severity",
    "__version__",
    "check",
    "check_many",
    "estimate",
    "fix",
    "load_policy",
]

_NAMES_BY_MODULE = {
    "api": ("FixResult", "check", "check_many", "fix"),
    "errors": ("RedactlintError",),
    "findings": ("Confidence", "Elsewhere", "FileReport", "Finding", "Leakage", "Redaction", "Repair", "Severity"),
    "leakage.font_estimate": ("Estimate", "estimate"),
    "policy": ("Policy", "load_policy"),
}

if not TYPE_CHECKING:  # Hidden, so that a type checker still catches a misspelt name.

    def __getattr__(name):
        for module, names in _NAMES_BY_MODULE.items():
            if name in names:
                return getattr(importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
