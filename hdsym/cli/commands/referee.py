"""`hdsym referee`: the same as `python referee.py`, or `referee_plane.py`. It shares no reader with `hdsym check`."""

import argparse
from itertools import groupby

from hdsym.cli import flags
from hdsym.referee_choice import is_planar_file, referee_main

EXAMPLES = """\
hdsym referee e2.json
hdsym referee certs/*.json --json --timeout 600
"""
_FROM_BEST_TO_WORST = (0, 3, 1, 2)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a certificate in the JSON format; `hdsym convert` writes one"
    )
    flags.add_json(parser)
    parser.add_argument("--whole", action="store_true", help="print long lists in full, as --json does")
    parser.add_argument("--timeout", type=flags.seconds, metavar="SECONDS", help="give up on a file after this long")


def run(arguments: argparse.Namespace) -> int:
    options = ["--json"] * arguments.json + ["--whole"] * arguments.whole
    options += [f"--timeout={arguments.timeout}"] if arguments.timeout else []
    codes = [
        referee_main(is_planar)([*options, "--", *files])
        for is_planar, files in groupby(arguments.files, is_planar_file)
    ]
    return max(codes, key=_FROM_BEST_TO_WORST.index)
