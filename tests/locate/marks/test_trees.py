from redactlint.locate.marks.measures import MEASURES
from redactlint.locate.marks.trees import LEAF, Trees, shipped_trees
from tests import pdfs
from tests.locate.marks.test_find import APART, BOX, shaded
from tests.readers import check

NAMES = list(MEASURES)


def stump(name, threshold, low, high):
    return [[(low + high) // 2, NAMES.index(name), threshold, 1, 2], [low, LEAF, 0, 0, 0], [high, LEAF, 0, 0, 0]]


def measures(**given):
    return [given.get(name, 0) for name in NAMES]


def test_a_score_is_the_sum_of_the_leaves_and_names_what_raised_it_most():
    trees = Trees([stump("flat", 90, -100, 100), stump("aligned", 1, -400, 400), stump("joined", 0, 50, -50)])
    assert trees.score(measures(flat=91, aligned=2, joined=1)) == (450, ("in-block", "tone"))
    assert trees.score(measures(flat=90, aligned=1)) == (-450, ("stands-alone",))


def test_the_shipped_model_keeps_to_the_trend_of_each_measure():
    middling = [measure.cap // 2 for measure in MEASURES.values()]
    for index, measure in enumerate(MEASURES.values()):
        values = range(0, measure.cap + 1, 1 + measure.cap // 10)
        scores = [shipped_trees().score([*middling[:index], value, *middling[index + 1 :]]).total for value in values]
        assert [measure.trend * each for each in scores] == sorted(measure.trend * each for each in scores)


def test_a_report_names_the_measures_that_weighed_most():
    (redaction,) = check(pdfs.page(APART + shaded(0.75, BOX))).redactions
    assert redaction.why[0] == "stands-for-words"
    assert "in-line" in redaction.why[1:]
