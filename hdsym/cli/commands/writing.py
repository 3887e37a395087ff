"""The commands that make a document, a picture or a program from certificates."""

import os
import sys
from collections.abc import Callable, Collection
from pathlib import Path

import hdsym
from hdsym.api.certificate import Certificate, about
from hdsym.api.result import Result
from hdsym.checker.method import Progress
from hdsym.cli.flags import Parser
from hdsym.cli.running import PICTURE_ENDINGS, Request, exit_code, note, require_file, show
from hdsym.exporters.targets import TARGETS
from hdsym.inputs.files import shown, suffix_of
from hdsym.model.errors import InputError

_FORMAT_ADVICE = ", or give --format. For a PDF, write FILE.tex with --standalone, and run pdflatex on it"
_FORMAT_BY_ENDING = {".tex": "latex", ".md": "markdown", ".markdown": "markdown", ".csv": "csv"}


def run_table(parser: Parser) -> int:
    from hdsym.api.reporting import FORMATS

    _add_document(parser, FORMATS, "by the ending of -o, and otherwise latex")
    parser.add_claim("prove and add a corollary")
    parser.add_argument("--macros", metavar="FILE", help="also write LaTeX macros for the bounds here")
    parser.add_switch("--brief", "only the theorem, hypotheses, margins and digest")
    parser.add_switch("--derivatives", "add the polynomials in the derivative of L_t f / f")
    parser.add_switch("--powers", "expand the test functions in powers of x")
    parser.add_switch("--fractions", "write coefficients as p/q, not as decimals")
    parser.add_method()
    given = parser.parse(
        "hdsym table e2.json --standalone -o e2.tex",
        "hdsym table X.json Y.json --macros bounds.tex -o appendix.tex",
        "hdsym table e2.json --format markdown --powers --fractions",
        "hdsym table e2.json --derivatives -o e2.csv",
    )
    require_file(given.output, given.files)
    if given.macros is not None:
        require_file(given.macros, given.files, "--macros")
        if given.output and os.path.realpath(given.output) == os.path.realpath(given.macros):
            raise InputError("-o and --macros name the same file")
    if given.format is None:
        given.require_output([], _FORMAT_BY_ENDING, _FORMAT_ADVICE)
        given.format = _FORMAT_BY_ENDING.get(suffix_of(given.output or ""), "latex")
    proved = "certificate is proved, and its" if len(given.files) == 1 else "certificates are proved, and their"
    return _deliver(hdsym.table, given, "table", f"The {proved} tables were")


def run_explain(parser: Parser) -> int:
    from hdsym.api.explaining import FORMATS

    _add_document(parser, FORMATS, "latex for --standalone or -o FILE.tex, else text")
    parser.add_switch("--brief", "only a remark, with the test function and its margin")
    given = parser.parse(
        "hdsym prove 1..5 --above 5/6 --elementary -o e5.json",
        "hdsym explain e5.json",
        "hdsym explain e5.json --standalone -o e5.tex",
        "hdsym explain X.json Y.json --brief -o remarks.tex",
    )
    require_file(given.output, given.files)
    if given.format is None:
        given.require_output([], [".tex", ".txt"], _FORMAT_ADVICE)
        given.format = "latex" if given.standalone or suffix_of(given.output or "") == ".tex" else "text"
    return _deliver(hdsym.explain, given, "proof", "The proof was")


def _add_document(parser: Parser, formats: Collection[str], default: str) -> None:
    parser.add_argument("files", nargs="+", metavar="CERT", help="a certificate; it is checked first")
    parser.add_symbols()
    parser.add_argument("--format", choices=formats, help=f"default: {default}")
    parser.add_switch("--standalone", "write a whole LaTeX document")
    parser.add_argument("--label", metavar="TEXT", help="begin each LaTeX label with this (default: from a digest)")
    parser.add_output("write here, not to standard output")
    parser.add_budget()


