"""`hdsym pressure`."""

import argparse
from functools import partial

from hdsym.api.proving import pressure
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, outcome_of
from hdsym.cli.running import answer, load_system

EXAMPLES = """\
hdsym pressure 1,2 --at 1/2
hdsym pressure 1..5 --at -1/2 --digits 40 -o pressure.json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_system(parser)
    parser.add_argument(
        "--at",
        action=flags.Once,
        required=True,
        type=flags.constant,
        metavar="T",
        help="the constant at which P is wanted",
    )
    parser.add_argument(
        "--digits", type=flags.whole_number(0), metavar="N", help="enclose P within 10^-N (default: 20)"
    )
    flags.add_forbid(parser)
    flags.add_output(parser, "write the certificate")
    flags.add_json(parser)
    flags.add_whole(parser)
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    source = flags.system_of(arguments)
    flags.require_ending(arguments.output, flags.CERTIFICATE_ENDINGS)
    flags.require_output(arguments.output, [source])
    return answer(partial(_pressure, source, arguments), arguments)


def _pressure(source: str, arguments: argparse.Namespace, progress: Progress) -> Outcome:
    system, _ = load_system(source, arguments.forbid)
    options = {name: getattr(arguments, name) for name in ("digits", "effort", "jobs")}
    result = pressure(system, arguments.at, progress=progress, **options)
    return outcome_of(result, keep_certificate=arguments.output is not None, whole=arguments.whole)
