"""The commands that check certificates, or pass them on."""

import json
from functools import partial

from hdsym.api.certificate import Certificate, about
from hdsym.api.result import Result
from hdsym.api.verifying import check
from hdsym.cli.flags import Parser, add_constant, add_timeout
from hdsym.cli.progress import report
from hdsym.cli.running import CERTIFICATE_ENDINGS, Request, exit_code, note, show
from hdsym.inputs.files import shown


def run_check(parser: Parser) -> int:
    parser.add_argument("files", nargs="+", metavar="FILE", help="a certificate, in the JSON format or hand-written")
    add_constant(parser, "--at", "with a parameter: give the bounds where it has the value T")
    parser.add_method()
    parser.add_json(and_whole=True)
    parser.add_budget()
    given = parser.parse(
        "hdsym check e2.json",
        "hdsym check by-hand.toml --method derivative",
        "hdsym check family.json --at 5/2",
        "hdsym check certs/*.json --json --timeout 60",
    )
    verdicts, several = [], len(given.files) > 1
    for path in given.files:
        show(result := _checked(path, given), given.json, whole=given.whole, file=path, heading=several)
        verdicts.append(result.verdict)
    if several and not given.json:
        print(f"{verdicts.count('proved')} of {len(verdicts)} proved.")
    return exit_code(verdicts)


def _checked(path: str, given: Request) -> Result:
    report("reading the input", 0, 1)
    return given.call(check, path)


def run_referee(parser: Parser) -> int:
    """The verdicts of `python -m hdsym.referee`. It shares no reader with `hdsym check`."""
    from hdsym.referee import EXIT_CODES, verdict_line

    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="a certificate in the JSON format; `hdsym convert` writes one"
    )
    parser.add_json()
    parser.add_switch("--whole", "print long lists in full, as --json does")
    add_timeout(parser, "give up on a file after this long")
    given = parser.parse("hdsym referee e2.json", "hdsym referee certs/*.json --json --timeout 600")
    codes: list[int] = []
    for path in given.files:
        report("refereeing", len(codes), len(given.files))
        try:
            result = {"file": path, **_refereed(path, given.whole or given.json, given.timeout)}
        except KeyboardInterrupt:
            left = len(given.files) - len(codes)
            raise KeyboardInterrupt(f"No verdict on {left} of {len(given.files)} files.") from None
        print(json.dumps(result) if given.json else verdict_line(result), flush=True)
        codes.append(EXIT_CODES[result["verdict"]])
    return max(codes, key=list(EXIT_CODES.values()).index)


def _refereed(path: str, whole: bool, seconds: float | None) -> dict[str, str]:
    """Under a time limit it comes from another process, which can be ended even inside a library call."""
    from hdsym.processes import Died, Late, within
    from hdsym.referee import examine

    try:
        return examine(path, whole) if seconds is None else within(seconds, partial(examine, path, whole))
    except Late:
        return {"verdict": "undecided", "reason": f"no answer in {seconds:g} seconds"}
    except Died:
        return {"verdict": "undecided", "reason": "the checking process died"}


def run_convert(parser: Parser) -> int:
    parser.add_argument("file", metavar="FILE", help="a certificate of any kind; it is not checked")
    parser.add_output("TOML if the name ends in .toml, and otherwise the JSON format", required=True)
    given = parser.parse("hdsym convert by-hand.toml -o by-hand.json", "hdsym convert e2.json -o e2.toml")
    given.require_output([given.file], CERTIFICATE_ENDINGS)
    with about(shown(given.file)):
        certificate = Certificate.load(given.file)
    given.save(certificate)
    given.note_written("The certificate was", ". It has not been checked.")
    return 0


def run_corollaries(parser: Parser) -> int:
    from hdsym.applications.consequences.deriving import derive

    parser.add_argument("files", nargs="+", metavar="FILE", help="a certificate, in the JSON format or hand-written")
    parser.add_claim("decide only this")
    parser.add_symbols()
    parser.set_defaults(method="nodes")
    parser.add_json()
    parser.add_budget()
    given = parser.parse(
        "hdsym corollaries certs/markov-lagrange/*.json",
        "hdsym corollaries certs/zaremba/E5.json certs/infinite/2-mod-2.json certs/infinite/1-mod-8.json",
        "hdsym corollaries certs/schottky/60-degrees.json --json",
        'hdsym corollaries X.json Y.json --claim "X + Y < 0.9"',
    )
    paths, verdicts, reported = list(dict.fromkeys(given.files)), [], []
    for path in paths:
        verdicts.append((result := _checked(path, given)).verdict)
        if result.verdict == "error" and not given.json:
            show(result, file=path)
        else:
            reported.append((shown(path), result))
    if reported:
        found = derive(reported, paths, given.claim, given.symbols)
        print(json.dumps(found.to_json()) if given.json else found, flush=True)
        verdicts.append(found.verdict)
    return exit_code(verdicts)


def run_bundle(parser: Parser) -> int:
    from hdsym.api.comparing import decisions
    from hdsym.applications.bundle import PROOFS, Member, bundle_bytes, member_names, proof_files

    parser.add_argument("files", nargs="+", metavar="CERT", help="a certificate of any kind; each is checked first")
    parser.add_output("the zip archive, written only if every certificate is proved", required=True)
    parser.add_switch("--coq", "add a project that Coq checks, for each that can have one")
    parser.add_claim("prove and add a corollary")
    parser.add_symbols()
    parser.add_budget()
    parser.set_defaults(method="nodes")
    given = parser.parse("hdsym bundle e2.json by-hand.toml -o supplement.zip")
    given.require_output(given.files, [".zip"])
    members, contents, verdicts = {}, [], []
    for path, name in zip(given.files, member_names(given.files), strict=True):
        verdicts.append((result := _checked(path, given)).verdict)
        if not (result and result.certificate):
            show(result, file=path, heading=True)
            continue
        print(f"{shown(path)}: proved", flush=True)
        contents.append(result.certificate._content)
        members[name] = member = Member(str(result.certificate), str(result.theorem), {})
        for target in ("sympy", "gp", "coq") if given.coq else ("sympy", "gp"):
            files = given.call(proof_files, target, contents[-1])
            member.proofs[target] = str(files.reason) if isinstance(files, Result) else files
            if isinstance(files, Result) and target != "gp":  # That is for one kind of set, and expected of no other.
                note(f"{shown(path)} gets no {PROOFS[target][0]}: {files.reason}.")
    if code := exit_code(verdicts):
        given.note_written("Nothing was", ", because not every certificate is proved.")
        return code
    claims = decisions(given.claim, given.files, contents, given.symbols)
    for claim in claims:
        print(claim.conclusion, flush=True)
    if code := exit_code([*verdicts, *(claim.verdict for claim in claims)]):
        given.note_written("Nothing was", ", because not every claim is proved.")
        return code
    given.write(bundle_bytes(members, claims))
    given.note_written("The bundle was")
    return 0
