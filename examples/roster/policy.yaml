# A reader who knows who works in an office has only its staff to choose from, so a gap that would be safe against
# every surname in the country can still give the name away. From the root of the clone:
#
#   redactlint check examples/failing.pdf --policy examples/roster/policy.yaml
extends: foia
dictionaries: [surnames, given-names, full-names, staff.csv]
