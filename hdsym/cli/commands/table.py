"""`hdsym table`."""

import argparse
from functools import partial

from hdsym.api.reporting import FORMATS, table
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, note, show
from hdsym.cli.running import attempt
from hdsym.inputs.files import shown, suffix_of, write_atomically

EXAMPLES = """\
hdsym table e2.json --standalone -o e2.tex
hdsym table e2.json --format markdown --powers --fractions
hdsym table e2.json --derivatives -o e2.csv
"""
_FORMAT_BY_ENDING = {".md": "markdown", ".markdown": "markdown", ".csv": "csv"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="CERT", help="a certificate; it is checked first")
    parser.add_argument("--format", choices=FORMATS, help="default: by the ending of -o, and otherwise latex")
    parser.add_argument("--standalone", action="store_true", help="write a whole LaTeX document")
    parser.add_argument("--label", metavar="TEXT", help="begin each LaTeX label with this (default: from a digest)")
    parser.add_argument("--derivatives", action="store_true", help="add the polynomials in the derivative of L_t f / f")
    parser.add_argument("--powers", action="store_true", help="expand the test functions in powers of x")
    parser.add_argument("--fractions", action="store_true", help="write coefficients as p/q, not as decimals")
    flags.add_output(parser, "write here, not to standard output")
    flags.add_method(parser)
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    flags.require_output(arguments.output, [arguments.file])
    if arguments.format is None:
        flags.require_ending(arguments.output, [".tex", *_FORMAT_BY_ENDING], flags.FORMAT_ADVICE)
    outcome = attempt(partial(_table, arguments), arguments.timeout)
    if outcome.fields["verdict"] == "error":
        return show(outcome, file=arguments.file)
    if outcome.code:  # Standard output may be on its way into a paper.
        note(f"hdsym: no table for {shown(arguments.file)}: {outcome.fields['reason']}")
    elif arguments.output is None:
        print(outcome.text, end="")
    else:
        write_atomically(arguments.output, outcome.text)
        note(f"The certificate is proved, and its tables were written to {shown(arguments.output)}.")
    return outcome.code


def _table(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    names = ("standalone", "label", "derivatives", "powers", "fractions", "method", "effort", "jobs")
    chosen = arguments.format or _FORMAT_BY_ENDING.get(suffix_of(arguments.output or ""), "latex")
    text = table(arguments.file, chosen, progress=progress, **{name: getattr(arguments, name) for name in names})
    return Outcome({"verdict": "proved"}, text)