def _deliver(document: Callable[..., str], given: Request, noun: str, subject: str) -> int:
    """Write a document to -o or to standard output."""
    if isinstance(text := given.call(document, given.files), Result):
        file = given.files[0] if len(given.files) == 1 else None  # Of several, the reason names the one at fault.
        return _refuse(text, f"no {noun}{f' for {shown(file)}' if file else ''}", file)
    if given.output is None:
        print(text, end="")
    else:
        given.write(text)
        given.note_written(subject)
    return 0


def _refuse(refusal: Result, what: str, file: str | None = None) -> int:
    """On standard error, since standard output may be on its way into a paper."""
    if refusal.verdict == "error":
        return show(refusal, file=file)
    note(f"hdsym: {what}: {refusal.reason}")
    return exit_code([refusal.verdict])


def run_plot(parser: Parser) -> int:
    from hdsym.api.reporting import OF_A_PARAMETER, PANELS, summary_path

    parser.add_argument(
        "file", metavar="CERT", help="a certificate, which is not checked; or the folder of a batch of Julia sets"
    )
    parser.add_output(f"the picture; its ending is one of {', '.join(PICTURE_ENDINGS)}", required=True)
    panels = f"some of {', '.join(PANELS + OF_A_PARAMETER)} (default: those that suit the certificate)"
    parser.add_argument("--show", metavar="PANELS", help=panels)
    given = parser.parse(
        "hdsym plot e2.json -o e2.pdf",
        "hdsym plot e2.json --show set,pressure -o e2.png",
        "hdsym plot group.json --show geodesics -o group.svg",
        "hdsym plot results -o map.pdf",
    )
    chosen = given.picture_format([given.file])
    with about(shown(given.file)):
        certificate = summary_path(given.file) or Certificate.load(given.file)
    figure = hdsym.plot(certificate, given.show)
    from hdsym.report.plots.figure import encoded  # Only now is matplotlib known to be there.

    given.write(encoded(figure, chosen))
    given.note_written("The picture was", ". It proves nothing; `hdsym check` does.")
    return 0


def run_export(parser: Parser) -> int:
    parser.add_argument("file", metavar="CERT", help="a certificate; it is checked first")
    parser.add_argument("--to", choices=tuple(TARGETS), required=True, help="the program that will check the proof")
    parser.add_output("the file, or the folder, to write", required=True, metavar="PATH")
    parser.add_switch("--check", "with --to coq: also run Coq on what was written")
    parser.add_budget()
    given = parser.parse(
        "hdsym export e2.json --to sympy -o e2.py",
        "hdsym export e2.json --to sympy -o e2.ipynb",
        "hdsym export e2.json --to gp -o e2.gp",
        "hdsym export e2.json --to coq -o e2-coq",
        "hdsym export e2.json --to referee -o referee.py",
    )
    target, path = TARGETS[given.to], shown(given.output)
    if given.check and given.to in ("referee", "gp"):
        raise InputError(f"--check does not go with --to {given.to}; run the file that it writes")
    if not target.is_folder:
        require_file(given.output, [given.file])
    if isinstance(refusal := given.call(hdsym.export, given.file, path=given.output), Result):
        return _refuse(refusal, f"no export of {shown(given.file)}", given.file)
    what = "a checker for it" if given.to == "referee" else "its proof"
    written = f"The certificate is proved, and {what} was written to {path}."
    if given.check and given.to == "coq":
        note(written)
        return _check_with_coq(given)
    note(f"{written} {'It ran here, and succeeded. ' * given.check}{target.advice.format(path=path)}")
    return 0


def _check_with_coq(given: Request) -> int:
    from hdsym.exporters.coq.running import HOW_TO_INSTALL, what_is_missing

    if missing := what_is_missing():
        raise InputError(f"{missing}, so it has not checked the proof. {HOW_TO_INSTALL}")
    if isinstance(text := given.call(_run_coq, Path(given.output)), Result):
        return _refuse(text, "Coq has not confirmed the proof") if text.verdict == "undecided" else show(text)
    print(text, flush=True)
    return 0


def _run_coq(folder: Path, progress: Progress) -> str:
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
    return f"{text}\n{CODING_REMARK}" if comment(CODING_REMARK) in source else text
