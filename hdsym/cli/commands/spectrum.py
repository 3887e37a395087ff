"""`hdsym spectrum`."""

import argparse
import json
import os
from functools import partial

from hdsym.api.reporting import require_matplotlib
from hdsym.applications.spectrum import DEFAULT_DIGITS, proved_bounds, spectrum, transition
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, note, outcome_of, show
from hdsym.cli.running import attempt, save_certificate
from hdsym.inputs.files import shown, write_atomically
from hdsym.model.errors import InputError

EXAMPLES = """\
hdsym spectrum 3.1 --digits 20 -o d.json
hdsym spectrum 'sqrt(12)' --json
hdsym spectrum --t1 --digits 8 -o t1
hdsym spectrum --plot sweep -o staircase.pdf
"""
_ENDINGS = (".png", ".pdf", ".svg")
_T1_FILES = ("below-t1.json", "above-t1.json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("t", nargs="?", metavar="T", help="enclose d(T), the dimension of either spectrum below T")
    what.add_argument("--t1", action="store_true", help="enclose t_1, the least T with d(T) = 1")
    what.add_argument("--plot", metavar="FOLDER", help="check the certificates in a folder, and draw their bounds on d")
    parser.add_argument(
        "--digits", type=flags.whole_number(0), metavar="N", help=f"enclose within 10^-N (default: {DEFAULT_DIGITS})"
    )
    flags.add_output(parser, "the certificate; with --t1, a folder for two; with --plot, the picture")
    flags.add_json(parser)
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.plot is not None:
        return _run_plot(arguments)
    if arguments.t1:
        return _run_transition(arguments)
    flags.require_ending(arguments.output, flags.CERTIFICATE_ENDINGS)
    flags.require_output(arguments.output)
    outcome = attempt(partial(_enclose, arguments), arguments.timeout)
    if outcome.certificate is not None:
        save_certificate(arguments.output, outcome.certificate)
    code = show(outcome, as_json=arguments.json)
    what = "Nothing" if outcome.certificate is None else f"The certificate{' of the wider bounds' * bool(code)}"
    _tell(arguments, outcome, f"{what} was")
    return code


def _tell(arguments: argparse.Namespace, outcome: Outcome, subject: str) -> None:
    if arguments.output is not None and not arguments.json and outcome.fields["verdict"] != "error":
        note(f"{subject} written to {shown(arguments.output)}.")


def _enclose(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    options = {name: getattr(arguments, name) for name in ("digits", "effort", "jobs")}
    return outcome_of(spectrum(arguments.t, progress=progress, **options), keep_certificate=bool(arguments.output))


def _run_transition(arguments: argparse.Namespace) -> int:
    if arguments.output is not None:
        try:
            os.makedirs(arguments.output, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {shown(arguments.output)}: {error.strerror}") from None
        for name in _T1_FILES:
            flags.require_output(os.path.join(arguments.output, name))
    outcome = attempt(partial(_bracket, arguments), arguments.timeout)
    if outcome.certificate is not None:
        for name, text in zip(_T1_FILES, json.loads(outcome.certificate), strict=True):
            save_certificate(os.path.join(arguments.output, name), text)
    code = show(outcome, as_json=arguments.json)
    _tell(arguments, outcome, "Nothing was" if code else f"The certificates {' and '.join(_T1_FILES)} were")
    return code


def _bracket(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    """An outcome has room for one text, so the two certificates travel as a JSON list."""
    digits = DEFAULT_DIGITS if arguments.digits is None else arguments.digits
    bracket = transition(digits, effort=arguments.effort, jobs=arguments.jobs, progress=progress)
    result = bracket.as_result()
    texts = json.dumps([str(side.certificate) for side in (bracket.below, bracket.above)])
    return Outcome(result.to_json(), str(result), texts if arguments.output else None)


def _run_plot(arguments: argparse.Namespace) -> int:
    if arguments.digits is not None or arguments.json:
        raise InputError("--plot goes with neither --digits nor --json")
    if os.path.splitext(arguments.output or "")[1].lower() not in _ENDINGS:
        raise InputError(f"--plot needs -o and the name of the picture, which ends in one of {', '.join(_ENDINGS)}")
    require_matplotlib()
    flags.require_output(arguments.output)
    outcome = attempt(partial(_plot, arguments), arguments.timeout)
    code = show(outcome)
    _tell(arguments, outcome, "Nothing was" if code else "The picture was")
    return code


def _plot(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    from hdsym.report.plots.figure import encoded
    from hdsym.report.staircase import draw_staircase

    bounds, others = proved_bounds(arguments.plot, effort=arguments.effort, jobs=arguments.jobs, progress=progress)
    ending = os.path.splitext(arguments.output)[1].lower()
    write_atomically(arguments.output, encoded(draw_staircase(bounds), ending[1:]))
    text = f"{len(bounds):,} certificate{'s' * (len(bounds) != 1)} about d(T) proved"
    return Outcome({"verdict": "proved"}, text + f"; {others:,} about other things left out" * bool(others) + ".")
