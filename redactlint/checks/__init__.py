"""The rules: one module each."""

from __future__ import annotations

import importlib

from redactlint.checks.base import Rule

# Repairs run in this order, so that fonts are rebuilt after every repair that removes text.
_MODULES = (
    "text_under_box",
    "unapplied_redaction",
    "graphics_under_box",
    "data_under_box",
    "secret_echo",
    "withheld_term",
    "personal_identifier",
    "inconsistent_redaction",
    "earlier_revision",
    "hidden_text",
    "hidden_graphics",
    "redaction_width",
    "glyph_shifts",
    "redaction_rectangle",
    "name_only_redaction",
    "hidden_data",
    "unread_part",
    "font_residue",
)


def built_in_rules() -> dict[str, type[Rule]]:
    """The built-in rules by name. Each module holds its rule as `RULE`."""
    rules = [importlib.import_module(f"{__name__}.{module}").RULE for module in _MODULES]
    return {rule.name: rule for rule in rules}
