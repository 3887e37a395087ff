"""The commands that search for one proof."""

import os
import re
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial

import hdsym
from hdsym.api.proving import measure, pressure, prove
from hdsym.api.result import Result
from hdsym.checker.method import Progress
from hdsym.cli.flags import Once, Parser, add_constant, add_number, constant
from hdsym.cli.running import CERTIFICATE_ENDINGS, Request, attempt, require_file, show
from hdsym.inputs.files import shown
from hdsym.inputs.sources import is_file, read_source
from hdsym.inputs.systems import with_forbidden
from hdsym.inputs.values import located
from hdsym.model.errors import InputError, excerpt
from hdsym.search.options import STRATEGIES

_ON_CARRYING = "derivative carries sympy's polynomials at any size, and nodes none (default: up to 1 MB)"
_T1_FILES = ("below-t1.json", "above-t1.json")


def run_prove(parser: Parser) -> int:
    parser.add_system()
    goal = parser.add_mutually_exclusive_group()
    default = "default: 20, or 10 with a parameter, or what a word list asks for"
    add_number(goal, "--digits", f"enclose the dimension within 10^-N ({default})")
    add_constant(goal, "--above", "prove that the dimension is above the constant T")
    add_constant(goal, "--below", "prove that the dimension is below the constant T")
    add_constant(parser, "--crossing", "with a parameter: find where the dimension can equal T, within 10^-N")
    parser.add_switch("--elementary", "with --above or --below: find the simplest proof")
    parser.add_argument("--f", metavar="FORMULA", help="your own test function, or a file of printed ones")
    parser.add_method(_ON_CARRYING)
    search = parser.add_argument_group("overrides of the search's own choices")
    add_number(search, "--degree", "the degree of the test functions")
    search.add_argument("--domain", nargs=2, type=constant, metavar=("A", "B"), help="the domain of the test functions")
    add_number(search, "--precision", "the working precision", 32, metavar="BITS")
    search.add_argument("--strategy", choices=STRATEGIES, default=STRATEGIES[0], help="how t and f are found")
    search.add_argument("--resume", metavar="FILE", help="in the plane: save the search there, and go on from it")
    _add_answer(parser, "write the certificate; for a false --above or --below, that of the opposite")
    given = parser.parse(
        "hdsym prove 1,2 --digits 200 -o e2.json",
        "hdsym prove 1,2 --forbid 121,212",
        "hdsym prove 1..4 --above '(sqrt(19) - 2)/3'",
        "hdsym prove '1 mod 8' --below 5/6 --elementary",
        "hdsym prove 2,4,6,8,10 --f '3 - x'",
        "hdsym prove system.toml --digits 30 --json",
        "hdsym prove family.toml --crossing 1/2",
    )
    return _answer_about_system(prove, given, failed="The proof of the opposite")


def run_pressure(parser: Parser) -> int:
    parser.add_system()
    add_constant(parser, "--at", "the constant at which P is wanted", required=True)
    add_number(parser, "--digits", "enclose P within 10^-N (default: 20)")
    _add_answer(parser, "write the certificate")
    given = parser.parse("hdsym pressure 1,2 --at 1/2", "hdsym pressure 1..5 --at -1/2 --digits 40 -o pressure.json")
    return _answer_about_system(pressure, given)


def run_measure(parser: Parser) -> int:
    parser.add_system()
    add_number(parser, "--digits", "enclose each quantity within 10^-N (default: 20)")
    law = "of a Bernoulli measure: one for each map, or c*b^(-n) (default: the measure of full dimension)"
    parser.add_argument("--probabilities", action=Once, metavar="LIST", help=law)
    _add_answer(parser, "write the certificate")
    given = parser.parse(
        "hdsym measure 1,2 --digits 30",
        "hdsym measure 1,2 --probabilities 1/3,2/3 -o measure.json",
        "hdsym measure 1.. --probabilities '2^(-n)' --digits 10",
    )
    return _answer_about_system(measure, given)


def run_audit(parser: Parser) -> int:
    from hdsym.inputs.claims import read_claim

    parser.add_system()
    forms = "'c +- r', '[a, b]', '< b', '> a', '0.531...' (truncated) or '0.531' (rounded)"
    parser.add_argument("claim", metavar="CLAIM", help=f"in quotes: {forms}")
    add_number(parser, "--digits", "prove at least N digits, even if fewer would do")
    parser.add_method(_ON_CARRYING)
    _add_answer(parser, "write the certificate that confirms or refutes the claim")
    given = parser.parse(
        "hdsym audit 1..5 '0.836829443680 +- 1e-12'",
        "hdsym audit 1,2 0.5312805... -o e2.json",
        "hdsym audit 1..3 '< 0.6433548' --forbid 131,313,2312,2132",
        "hdsym audit system.toml '[0.4934, 0.4935]' --json",
    )
    if any(re.search(r"[0-9]\.[0-9]|[±<>]|\+-", word) for word in given.system[1:]):
        raise InputError("the claim came as several words; put it in quotes")
    _source(given)
    read_claim(given.claim)  # Its faults are not those of the system's file.
    return _answer_about_system(hdsym.audit, given, failed="The certificate of the theorem")


