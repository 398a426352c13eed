"""The kinds of personal identifier, as regular expressions. Check digits are left to python-stdnum."""

from __future__ import annotations

from typing import NamedTuple


class IdentifierKind(NamedTuple):
    title: str
    """As a finding names it."""
    label: str = ""
    """The words that introduce it, in any case."""
    value: str = ""
    """What counts after those words, whether or not it is valid."""
    form: str = ""
    """What counts with no such words, if it passes one of `checks`."""
    checks: tuple[str, ...] = ()
    """Modules of python-stdnum."""
    has_last_digits: bool = True
    """Whether `keep-last` applies."""


def _figures(least: int, most: int | None = None) -> str:
    """That many figures, with a space, a point or a hyphen between any of them. A hyphen may end a line."""
    return rf"\d(?:(?: ?- ?\n?|[ .])?\d){{{least - 1},{(most or least) - 1}}}"


_NUMBER = r"\s*(?:numbers?|nos?|nr|num|#)"
_HYPHEN = r"-\n?"
_NINE = rf"\d{{3}}{_HYPHEN}\d{{2}}{_HYPHEN}\d{{4}}"
_CARD_PREFIX = r"(?:4\d{3}|5[1-5]\d\d|2[2-7]\d\d|6011|65\d\d|35\d\d)"
_CARD = (
    rf"{_CARD_PREFIX}(?P<gap>[ -]?)\d{{4}}(?P=gap)\d{{4}}(?P=gap)\d{{4}}|3[47]\d\d(?P<own>[ -]?)\d{{6}}(?P=own)\d{{5}}"
)
_IBAN = r"[A-Z]{2}\d\d(?:[A-Z\d]{11,30}|(?: [A-Z\d]{4}){2,7}(?: (?=[A-Z]{0,2}\d)[A-Z\d]{1,3})?)"
_NINO = r"[A-CEGHJ-PR-TW-Z]{2} ?\d\d ?\d\d ?\d\d ?[A-D]"
_PHONE = r"(?:\+?1[ .-])?(?:\([2-9]\d\d\) ?|[2-9]\d\d[.-])\d{3}[.-]\d{4}|\+[1-9](?:[ .()-]{0,2}\d){7,13}"

BIRTH_DATE = "birth-date"
KINDS = {
    "ssn": IdentifierKind(
        "a Social Security number",
        rf"social\s+security(?:\s+account)?{_NUMBER}|soc\.?\s*sec\.?(?:{_NUMBER})?|s\.?s\.?a?n\.?s?|ss\s*#",
        _figures(9),
        _NINE,
        ("us.ssn",),
    ),
    "taxpayer": IdentifierKind(
        "a taxpayer number",
        r"(?-i:[AIP]?TIN|F?EIN)|(?:tax(?:payer)?|employer)\s+id(?:entification)?",
        _figures(9),
        _NINE,
        ("us.itin",),
    ),
    BIRTH_DATE: IdentifierKind(
        "a date of birth",
        r"dates?\s+of\s+birth|birth\s*(?:dates?|day)|d[./]?o[./]?b\.?"
        r"|born(?:\s+(?:in|at)\s[\w ,.]{1,40}?(?=\son\s))?(?:\s+on)?(?:\s+the)?"
        r"|geburtsdatum|geboren(?:\s+(?:am|op))?|geboortedatum|date\s+de\s+naissance|fecha\s+de\s+nacimiento",
    ),
    "card": IdentifierKind(
        "a card number", rf"card(?:{_NUMBER})?|visa|mastercard|amex", _figures(13, 19), _CARD, ("luhn",)
    ),
    "account": IdentifierKind(
        "an account number",
        rf"(?:account|acct\.?|a/c){_NUMBER}|acct\.?|(?:bank|checking|savings|brokerage)\s+account|account(?=:)",
        rf"(?!\d{{4}}-\d\d-\d\d\b|\d\d?\.\d\d?\.\d\d|[\d,]+\.\d\d\b)[A-Z]{{0,3}}-?{_figures(6, 20)}",
    ),
    "iban": IdentifierKind("an IBAN", "iban", _IBAN, _IBAN, ("iban",)),
    "email": IdentifierKind(
        "an email address", form=r"[\w.+-]{1,64}@[\w-]{1,63}(?:\.[\w-]{2,63}){1,6}", has_last_digits=False
    ),
    "phone": IdentifierKind(
        "a telephone number",
        r"(?:tele)?phone|tel\.?|mobile|cell|fax",
        r"\+?\(?\d(?:[ .()/-]{0,2}\d){6,14}",
        _PHONE,
    ),
    "au-tfn": IdentifierKind("an Australian tax file number", r"tax\s+file|(?-i:TFN)", _figures(8, 9)),
    "br-cpf": IdentifierKind("a Brazilian CPF", "cpf", _figures(11), r"\d{3}\.\d{3}\.\d{3}-\d\d", ("br.cpf",)),
    "ca-sin": IdentifierKind(
        "a Canadian social insurance number",
        r"social\s+insurance|(?-i:SIN)",
        _figures(9),
        r"\d{3}-\d{3}-\d{3}",
        ("ca.sin",),
    ),
    "es-dni": IdentifierKind("a Spanish DNI", r"d\.?n\.?i\.?|nif", r"\d{8}-?[A-Z]", r"\d{8}-?[A-Z]", ("es.dni",)),
    "in-aadhaar": IdentifierKind(
        "an Aadhaar number", "aadhaa?r", _figures(12), r"\d{4} \d{4} \d{4}(?! \d)", ("in_.aadhaar",)
    ),
    "nl-bsn": IdentifierKind("a Dutch citizen service number", "bsn|burgerservicenummer", _figures(8, 9)),
    "uk-nhs": IdentifierKind("an NHS number", "nhs", _figures(10), r"\d{3} \d{3} \d{4}", ("gb.nhs",)),
    "uk-nino": IdentifierKind(
        "a National Insurance number", r"national\s+insurance|nino", r"[A-Z]{2}(?: ?\d\d){3} ?[A-Z]", _NINO
    ),
}
COURT_KINDS = ("ssn", "taxpayer", BIRTH_DATE, "card", "account", "iban")
