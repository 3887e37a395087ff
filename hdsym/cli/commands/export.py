"""`hdsym export`."""

import argparse
import sys
from functools import partial
from pathlib import Path

from hdsym.api.exporting import export
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, note, refusal, show
from hdsym.cli.running import attempt
from hdsym.exporters.targets import TARGETS
from hdsym.inputs.files import shown

EXAMPLES = """\
hdsym export e2.json --to sympy -o e2.py
hdsym export e2.json --to sympy -o e2.ipynb
hdsym export e2.json --to gp -o e2.gp
hdsym export e2.json --to coq -o e2-coq
hdsym export e2.json --to referee -o referee.py
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="CERT", help="a certificate; it is checked first")
    parser.add_argument("--to", choices=tuple(TARGETS), required=True, help="the program that will check the proof")
    parser.add_argument("-o", "--output", metavar="PATH", required=True, help="the file, or the folder, to write")
    parser.add_argument("--check", action="store_true", help="with --to coq: also run Coq on what was written")
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    target = TARGETS[arguments.to]
    if arguments.check and arguments.to in ("referee", "gp"):
        return show(refusal("error", f"--check does not go with --to {arguments.to}; run the file that it writes"))
    if not target.is_folder:
        flags.require_output(arguments.output, [arguments.file])
    outcome = attempt(partial(_export, arguments), arguments.timeout)
    if outcome.fields["verdict"] == "error":
        return show(outcome, file=arguments.file)
    if outcome.code:
        note(f"hdsym: no export of {shown(arguments.file)}: {outcome.fields['reason']}")
        return outcome.code
    path = shown(arguments.output)
    what = "a checker for it" if arguments.to == "referee" else "its proof"
    written = f"The certificate is proved, and {what} was written to {path}."
    if arguments.check and arguments.to == "coq":
        note(written)
        return _check_with_coq(arguments)
    note(f"{written} {'It ran here, and succeeded. ' * arguments.check}{target.advice.format(path=path)}")
    return 0


def _check_with_coq(arguments: argparse.Namespace) -> int:
    from hdsym.exporters.coq.running import HOW_TO_INSTALL, what_is_missing

    if missing := what_is_missing():
        return show(refusal("error", f"{missing}, so it has not checked the proof. {HOW_TO_INSTALL}"))
    outcome = attempt(partial(_run_coq, Path(arguments.output)), arguments.timeout)
    if outcome.fields["verdict"] == "undecided":
        note(f"hdsym: Coq has not confirmed the proof: {outcome.fields['reason']}")
        return outcome.code
    return show(outcome)


def _run_coq(folder: Path, progress: Progress) -> Outcome:
    from hdsym.exporters.coq.project import CODING_REMARK
    from hdsym.exporters.coq.running import REAL_AXIOMS, check_project
    from hdsym.exporters.coq.terms import comment

    announced = set()

    def report(stage: str, done: int, total: int) -> None:
        if stage not in announced and not (sys.stderr and sys.stderr.isatty()):  # A terminal has the bar.
            announced.add(stage)
            note(f"{stage}...")
        progress(stage, done, total)

    axioms = check_project(folder, report)
    source = (folder / "Main.v").read_text(encoding="utf-8")
    text = (
        f"Coq accepts this theorem of {shown(folder / 'Main.v')}:\n\n"
        f"{source[source.rindex('Definition X') : source.rindex('Proof.')]}\n"
        f"Its axioms are all from Coq's standard library: {len(axioms & REAL_AXIOMS)} for the classical real numbers, "
        f"and {len(axioms - REAL_AXIOMS)} for machine integers."
    )
    return Outcome({"verdict": "proved"}, f"{text}\n{CODING_REMARK}" if comment(CODING_REMARK) in source else text)


def _export(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    budget = {"effort": arguments.effort, "jobs": arguments.jobs}
    export(arguments.file, arguments.to, arguments.output, progress=progress, **budget)
    return Outcome({"verdict": "proved"}, "")
