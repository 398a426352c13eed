# For court filings: as foia, and the identifiers of Fed. R. Civ. P. 5.2 fail, bar their last four digits and the year.
extends: foia
rules:
  personal-identifier: {severity: high, keep-last: 4}
