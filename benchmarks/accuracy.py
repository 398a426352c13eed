"""How often redactlint is wrong, on public PDFs and on marks planted in them. docs/accuracy.md has the method.

Exits 1 if a file got worse than in the run given to --compare, and 2 on bad input or if a file could not be had.
"""

import argparse
import json
import logging
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from gathering import BOXED_SETS, ORDINARY_SETS, RECORDS, BenchmarkError, Entry, add_options, gather, read_list
from scoring import Count, score_boxes, score_ordinary, score_planted, score_records, score_scans

Run = dict[str, int]
"""How much is wrong, by part, rate and file."""

_SETS_OF_PART = {
    "mixed": ("mixed",),
    "office": ("office",),
    "planted": ORDINARY_SETS,
    "records": (RECORDS,),
    "scans": (RECORDS,),
    "pages": ("pages",),
    "held-out": ("held-out",),
}


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    logging.getLogger("pdfminer").setLevel(logging.CRITICAL)  # Its warnings can quote a document.
    try:
        return _benchmark(options)
    except (BenchmarkError, OSError) as error:
        print(f"accuracy.py: {error}", file=sys.stderr)
        return 2


def _benchmark(options: argparse.Namespace) -> int:
    earlier = _load(options.compare) if options.compare else None
    if options.save and not options.save.parent.is_dir():
        raise BenchmarkError(f"cannot save the run: there is no folder {options.save.parent}")
    parts = [part for part in _SETS_OF_PART if not options.only or part in options.only]
    entries = _sample(read_list(options.list), parts, options.sample)
    files, missing = gather(entries, options.cache, url=options.url, clones=options.clones)
    print(f"Gathered {len(files)} of {len(entries)} files.", flush=True)
    for entry, reason in missing.items():
        print(f"  missing {entry}: {reason}")
    run: Run = {}
    for part in parts:
        if chosen := {entry: path for entry, path in files.items() if entry.set in _SETS_OF_PART[part]}:
            with tempfile.TemporaryDirectory() as scratch:
                work = (options.keep or Path(scratch)).resolve() / part
                work.mkdir(parents=True, exist_ok=True)
                counts = list(_score(part, chosen, work, options))
            _print_rates(part, counts)
            run |= {f"{part}, {each.rate}: {each.file}": each.wrong for each in counts}
    if options.save:
        options.save.write_text(json.dumps(run, indent=0), encoding="utf-8")
    got_worse = earlier is not None and _compare(earlier, run)
    if missing:
        raise BenchmarkError(f"{len(missing)} of {len(entries)} files could not be had, and the rates leave them out")
    return 1 if got_worse else 0


def _sample(entries: list[Entry], parts: list[str], every: int) -> list[Entry]:
    sets = sorted({name for part in parts for name in _SETS_OF_PART[part]})
    sample = []
    for name in sets:
        sample += [entry for entry in entries if entry.set == name][::every]
    if not sample:
        raise BenchmarkError(f"the list has no file in the set {' or '.join(sets)}")
    return sample


def _score(part: str, files: dict[Entry, Path], work: Path, options: argparse.Namespace) -> Iterator[Count]:
    if part == "planted":
        return score_planted(files, work, options.marks, options.seed)
    if part == "records":
        return score_records(files, work)
    if part in BOXED_SETS:
        return score_boxes(files, work)
    if part == "scans":
        return score_scans(files, work)
    return score_ordinary(files, work, options.fix_every)


def _print_rates(part: str, counts: Iterable[Count]) -> None:
    by_rate = defaultdict(list)
    for each in counts:
        by_rate[each.rate].append(each)
    print(f"\n{part}" if by_rate else f"\n{part}: no file to measure")
    for rate, files in by_rate.items():
        ways = sorted({each.way for each in files if each.way})
        by_way = ", ".join(f"{way} {_total([each for each in files if each.way == way])}" for way in ways)
        print(f"  {rate}: {_total(files)} ({by_way})" if ways else f"  {rate}: {_total(files)}")
        for each in files:
            if each.wrong:
                print(f"    {each.file}: {each.note}" if each.note else f"    {each.file}")
    sys.stdout.flush()


def _total(counts: list[Count]) -> str:
    return f"{sum(each.amount for each in counts)} of {sum(each.out_of for each in counts)}"


def _load(path: Path) -> Run:
    try:
        run = json.loads(path.read_text(encoding="utf-8"))
    except ValueError:
        run = None
    if not isinstance(run, dict) or not all(isinstance(wrong, int) for wrong in run.values()):
        raise BenchmarkError(f"{path} was not written by --save")
    return run


def _compare(earlier: Run, run: Run) -> bool:
    """Prints what changed among the results that both runs have, and returns whether any got worse."""
    shared = [key for key in run if key in earlier]
    if not shared:
        raise BenchmarkError("the saved run has no result in common with this one; use the same parts and seed")
    worse = [key for key in shared if run[key] > earlier[key]]
    better = [key for key in shared if run[key] < earlier[key]]
    print(f"\nThe saved run has {len(shared)} of these {len(run)} results: {len(worse)} worse, {len(better)} better.")
    for change, keys in (("worse", worse), ("better", better)):
        for key in keys:
            print(f"  {change}: {key}")
    return bool(worse)


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", action="append", choices=list(_SETS_OF_PART), help="run this part alone; may be repeated")
    add("--sample", type=_positive, default=1, metavar="N", help="use every Nth file of each set")
    add("--fix-every", type=_positive, default=8, metavar="N", help="fix every Nth ordinary file (%(default)s)")
    add("--marks", type=_positive, default=500, metavar="N", help="plant up to N marks, one a file (%(default)s)")
    add("--seed", type=int, default=0, help="another seed plants other marks (%(default)s)")
    add("--save", type=Path, metavar="FILE", help="write each file's results")
    add("--compare", type=Path, metavar="FILE", help="exit 1 if a file got worse since that saved run")
    add("--keep", type=Path, metavar="FOLDER", help="leave the inputs and their repairs here, named by blob")
    add_options(parser)
    return parser


if __name__ == "__main__":
    sys.exit(main())