def _add_answer(parser: Parser, output: str) -> None:
    words = "words that never occur, such as 121,212 or '1 11 2; 1 2_3 and reversals'; may be repeated"
    parser.add_argument("--forbid", action="append", default=[], metavar="WORDS", help=words)
    parser.add_output(output)
    parser.add_json(and_whole=True)
    parser.add_budget()


def _source(given: Request) -> str:
    """The shell turns {1,2,3} into three words, so plain digits may come as several."""
    words: list[str] = given.system
    if len(words) > 1 and not all(re.fullmatch(r"[\[{]?[0-9]+[,\]}]?", word) for word in words):
        raise InputError(
            f"expected one system, and found {len(words)} words: {excerpt(' '.join(words))}; "
            "put an alphabet or a flag's value in quotes if it has spaces"
        )
    return " ".join(words)


def _answer_about_system(question: Callable[..., Result], given: Request, **names: str) -> int:
    """As `_answer`, for a function of the API whose first argument is the system."""
    source = _source(given)
    return _answer(partial(_about_system, question, source, given), given, [source], **names)


def _about_system(ask: Callable[..., Result], source: str, given: Request, progress: Progress) -> Result:
    progress("reading the input", 0, 1)
    with located(shown(source)) if is_file(source) else nullcontext():
        description, digits = read_source(source)
    for words in given.forbid:
        description = with_forbidden(description, words)
    keywords = given.keywords(ask)
    if all(keywords.get(goal, "") is None for goal in ("digits", "above", "below", "f")):
        keywords["digits"] = digits  # A word list states its own accuracy.
    if (probabilities := keywords.pop("probabilities", None)) is not None:  # They follow the digits as they were typed.
        from hdsym.inputs.probabilities import with_stated_probabilities

        description = with_stated_probabilities(description, probabilities, None if is_file(source) else source)
    return ask(description, progress=progress, **keywords)


def _answer(work: Callable[..., Result], given: Request, inputs: list[str], **names: str) -> int:
    """Attempt one proof, and write its certificate to -o. `names` says what to call that, for a verdict."""
    given.require_output(inputs, CERTIFICATE_ENDINGS)
    result = attempt(work, given.timeout)
    if result.certificate is None or given.output is None:
        return _conclude(result, given)
    given.save(result.certificate)
    return _conclude(result, given, f"{names.get(result.verdict, 'The certificate')} was")


def _conclude(result: Result, given: Request, subject: str = "Nothing was") -> int:
    """Print a result, and say that the subject, such as "The certificate was", was written to -o."""
    code = show(result, given.json, whole=getattr(given, "whole", False))
    if given.output is not None and not given.json and result.verdict != "error":
        given.note_written(subject)
    return code


def run_spectrum(parser: Parser) -> int:
    from hdsym.applications.spectrum import DEFAULT_DIGITS, spectrum, transition

    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("t", nargs="?", metavar="T", help="enclose d(T), the dimension of either spectrum below T")
    what.add_argument("--t1", action="store_true", help="enclose t_1, the least T with d(T) = 1")
    what.add_argument("--plot", metavar="FOLDER", help="check the certificates in a folder, and draw their bounds on d")
    add_number(parser, "--digits", f"enclose within 10^-N (default: {DEFAULT_DIGITS})")
    parser.add_output("the certificate; with --t1, a folder for two; with --plot, the picture")
    parser.add_json()
    parser.add_budget()
    given = parser.parse(
        "hdsym spectrum 3.1 --digits 20 -o d.json",
        "hdsym spectrum 'sqrt(12)' --json",
        "hdsym spectrum --t1 --digits 8 -o t1",
        "hdsym spectrum --plot sweep -o staircase.pdf",
    )
    if given.plot is not None:
        return _run_staircase(given)
    if not given.t1:
        work = partial(spectrum, **given.keywords(spectrum))
        return _answer(work, given, [], undecided="The certificate of the wider bounds")
    paths = [] if given.output is None else [os.path.join(given.output, name) for name in _T1_FILES]
    for path in paths:
        try:
            os.makedirs(given.output, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make the folder {shown(given.output)}: {error.strerror}") from None
        require_file(path)
    if isinstance(found := given.call(transition), Result):
        return _conclude(found, given)
    result, certificates = found
    for path, certificate in zip(paths, certificates, strict=False):
        certificate.save(path)
    return _conclude(result, given, f"The certificates {' and '.join(_T1_FILES)} were")


def _run_staircase(given: Request) -> int:
    from hdsym.api.reporting import require_matplotlib
    from hdsym.applications.spectrum import proved_bounds

    if given.digits is not None or given.json:
        raise InputError("--plot goes with neither --digits nor --json")
    chosen = given.picture_format()
    require_matplotlib()
    from hdsym.report.plots.figure import encoded
    from hdsym.report.plots.graphs import draw_staircase

    if isinstance(found := given.call(proved_bounds, given.plot), Result):
        return _conclude(found, given)
    bounds, others = found
    given.write(encoded(draw_staircase(bounds), chosen))
    text = f"{len(bounds):,} certificate{'s' * (len(bounds) != 1)} about d(T) proved"
    print(text + f"; {others:,} about other things left out" * bool(others) + ".", flush=True)
    given.note_written("The picture was")
    return 0
