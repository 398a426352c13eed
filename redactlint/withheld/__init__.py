"""What must appear nowhere: listed terms, and identifiers that are known by their form. It knows nothing of PDF.

Nothing here returns what it found. A match is named by its list and line, or by its kind.
"""

from redactlint.withheld.matches import Match, Source
from redactlint.withheld.terms import Terms

__all__ = ["Match", "Source", "Terms"]
