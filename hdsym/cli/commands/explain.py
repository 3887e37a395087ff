"""`hdsym explain`."""

import argparse
from functools import partial

from hdsym.api.explaining import FORMATS, explain
from hdsym.checker.method import Progress
from hdsym.cli import flags
from hdsym.cli.outcomes import Outcome, note, show
from hdsym.cli.running import attempt
from hdsym.inputs.files import shown, suffix_of, write_atomically

EXAMPLES = """\
hdsym prove 1..5 --above 5/6 --elementary -o e5.json
hdsym explain e5.json
hdsym explain e5.json --standalone -o e5.tex
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="CERT", help="a certificate; it is checked first")
    parser.add_argument("--format", choices=FORMATS, help="default: latex for --standalone or -o FILE.tex, else text")
    parser.add_argument("--standalone", action="store_true", help="write a whole LaTeX document")
    parser.add_argument("--label", metavar="TEXT", help="begin each LaTeX label with this (default: from a digest)")
    flags.add_output(parser, "write here, not to standard output")
    flags.add_budget(parser)


def run(arguments: argparse.Namespace) -> int:
    flags.require_output(arguments.output, [arguments.file])
    if arguments.format is None:
        flags.require_ending(arguments.output, [".tex", ".txt"], flags.FORMAT_ADVICE)
    outcome = attempt(partial(_explain, arguments), arguments.timeout)
    if outcome.fields["verdict"] == "error":
        return show(outcome, file=arguments.file)
    if outcome.code:  # Standard output may be on its way into a paper.
        note(f"hdsym: no proof for {shown(arguments.file)}: {outcome.fields['reason']}")
    elif arguments.output is None:
        print(outcome.text, end="")
    else:
        write_atomically(arguments.output, outcome.text)
        note(f"The proof was written to {shown(arguments.output)}.")
    return outcome.code


def _explain(arguments: argparse.Namespace, progress: Progress) -> Outcome:
    is_latex = arguments.standalone or suffix_of(arguments.output or "") == ".tex"
    chosen = arguments.format or ("latex" if is_latex else "text")
    options = {name: getattr(arguments, name) for name in ("standalone", "label", "effort", "jobs")}
    return Outcome({"verdict": "proved"}, explain(arguments.file, chosen, progress=progress, **options))
