import json
import random

import lightgbm
import numpy as np
import pytest
from fit_marks import _SETTINGS, _nodes, held_out_scores, main
from mark_examples import PLANTED, REAL, Example, examples_in
from training_pages import Manner, redacted_page, scanned_figures
from viewing import first_picture

from redactlint.locate.marks.measures import MEASURES
from redactlint.locate.marks.trees import Trees
from tests.benchmarks.support import page_of_prose, repository

LEVEL = list(MEASURES).index("level")


def example(repository, level, is_mark, number):
    measures = [level if index == LEVEL else 0 for index in range(len(MEASURES))]
    return Example(REAL, repository, f"{repository} {number}", 1, (0, 0, 1, 1), is_mark, measures)


def test_our_evaluation_agrees_with_the_library_that_fitted_the_trees():
    rows = np.random.default_rng(0).integers(0, 20, (400, len(MEASURES)))
    booster = lightgbm.train(_SETTINGS, lightgbm.Dataset(rows, rows[:, LEVEL] + rows[:, 1] > 20), 20)
    trees = Trees([_nodes(tree["tree_structure"]) for tree in booster.dump_model()["tree_info"]])
    expected = 1000 * booster.predict(rows, raw_score=True)
    assert [trees.score(row).total for row in rows] == pytest.approx(expected, abs=10)


def test_an_account_is_scored_by_a_model_that_saw_none_of_its_repositories():
    """The two accounts disagree, so a model that is fitted to one gets all of the other wrong."""
    east = [example(f"east/{n % 3}", 200 * (n % 2), bool(n % 2), n) for n in range(80)]
    west = [example(f"west/{n % 3}", 200 * (n % 2), not n % 2, n) for n in range(80)]
    assert [score < 0 for score in held_out_scores(east + west)] == [each.is_mark for each in east + west]


def test_planted_marks_become_examples_of_marks(tmp_path):
    (source := tmp_path / "prose.pdf").write_bytes(page_of_prose())
    pages = [page for seed in range(6) if (page := redacted_page(source, random.Random(seed)))]
    planted = sum(len(boxes) for _, boxes in pages)
    found = sum(each.is_mark for data, boxes in pages for each in examples_in(data, PLANTED, "a/b", "file", boxes))
    assert 0 < 0.8 * planted <= found <= planted


def test_marks_on_a_ruled_page_touch_rules(tmp_path):
    (source := tmp_path / "prose.pdf").write_bytes(page_of_prose())

    def touching(manner):
        pages = [page for seed in range(6) if (page := redacted_page(source, random.Random(seed), manner))]
        found = [each for data, boxes in pages for each in examples_in(data, PLANTED, "a/b", "file", boxes)]
        return sum(each.is_mark and each.measures[list(MEASURES).index("lines running on")] > 0 for each in found)

    assert touching(Manner.RULED) > touching(Manner.PLAIN) + 3


def test_marks_in_a_rare_style_become_examples_too(tmp_path):
    """One such mark may be two boxes, and so give two examples."""
    (source := tmp_path / "prose.pdf").write_bytes(page_of_prose())
    pages = [page for seed in range(6) if (page := redacted_page(source, random.Random(seed), Manner.RARE))]
    planted = sum(len(boxes) for _, boxes in pages)
    found = sum(each.is_mark for data, boxes in pages for each in examples_in(data, PLANTED, "a/b", "file", boxes))
    assert 0 < 0.8 * planted <= found <= 2 * planted


def test_the_boxes_of_a_heavily_redacted_page_lie_on_its_marks_even_if_it_is_skewed(tmp_path):
    (source := tmp_path / "prose.pdf").write_bytes(page_of_prose())
    pages = [page for seed in range(6) if (page := redacted_page(source, random.Random(seed), Manner.HEAVY))]
    middles = [
        np.mean(picture.crop(box.grown(-0.3 * box.width, -0.35 * box.height).pixels(picture)))
        for data, boxes in pages
        for picture in [first_picture(data)]
        for box in boxes
    ]
    assert len(middles) > 10
    assert max(middles) < 215


@pytest.mark.parametrize(("boxes", "scans"), [(0, 0), (12, 1)])
def test_only_a_page_with_graphics_is_scanned_for_its_figures(tmp_path, boxes, scans):
    (source := tmp_path / "prose.pdf").write_bytes(page_of_prose(boxes=boxes))
    assert len(list(scanned_figures(source, random.Random(0)))) == scans


def listed(tmp_path, owners):
    rows = ["set\trepository\tblob\tpages\tmarks"]
    for seed, owner in enumerate(owners):
        (blob,) = repository(tmp_path / owner, page_of_prose(seed, boxes=3))
        rows.append(f"office\t{owner}/papers\t{blob}\tall\t0")
    (tmp_path / "list.tsv").write_text("\n".join(rows))
    places = {"list": "list.tsv", "cache": "cache", "clones": "{owner}/town/{name}", "out": "trees.json"}
    return [f"--{name}={tmp_path / place}" for name, place in places.items()]


def test_the_script_writes_a_model_that_the_product_can_read(tmp_path, capsys):
    assert main(listed(tmp_path, ["east", "west"])) == 0
    model = json.loads((tmp_path / "trees.json").read_text())
    assert model["measures"] == list(MEASURES)
    assert isinstance(Trees(model["trees"]).score([0] * len(MEASURES)).total, int)
    assert "Held out, and at least counted" in capsys.readouterr().out


def test_one_account_is_too_few_to_hold_any_out(tmp_path, capsys):
    assert main(listed(tmp_path, ["east"])) == 2
    assert "at least two accounts" in capsys.readouterr().err
    assert not (tmp_path / "trees.json").exists()
