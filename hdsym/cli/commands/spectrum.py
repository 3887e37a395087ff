"""`hdsym spectrum`."""

import argparse
import os
from functools import partial

from hdsym.api.reporting import require_matplotlib
from hdsym.applications.spectrum import DEFAULT_DIGITS, proved_bounds, spectrum, transition
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, outcome_of
from hdsym.cli.running import answer, attempt, conclude, keywords
from hdsym.inputs.files import shown, write_atomically
from hdsym.model.errors import InputError

EXAMPLES = """\
hdsym spectrum 3.1 --digits 20 -o d.json
hdsym spectrum 'sqrt(12)' --json
hdsym spectrum --t1 --digits 8 -o t1
hdsym spectrum --plot sweep -o staircase.pdf
"""
_T1_FILES = ("below-t1.json", "above-t1.json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("t", nargs="?", metavar="T", help="enclose d(T), the dimension of either spectrum below T")
    what.add_argument("--t1", action="store_true", help="enclose t_1, the least T with d(T) = 1")
    what.add_argument("--plot", metavar="FOLDER", help="check the certificates in a folder, and draw their bounds on d")
    flags.add_number(parser, "--digits", f"enclose within 10^-N (default: {DEFAULT_DIGITS})")
    flags.add_output(parser, "the certificate; with --t1, a folder for two; with --plot, the picture")
    flags.add_json(parser)
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.plot is not None:
        return _run_plot(arguments)
    if arguments.t1:
        return _run_transition(arguments)
    return answer(partial(_enclose, arguments), arguments, undecided="The certificate of the wider bounds")


def _enclose(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    result = spectrum(progress=progress, **keywords(arguments, "t", "digits"))
    return outcome_of(result, keep_certificate=arguments.output is not None)


def _run_transition(arguments: argparse.Namespace) -> int:
    if arguments.output is not None:
        try:
            os.makedirs(arguments.output, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {shown(arguments.output)}: {error.strerror}") from None
        for name in _T1_FILES:
            flags.require_output(os.path.join(arguments.output, name))
    outcome = attempt(partial(_bracket, arguments), arguments.timeout)
    return conclude(outcome, arguments, None if outcome.code else f"The certificates {' and '.join(_T1_FILES)} were")


def _bracket(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    result, certificates = transition(progress=progress, **keywords(arguments, "digits"))
    if arguments.output is not None:
        for name, certificate in zip(_T1_FILES, certificates, strict=True):
            certificate.save(os.path.join(arguments.output, name))
    return outcome_of(result)


def _run_plot(arguments: argparse.Namespace) -> int:
    if arguments.digits is not None or arguments.json:
        raise InputError("--plot goes with neither --digits nor --json")
    chosen = flags.picture_format(arguments.output)
    require_matplotlib()
    flags.require_output(arguments.output)
    outcome = attempt(partial(_plot, chosen, arguments), arguments.timeout)
    return conclude(outcome, arguments, None if outcome.code else "The picture was")


def _plot(chosen: str, arguments: argparse.Namespace, progress: Progress) -> Outcome:
    from hdsym.report.plots.figure import encoded
    from hdsym.report.plots.graphs import draw_staircase

    bounds, others = proved_bounds(arguments.plot, progress=progress, **keywords(arguments))
    write_atomically(arguments.output, encoded(draw_staircase(bounds), chosen))
    text = f"{len(bounds):,} certificate{'s' * (len(bounds) != 1)} about d(T) proved"
    return Outcome({"verdict": "proved"}, text + f"; {others:,} about other things left out" * bool(others) + ".")
