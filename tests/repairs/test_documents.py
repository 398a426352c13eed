"""Whole documents that differ in one name come out of `fix` identical."""

import math

import pytest
from hypothesis import HealthCheck, Phase, assume, given, settings
from hypothesis import strategies as st

from tests import pdfs
from tests.readers import check, fixed, repair, words
from tests.repairs.documents import KINDS, Style, write

seeded = settings(
    max_examples=20,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
syllables = st.sampled_from(["bra", "quil", "mow", "ith", "zan", "fel", "dor", "wym", "ick", "ost", "lil"])
names = st.lists(syllables, min_size=2, max_size=4).map(lambda parts: "".join(parts).title())
styles = st.builds(
    Style,
    font=st.sampled_from("TH"),
    size=st.sampled_from([9, 10, 11, 12]),
    justified=st.booleans(),
    way=st.sampled_from(["lines", "words", "translated"]),
    removed=st.booleans(),
    holes=st.booleans(),
    tagged=st.booleans(),
)
kinds = st.lists(st.sampled_from(KINDS), min_size=2, max_size=2, unique=True)
seeds = st.integers(0, 10**6)


def public_facts(sheet, policy):
    """What the policy may leave: the number of lines, and by default also the cells and the breaks."""
    if policy == "strict":
        return (len(sheet.breaks), sheet.y)
    cells = pdfs.width(sheet.name, sheet.style.font, 1) / 0.6
    return (math.ceil(cells), *sheet.breaks) if 0.1 < cells % 1 < 0.93 else sheet.name


@pytest.mark.parametrize("policy", ["default", "strict"])
@seeded
@given(seeds, styles, kinds, st.lists(names, min_size=12, max_size=12, unique=True))
def test_swapping_the_name_changes_no_byte(policy, seed, style, kinds, candidates):
    groups = {}
    for sheet in (write(name, seed, style, kinds) for name in candidates):
        groups.setdefault(public_facts(sheet, policy), []).append(sheet)
    inputs = {sheet.saved() for sheet in max(groups.values(), key=len)[:3]}
    assume(len(inputs) > 1)
    assert len({fixed(data, policy) for data in inputs}) == 1


@seeded
@given(seeds, styles, kinds, names)
def test_strict_passes_keeps_the_words_in_order_and_a_second_run_changes_nothing(seed, style, kinds, name):
    data = write(name, seed, style, kinds).saved()
    report, once = repair(data, "strict")
    assert {str(finding.severity) for finding in (*report.findings, *check(once, "strict").findings)} <= {"low"}
    assert words(once).replace(".", "") == words(data).replace(name, "").replace(".", "")
    assert fixed(once, "strict") == once
