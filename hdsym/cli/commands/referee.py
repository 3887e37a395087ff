"""`hdsym referee`: the same as `python referee.py`. It shares no reader with `hdsym check`."""

import argparse

from hdsym.cli import flags

EXAMPLES = """\
hdsym referee e2.json
hdsym referee certs/*.json --json --timeout 600
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a certificate in the JSON format; `hdsym convert` writes one"
    )
    flags.add_json(parser)
    parser.add_argument("--whole", action="store_true", help="print long lists in full, as --json does")
    parser.add_argument("--timeout", type=flags.seconds, metavar="SECONDS", help="give up on a file after this long")


def run(arguments: argparse.Namespace) -> int:
    from hdsym import referee

    options = ["--json"] * arguments.json + ["--whole"] * arguments.whole
    options += [f"--timeout={arguments.timeout}"] if arguments.timeout else []
    return referee.main([*options, "--", *arguments.files])
