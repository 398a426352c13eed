"""Fit the mark model, and say how it does on repositories that it was not fitted to. docs/accuracy.md has the method.

The model is written to redactlint/locate/marks/trees.json. The list's `held-out` pages are never read.
Exits 2 on bad input or if a file could not be had.
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
from gathering import FITTING, ORDINARY_SETS, BenchmarkError, add_options, gather, read_list
from mark_examples import ORDINARY, PLANTED, REAL, SCANNED, Example, examples_from

from redactlint.locate.marks import trees as trees_module
from redactlint.locate.marks.find import COUNTED_SCORE, DOUBTFUL_SCORE, MOVABLE_SCORE
from redactlint.locate.marks.measures import MEASURES
from redactlint.locate.marks.trees import LEAF, Trees

Tree = list[list[int]]

_FOLDS = 5
_TREES = 600
_SETTINGS = {
    "objective": "binary",
    "learning_rate": 0.08,
    "num_leaves": 24,
    "min_data_in_leaf": 15,
    "feature_fraction": 0.3,
    "lambda_l2": 3,
    "monotone_constraints": [measure.trend for measure in MEASURES.values()],
    "use_missing": False,
    "deterministic": True,
    "force_row_wise": True,
    "num_threads": 1,
    "seed": 0,
    "verbose": -1,
}
_WEIGHT_OF_SOURCE = {ORDINARY: 1.0, SCANNED: 1.0, PLANTED: 1.0, REAL: 10.0}
_FULL_WEIGHT_EXAMPLES = 30  # a file with more marks, or more look-alikes, weighs no more than one with this many
_SAME_PUBLISHER = {"crappistmartin": "JeremiahKaren", "nemonominem": "adminlby"}
"""Accounts that hold copies of each other's records, and so are held out together."""


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    parser.add_argument("--plantings", type=int, default=5, metavar="N", help="pages of each file to plant marks on")
    parser.add_argument("--out", type=Path, default=Path(trees_module.__file__).with_suffix(".json"), metavar="FILE")
    options = parser.parse_args(arguments)
    try:
        examples = _examples(options)
        print(*validation(examples), sep="\n")
        write(fit(examples), options.out)
    except (BenchmarkError, OSError) as error:
        print(f"fit_marks.py: {error}", file=sys.stderr)
        return 2
    print(f"Wrote {options.out}.")
    return 0


def _examples(options: argparse.Namespace) -> list[Example]:
    if not options.out.parent.is_dir():
        raise BenchmarkError(f"cannot write the model: there is no folder {options.out.parent}")
    entries = [entry for entry in read_list(options.list) if entry.set in (*ORDINARY_SETS, FITTING, "pages")]
    files, missing = gather(entries, options.cache, url=options.url, clones=options.clones)
    if missing:
        entry, reason = next(iter(missing.items()))
        raise BenchmarkError(f"{len(missing)} of {len(entries)} files could not be had, such as {entry}: {reason}")
    with ProcessPoolExecutor() as pool:
        by_file = pool.map(examples_from, files, files.values(), repeat(options.plantings))
        examples = [example for found in by_file for example in found]
    if len({_publisher(each) for each in examples}) < 2 or len({each.is_mark for each in examples}) < 2:
        raise BenchmarkError("the list must give marks and look-alikes, from at least two accounts")
    return examples


def fit(examples: Sequence[Example]) -> list[Tree]:
    examples = sorted(examples)  # so that the order of the list does not matter
    per_file = Counter((each.file, each.is_mark) for each in examples)
    weights = [
        _WEIGHT_OF_SOURCE[each.source] * min(1, _FULL_WEIGHT_EXAMPLES / per_file[each.file, each.is_mark])
        for each in examples
    ]
    measures, labels = np.array([each.measures for each in examples]), np.array([each.is_mark for each in examples])
    booster = lightgbm.train(_SETTINGS, lightgbm.Dataset(measures, labels, weight=np.array(weights)), _TREES)
    return [_nodes(tree["tree_structure"]) for tree in booster.dump_model()["tree_info"]]


def _nodes(node: dict[str, Any], first: int = 0) -> Tree:
    """A node and all below it, numbered from `first`, in the form that `Trees` reads."""
    if "leaf_value" in node:
        return [[round(1000 * node["leaf_value"]), LEAF, 0, 0, 0]]
    low = _nodes(node["left_child"], first + 1)
    high = _nodes(node["right_child"], first + 1 + len(low))
    split = [node["split_feature"], int(np.floor(node["threshold"])), first + 1, first + 1 + len(low)]
    return [[round(1000 * node["internal_value"]), *split], *low, *high]


def write(trees: list[Tree], path: Path) -> None:
    lines = ",\n".join(json.dumps(tree, separators=(",", ":")) for tree in trees)
    path.write_text(f'{{"measures": {json.dumps(list(MEASURES))},\n"trees": [\n{lines}\n]}}\n', encoding="utf-8")


def held_out_scores(examples: Sequence[Example]) -> list[int]:
    """Each example's score from a model that was fitted without any repository of its account."""
    sizes = Counter(_publisher(each) for each in examples)
    fold_of = {publisher: number % _FOLDS for number, (publisher, _) in enumerate(sizes.most_common())}
    folds = [fold_of[_publisher(each)] for each in examples]
    models = {f: Trees(fit([e for e, own in zip(examples, folds, strict=True) if own != f])) for f in set(folds)}
    return [models[fold].score(each.measures).total for each, fold in zip(examples, folds, strict=True)]


def validation(examples: Sequence[Example], scores: Sequence[int] | None = None) -> list[str]:
    """The model alone, without the named rules or the evidence of other marks."""
    scored, lines = list(zip(examples, scores or held_out_scores(examples), strict=True)), []
    for name, least in (("doubtful", DOUBTFUL_SCORE), ("counted", COUNTED_SCORE), ("movable", MOVABLE_SCORE)):
        lines.append(f"Held out, and at least {name}:")
        for source in (REAL, PLANTED, ORDINARY, SCANNED):
            marks = [score >= least for each, score in scored if each.source == source and each.is_mark]
            others = [(each, score) for each, score in scored if each.source == source and not each.is_mark]
            false = [each.file for each, score in others if score >= least]
            lines.append(
                f"  {source}: {sum(marks)} of {len(marks)} marks;"
                f" {len(false)} of {len(others)} look-alikes, in {len(set(false))} files"
            )
    return lines


def _publisher(example: Example) -> str:
    owner = example.repository.partition("/")[0]
    return _SAME_PUBLISHER.get(owner, owner)


if __name__ == "__main__":
    sys.exit(main())
