"""Which spellings of a term count, each beside one that must not."""

import pytest

from tests.withheld.test_term_list import listed


def matched(term, text, **options):
    return [text[start:end] for start, end, _ in listed(term).find(text, **options)]


@pytest.mark.parametrize(
    ("term", "spelling", "other"),
    [
        ("Orla Inkpot", "Orla T. Inkpot", "Orla met Inkpot"),
        ("Orla Inkpot", "Orla Tamsin Inkpot", "Orla Vennick, Bo Inkpot"),
        ("Orla Inkpot", 'Orla "Dot" Inkpot', "Orla Vennick\nBo Inkpot"),
        ("Orla Tamsin Inkpot", "Orla Inkpot", "Orla Tamsin"),
        ("Inkpot, Orla T.", "ORLA TAMSIN INKPOT", "Tamsin Inkpot"),
        ("orla inkpot", "Inkpot, Orla", "Inkpots, Orlando"),
        ("Orla Inkpot", "O R L A  I N K P OT", "Or la Ink pot"),
        ("Orla Inkpot", "\uff2f\uff52\uff4c\uff41 Inkpot", "Oral Inkpot"),
        ("山田霧子", "\u2f2d\u2f65霧子", "山田花子"),
        ("Kovász Tamás", "Kovász Tamásnak", "Kovásza Tamás"),
        ("Matti Sulkanen", "Matti Sulkaselle", "Matti Sulkava"),
        ("Jan Piórowski", "Janem Piórowskiem", "Jana Piórowski"),
        ("Мария Перьева", "Марией Перьевой", "Марина Перьева"),
        ("Inkpot", "Inkpotille", "inkpots"),
        ("45,000", "45 000", "145,000"),
        ("1971-03-14", "March 14, 1971", "March 14, 1972"),
        ("March 14, 1971", "14th of Mar. 1971", "April 14, 1971"),
        ("14 March 1971", "3/14/71", "31471"),
        ("3/14/1971", "14.03.1971", "13.04.1971"),
        ("3/14/1971", "14. März 1971", "14. Mai 1971"),
    ],
)
def test_a_spelling_matches_and_its_look_alike_does_not(term, spelling, other):
    assert matched(term, f"see {spelling} here") == [spelling]
    assert matched(term, f"see {other} here") == []


@pytest.mark.parametrize(
    ("term", "text"),
    [("Orla Inkpot", "Orla Inkpot\u00b9 said"), ("김깃털", "증인 김깃털은 말했다"), ("נועה נוצה", "מכתב לנועה נוצה")],
)
def test_what_is_attached_to_a_term_does_not_hide_it(term, text):
    assert len(matched(term, text)) == 1


@pytest.mark.parametrize("misread", ["0rla Mi1burn", "Orla MiIbum", "Orla Mi|burn", "Orla Milbunn"])
def test_the_mistakes_of_ocr_are_allowed_only_in_its_text(misread):
    assert matched("Orla Milburn", f"see {misread} here", misread=True) == [misread]
    assert matched("Orla Milburn", f"see {misread} here") == []


@pytest.mark.parametrize(
    ("term", "other"), [("Harrison", "garrison"), ("Ostby", "Ostly"), ("Orla Milburn", "Orla Wilbury")]
)
def test_another_word_is_no_misreading(term, other):
    assert matched(term, other, misread=True) == []


def test_figures_that_ocr_took_for_letters_match():
    assert matched("555-010-9918", "call 555-O1O-99lB now", misread=True) == ["555-O1O-99lB"]
