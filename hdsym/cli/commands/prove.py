"""`hdsym prove`."""

import argparse
from functools import partial

from hdsym.api.proving import prove
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, outcome_of
from hdsym.cli.running import answer, load_system
from hdsym.search.options import STRATEGIES

EXAMPLES = """\
hdsym prove 1,2 --digits 200 -o e2.json
hdsym prove 1,2 --forbid 121,212
hdsym prove 1..4 --above '(sqrt(19) - 2)/3'
hdsym prove '1 mod 8' --below 5/6 --elementary
hdsym prove system.toml --digits 30 --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_system(parser)
    goal = parser.add_mutually_exclusive_group()
    goal.add_argument(
        "--digits",
        type=flags.whole_number(0),
        metavar="N",
        help="enclose the dimension within 10^-N (default: 20, or what a word list asks for)",
    )
    goal.add_argument(
        "--above",
        action=flags.Once,
        type=flags.constant,
        metavar="T",
        help="prove that the dimension is above the constant T",
    )
    goal.add_argument(
        "--below",
        action=flags.Once,
        type=flags.constant,
        metavar="T",
        help="prove that the dimension is below the constant T",
    )
    flags.add_forbid(parser)
    flags.add_output(parser, "write the certificate; for a false --above or --below, that of the opposite")
    flags.add_json(parser)
    flags.add_whole(parser)
    parser.add_argument("--elementary", action="store_true", help="with --above or --below: find the simplest proof")
    flags.add_method(parser)
    search = parser.add_argument_group("overrides of the search's own choices")
    search.add_argument("--degree", type=flags.whole_number(0), metavar="N", help="the degree of the test functions")
    search.add_argument(
        "--domain", nargs=2, type=flags.constant, metavar=("A", "B"), help="the domain of the test functions"
    )
    search.add_argument("--precision", type=flags.whole_number(32), metavar="BITS", help="the working precision")
    search.add_argument("--strategy", choices=STRATEGIES, default=STRATEGIES[0], help="how t and f are found")
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    source = flags.system_of(arguments)
    flags.require_ending(arguments.output, flags.CERTIFICATE_ENDINGS)
    flags.require_output(arguments.output, [source])
    return answer(partial(_prove, source, arguments), arguments)


def _prove(source: str, arguments: argparse.Namespace, progress: Progress) -> Outcome:
    system, digits = load_system(source, arguments.forbid)
    names = ("digits", "above", "below", "elementary", "degree", "domain", "precision", "strategy", "method")
    options = {name: getattr(arguments, name) for name in (*names, "effort", "jobs")}
    if all(options[goal] is None for goal in ("digits", "above", "below")):
        options["digits"] = digits
    result = prove(system, progress=progress, **options)
    return outcome_of(result, keep_certificate=arguments.output is not None, whole=arguments.whole)
