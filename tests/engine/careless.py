"""Rules that spoil a page when a certain repair is made on it, so that the verifier must refuse."""

from dataclasses import replace

from redactlint import Repair, load_policy
from redactlint.checks.base import Rule, RuleDoc

BLOT = b"100 100 50 50 re f"


class HouseRule(Rule):
    """A rule whose name the engine cannot know."""

    name = "house-rule"
    default_severity = "high"
    doc = RuleDoc("A rule for the tests", "Nothing.", "None.", "None.", "A page.", "A page.")


class SpoilsEveryRepair(HouseRule):
    def repair_page(self, page, plan):
        plan.editor.draw(BLOT)


class SpoilsTypesetting(HouseRule):
    """On the first page alone."""

    def spoils(self, plan):
        return True

    def repair_page(self, page, plan):
        def describe(lines):
            if page.number == 1 and self.spoils(plan):
                plan.editor.draw(BLOT)
            return Repair(self.name, "Set a line.")

        plan.retypeset(page.lines, describe)


class SpoilsReflow(SpoilsTypesetting):
    def spoils(self, plan):
        return bool(plan.reflowed)


class SpoilsRemovalOfGraphics(HouseRule):
    def repair_page(self, page, plan):
        if page.unseen_paths:
            plan.editor.draw(BLOT)


def policy_with(rule, extends="default"):
    policy = load_policy(extends)
    return replace(policy, rules=(*policy.rules, rule))
