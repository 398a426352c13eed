"""The engine acts on what a rule declares, and not on its name. Each rule here is tried with and without."""

from dataclasses import replace

import pytest

from redactlint import Finding, Severity, load_policy
from redactlint.engine import fix_file
from redactlint.withheld import Terms
from redactlint.withheld.matches import Search
from tests import pdfs
from tests.cli.support import SECRET, put
from tests.engine.careless import HouseRule, policy_with
from tests.readers import check, content_rules, fixed, holds, job_for, positions, repair


def declaring(rule, **declarations):
    """An instance of a subclass that has these class attributes."""
    return type(rule.__name__, (rule,), declarations)()


def own_findings(report):
    return [finding for finding in report.findings if finding.rule == HouseRule.name]


class NeverSatisfied(HouseRule):
    """Promises a repair at each mark, and makes none."""

    level = Severity.HIGH

    def check_page(self, page):
        for _ in page.marks:
            yield Finding(self.name, self.level, "Something is left.", page.number, fixable=True)


def test_removes_content_refuses_a_file_in_which_the_rule_still_finds_something():
    report, output = fix_file(job_for(pdfs.memo(), policy_with(declaring(NeverSatisfied, removes_content=True))))
    assert output is None
    assert HouseRule.name in report.error


@pytest.mark.parametrize("declarations", [{}, {"removes_content": True, "level": Severity.LOW}], ids=["unset", "low"])
def test_without_removes_content_or_at_low_what_is_left_is_only_reported(declarations):
    report, output = repair(pdfs.memo(), policy_with(declaring(NeverSatisfied, **declarations)))
    assert [finding.fixable for finding in own_findings(report)] == [False]
    assert not holds(output, SECRET)


class ObjectsToNewBoxes(HouseRule):
    def check_page(self, page):
        if any(mark.gap_tag for mark in page.marks):
            yield Finding(self.name, Severity.LOW, "A new box hides something.", page.number, fixable=True)


@pytest.mark.parametrize("declared", [True, False])
def test_guards_redrawn_pages_undoes_the_typesetting_after_which_the_rule_finds_something(declared):
    report, output = repair(pdfs.memo(), policy_with(declaring(ObjectsToNewBoxes, guards_redrawn_pages=declared)))
    nothing_moved = positions(output) == positions(pdfs.memo(removed=True))
    assert nothing_moved == declared
    assert len(own_findings(report)) == (0 if declared else 1)
    assert not holds(output, SECRET)


class NeedsTheSecret(HouseRule):
    """Finds what cannot be found again once the covered text is deleted."""

    fixable = False

    def check_page(self, page):
        if any(mark.leaks for mark in page.marks):
            yield Finding(self.name, Severity.HIGH, "A person must look at this.", page.number, fixable=self.fixable)


@pytest.mark.parametrize(("declared", "fixable", "kept"), [(True, False, 1), (False, False, 0), (True, True, 0)])
def test_keeps_findings_repeats_the_unfixable_findings_of_the_input(declared, fixable, kept):
    policy = policy_with(declaring(NeedsTheSecret, keeps_findings=declared, fixable=fixable))
    report, output = repair(pdfs.memo(), policy)
    assert own_findings(check(output, policy)) == []
    assert len(own_findings(report)) == kept


def test_keeps_findings_does_not_double_a_finding_that_is_found_again():
    class AlwaysFinds(HouseRule):
        keeps_findings = True

        def check_document(self, document):
            yield Finding(self.name, Severity.HIGH, "A person must look at this.")

    report, _ = repair(pdfs.memo(), policy_with(AlwaysFinds()))
    assert len(own_findings(report)) == 1


@pytest.mark.parametrize(("declared", "gaps"), [(True, 1), (False, 0)])
def test_compares_files_gathers_the_words_around_each_redaction(declared, gaps):
    policy = replace(load_policy("default"), rules=(declaring(HouseRule, compares_files=declared),))
    assert len(check(pdfs.memo(removed=True), policy).probes.gaps) == gaps


def test_word_options_can_add_a_placeholder():
    class KnowsAPlaceholder(HouseRule):
        def word_options(self, options, *, repairing):
            return options._replace(placeholders=(*options.placeholders, "blanked"))

    data = pdfs.memo("Blanked")
    assert content_rules(data, policy_with(HouseRule())) == ["text-under-box:critical"]
    assert content_rules(data, policy_with(KnowsAPlaceholder())) == []


def test_word_options_can_add_terms_and_is_told_whether_a_repair_follows(tmp_path):
    put("terms.txt", SECRET)
    calls = []

    class LooksForATerm(HouseRule):
        def word_options(self, options, *, repairing):
            calls.append(repairing)
            return options._replace(searches=(Search(self.name, Terms().adding("terms.txt", tmp_path), False, ""),))

        def check_page(self, page):
            for occurrence in page.occurrences:
                yield Finding(self.name, Severity.HIGH, "A listed term.", page.number, occurrence.box)

    data, policy = pdfs.memo(box=False), policy_with(LooksForATerm())
    (finding,) = own_findings(check(data, policy))
    assert finding.bbox == pytest.approx(pdfs.spot(), abs=6)
    assert set(calls) == {False}
    fixed(data, policy)
    assert True in calls
