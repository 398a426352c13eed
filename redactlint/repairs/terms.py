"""Take withheld terms out of all that a document holds beside its pages."""

from __future__ import annotations

from functools import partial

import pikepdf

from redactlint.leakage.terms import Terms
from redactlint.locate.terms import attached_texts
from redactlint.locate.unseen.objects import find_leftovers
from redactlint.repairs.echoes import STRUCK, strike_attachments, strike_strings
from redactlint.repairs.leftovers import release


def strike_terms(pdf: pikepdf.Pdf, terms: Terms, *, shown: bool) -> list[str]:
    """Returns the kinds of place that changed. `shown` takes in the values of fields and the text of comments."""
    strike = partial(terms.masked, mask=STRUCK)
    release(pdf, find_leftovers(pdf))
    plain = (each for each in attached_texts(pdf) if each.plain)
    return [*strike_strings(pdf, strike, shown=shown), *strike_attachments(plain, strike)]
