"""`hdsym audit`."""

import argparse
import re
from functools import partial

from hdsym.applications.audit import audit
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, outcome_of
from hdsym.cli.running import answer, load_system
from hdsym.inputs.claims import read_claim
from hdsym.model.errors import InputError

EXAMPLES = """\
hdsym audit 1..5 '0.836829443680 +- 1e-12'
hdsym audit 1,2 0.5312805... -o e2.json
hdsym audit 1..3 '< 0.6433548' --forbid 131,313,2312,2132
hdsym audit system.toml '[0.4934, 0.4935]' --json
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    flags.add_system(parser)
    parser.add_argument(
        "claim",
        metavar="CLAIM",
        help="in quotes: 'c +- r', '[a, b]', '< b', '> a', '0.531...' (truncated) or '0.531' (rounded)",
    )
    flags.add_forbid(parser)
    parser.add_argument(
        "--digits", type=flags.whole_number(0), metavar="N", help="prove at least N digits, even if fewer would do"
    )
    flags.add_output(parser, "write the certificate that confirms or refutes the claim")
    flags.add_json(parser)
    flags.add_whole(parser)
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    if any(re.search(r"[0-9]\.[0-9]|[±<>]|\+-", word) for word in arguments.system[1:]):
        raise InputError("the claim came as several words; put it in quotes")
    source = flags.system_of(arguments)
    read_claim(arguments.claim)  # Its faults are not those of the system's file.
    flags.require_ending(arguments.output, flags.CERTIFICATE_ENDINGS)
    flags.require_output(arguments.output, [source])
    return answer(partial(_audit, source, arguments), arguments, refutation="The certificate of the theorem")


def _audit(source: str, arguments: argparse.Namespace, progress: Progress) -> Outcome:
    system, _ = load_system(source, arguments.forbid)
    options = {name: getattr(arguments, name) for name in ("digits", "effort", "jobs")}
    result = audit(system, arguments.claim, progress=progress, **options)
    return outcome_of(result, keep_certificate=arguments.output is not None)
