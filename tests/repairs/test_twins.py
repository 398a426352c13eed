"""A repaired file does not depend on the secret."""

import math

import pytest
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

from tests import pdfs
from tests.pdfs import embedded
from tests.readers import check, fixed, words
from tests.repairs.typesetter import AFTER, ALIGNMENTS, BEFORE, PUBLIC, WAYS, Setup, paragraph

seeded = settings(
    max_examples=40,
    derandomize=True,
    phases=[Phase.generate],
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
syllables = st.sampled_from(["bra", "quil", "mow", "ith", "zan", "fel", "dor", "wym", "ick", "ost", "lil"])
names = st.lists(syllables, min_size=2, max_size=4).map(lambda parts: "".join(parts).title())
setups = st.builds(
    Setup,
    font=st.sampled_from("THB"),
    size=st.sampled_from([9, 10, 10.5]),
    align=st.sampled_from(ALIGNMENTS),
    way=st.sampled_from(WAYS),
    removed=st.booleans(),
    angle=st.sampled_from([0, 0, 0, 90, 180]),
    underline=st.booleans(),
)


def cells(name, setup):
    """None near a boundary between cells, where a producer's own rounding decides."""
    exact = pdfs.width(name, setup.font, 1) / 0.6
    return math.ceil(exact) if 0.1 < exact % 1 < 0.93 else None


@seeded
@given(setups, st.lists(names, min_size=8, max_size=8, unique=True))
def test_names_of_the_same_number_of_cells_come_out_identical(setup, candidates):
    groups = {}
    for name in candidates:
        groups.setdefault(cells(name, setup), []).append(name)
    groups.pop(None, None)
    twins = max(groups.values(), key=len, default=[])[:3]
    assume(len(twins) > 1)
    inputs = [paragraph(name, setup) for name in twins]
    outputs = {fixed(data) for data in inputs}
    assert len(set(inputs)) == len(twins)
    assert len(outputs) == 1


@seeded
@given(setups, st.lists(names, min_size=3, max_size=3, unique=True))
def test_strict_leaves_one_output_whatever_the_name(setup, candidates):
    assert len({fixed(paragraph(name, setup), "strict") for name in candidates}) == 1


@seeded
@given(setups, names, st.sampled_from(["default", "strict"]))
def test_a_repair_passes_keeps_the_text_in_order_and_a_second_changes_nothing(setup, name, policy):
    once = fixed(paragraph(name, setup), policy)
    assert words(once) == "".join((PUBLIC[0] + BEFORE + AFTER + PUBLIC[1]).split())
    assert all(str(finding.severity) == "low" and not finding.fixable for finding in check(once, policy).findings)
    assert fixed(once, policy) == once


def test_names_of_different_cells_do_differ():
    assert fixed(paragraph("Ost", Setup())) != fixed(paragraph("Mowbrawym", Setup()))


@pytest.mark.parametrize(("policy", "twins"), [("default", ["Quixley", "Zjarkov"]), ("strict", ["Ost", "Mowbrawym"])])
def test_embedded_fonts_and_identifiers_do_not_tell_twins_apart(policy, twins):
    assert len({fixed(embedded(name), policy) for name in twins}) == 1
