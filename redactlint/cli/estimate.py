"""The `estimate` command: what a gap would leak in a given font, without any document."""

import argparse
import dataclasses
import json
from pathlib import Path

from redactlint.cli.status import tell
from redactlint.leakage.dictionaries import BUILT_IN, resolve
from redactlint.leakage.font_estimate import Estimate, estimate
from redactlint.leakage.schemes import Scheme


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--font",
        required=True,
        metavar="NAME|FILE",
        help="times, arial, calibri, cambria or courier, each also with -bold, -italic or -bold-italic; or a font file",
    )
    parser.add_argument(
        "--dictionary", required=True, metavar="NAME|FILE", help=f"{', '.join(BUILT_IN)}; or a text or CSV file"
    )
    parser.add_argument("--size", type=float, default=10.0, metavar="PT", help="type size (default: 10)")
    parser.add_argument(
        "--scheme",
        choices=[str(scheme) for scheme in Scheme],
        default=str(Scheme.UNADJUSTED),
        metavar="NAME",
        help=f"how the page was made: {', '.join(Scheme)} (default: unadjusted)",
    )
    parser.add_argument("--uniform", action="store_true", help="take all entries as equally likely")
    parser.add_argument("--dpi", type=float, default=300.0, help="scan resolution for ocr and raster (default: 300)")
    parser.add_argument("--step", type=int, default=1, metavar="CELLS", help="rounding step for quantized (default: 1)")
    parser.add_argument("--format", choices=["text", "json"], default="text", help="output format (default: text)")


def run(args: argparse.Namespace) -> int:
    result = estimate(
        args.font,
        args.dictionary,
        size=args.size,
        scheme=args.scheme,
        uniform=args.uniform,
        dpi=args.dpi,
        step=args.step,
    )
    for sentence in resolve(args.dictionary, Path.cwd()).left_out:
        tell(sentence)
    print(_as_json(result) if args.format == "json" else _as_text(result))
    return 0


def _as_json(result: Estimate) -> str:
    fields = dataclasses.asdict(result)
    return json.dumps({key: float(f"{v:.5g}") if isinstance(v, float) else v for key, v in fields.items()}, indent=2)


def _as_text(result: Estimate) -> str:
    probability = result.guess_probability
    odds = f"{probability:.0%} of the time" if probability >= 0.01 else f"1 time in {1 / probability:,.0f}"
    return (
        f"{result.dictionary} in {result.font} at {result.size:g} pt, {result.scheme}\n"
        f"  entries     {result.entries:,}{', all equally likely' if result.uniform else ''}\n"
        f"  leaked      {result.bits:.1f} of {result.entropy:.1f} bits\n"
        f"  best guess  right {odds}"
    )
