"""Policies: which rules run, how, and what is waived."""

from redactlint.policy.load import load_policy
from redactlint.policy.model import Policy, Waiver

__all__ = ["Policy", "Waiver", "load_policy"]
