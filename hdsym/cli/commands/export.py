"""`hdsym export`."""

import argparse
from functools import partial

from hdsym.api.exporting import export
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, note, show
from hdsym.cli.running import attempt
from hdsym.exporters.targets import TARGETS
from hdsym.inputs.files import shown

EXAMPLES = """\
hdsym export e2.json --to sympy -o e2.py
hdsym export e2.json --to sympy -o e2.ipynb
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="CERT", help="a certificate; it is checked first")
    parser.add_argument("--to", choices=tuple(TARGETS), required=True, help="the program that will check the proof")
    parser.add_argument("-o", "--output", metavar="PATH", required=True, help="the file, or the folder, to write")
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    target = TARGETS[arguments.to]
    if not target.is_folder:
        flags.require_output(arguments.output, [arguments.file])
    outcome = attempt(partial(_export, arguments), arguments.timeout)
    if outcome.fields["verdict"] == "error":
        return show(outcome, file=arguments.file)
    if outcome.code:
        note(f"hdsym: no export of {shown(arguments.file)}: {outcome.fields['reason']}")
    else:
        path = shown(arguments.output)
        note(f"The certificate is proved, and its proof was written to {path}. {target.advice.format(path=path)}")
    return outcome.code


def _export(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    budget = {"effort": arguments.effort, "jobs": arguments.jobs}
    export(arguments.file, arguments.to, arguments.output, progress=progress, **budget)
    return Outcome({"verdict": "proved"}, "")
