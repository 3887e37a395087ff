"""A folder that `make` checks: the library, the theorem in Main.v, and in Data.v what its proof computes with."""

import re
from collections.abc import Callable
from fractions import Fraction

from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import Proof
from hdsym.exporters.coq import scope
from hdsym.exporters.coq.automaton import Automaton
from hdsym.exporters.coq.estimates import SPARE_BITS, lost_bits
from hdsym.exporters.coq.exact import Arithmetic, Point
from hdsym.exporters.coq.lower import LowerBound, lower_bound
from hdsym.exporters.coq.pieces import Piece, SearchSystem
from hdsym.exporters.coq.running import library_order, library_sources, requirements
from hdsym.exporters.coq.scope import Subject
from hdsym.exporters.coq.terms import column, comment, data, irrational, listed, rational, real, wrapped
from hdsym.exporters.coq.upper import UpperBound, analytic_hulls, upper_bound
from hdsym.model.certificate import CertificateData, PieceData, state_theorem
from hdsym.model.errors import Failed, Undecided
from hdsym.model.formula import ONE, ZERO, Formula, X
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import Interval
from hdsym.model.numbers import leading_place
from hdsym.search.numbers import bits_below
from hdsym.version import build

_README = """\
A proof for Coq, made with hdsym {version}

{theorem}

To check it, run `make` in this folder. That needs Coq with its Interval library, and nothing of hdsym.
On Debian or Ubuntu:

    apt-get install make coq libcoq-coquelicot libcoq-interval

`make` ends with the status 0 only if Coq accepts the proof. Its last output is the list of the axioms
that the theorem uses, which all belong to Coq's standard library.

Two files say what is proved, and nothing else needs to be read:

    Main.v                  the set and the theorem
    library/Definitions.v   Hausdorff dimension, limit sets and continued fractions

library/Examples.v shows that a point has dimension 0 and that [0, 1] has dimension 1.
"""

_MAKEFILE = """\
# `make` checks the library, and then the theorem in Main.v.
# Rocq 9 may come without coqc.
COQC ?= $(if $(shell command -v coqc),coqc,rocq compile)

all: library/Examples.vo Data.vo
\t$(COQC) -Q library Hdsym Main.v

%.vo: %.v
\t$(COQC) -Q library Hdsym $<

clean:
\trm -f *.vo *.vok *.vos *.glob .*.aux .*.cache library/*.vo library/*.vok library/*.vos library/*.glob library/.*.aux

.PHONY: all clean
.DELETE_ON_ERROR:

Data.vo: library/Bounds.vo
"""


CODING_REMARK = (
    "Coq's theorem is about the system of Möbius maps that codes the group. That its limit set has the dimension of "
    "the group's is a classical fact, which Coq does not check here."
)
_BY_VM = "Proof. vm_cast_no_check (eq_refl true). Qed."


def files(certificate: CertificateData, proof: Proof, name: str, options: CheckOptions) -> dict[str, str]:
    subject = scope.subject_of(certificate, options.effort)
    if proof.lower is not None and proof.upper is not None:
        scope.DIGITS.enforce(leading_place(proof.upper - proof.lower))
    _main_source(certificate, subject)  # Refuses, before any search, the formulas that Coq lacks.
    automaton = Automaton(subject)
    try:
        hulls, system = analytic_hulls(automaton), SearchSystem(automaton, options)
        lower = lower_bound(system, certificate.lower) if certificate.lower else None
        # Single cycles have every positive upper bound, and the library deduces all of them from any one.
        t = parse_constant(certificate.upper.t) if certificate.upper else None if certificate.lower else ONE
        upper = upper_bound(system, hulls, t) if t else None
    except (Failed, Undecided) as fault:
        raise scope.NotCovered(f"it needs a finer test function, and {fault}") from None
    return project_files(certificate, automaton, lower, upper)


def project_files(
    certificate: CertificateData, automaton: Automaton, lower: LowerBound | None, upper: UpperBound | None
) -> dict[str, str]:
    library = library_sources()
    theorem = " ".join([f"Theorem. {state_theorem(certificate)}", *_remarks(certificate, automaton.subject)])
    rules = (
        f"library/{name}.vo:{''.join(f' library/{other}.vo' for other in requirements(library[name]))}\n"
        for name in library_order(library)
    )
    return {
        "README.txt": _README.format(version=build(), theorem=wrapped(theorem)),
        "Makefile": _MAKEFILE + "".join(rules),
        "_CoqProject": "-Q library Hdsym\n",
        **{f"library/{name}.v": text for name, text in library.items()},
        "Data.v": _data_source(certificate, automaton, lower, upper),
        "Main.v": _main_source(certificate, automaton.subject),
    }


def _bound(text: str, printer: Callable[[Formula, int | None], str]) -> str:
    """A bound as the certificate gives it: a decimal keeps all its places."""
    decimal = re.fullmatch(r"-?[0-9]+\.([0-9]+)", text)
    return printer(parse_constant(text), len(decimal[1]) if decimal else None)


def _bits_to_tell(bound: Formula, t: Fraction) -> int:
    return max(bits_below((Point(bound).near() - t) / (1 + abs(t))), 0) + lost_bits(X + bound, ZERO) + SPARE_BITS


def _words(words: tuple[tuple[int, ...], ...]) -> str:
    return listed(map(listed, words))


def _set(subject: Subject) -> str:
    ifs, places, forbidden = subject.ifs, subject.places, f"{_words(subject.ifs.forbidden)}%Z"
    if subject.alphabet:
        return wrapped(f"continued_fractions {listed(subject.alphabet)}%Z {forbidden}", "  ")
    if subject.blocks:
        return wrapped(f"continued_fractions_of_blocks {_words(subject.blocks)}%Z {forbidden}", "  ")
    intervals = listed(f"({real(low)}, {real(high)})" for low, high in ifs.intervals.values())
    branches = column(
        f"Branch {b.symbol} {places[b.source]} {places[b.target]} (fun x => {real(b.formula)})" for b in ifs.branches
    )
    return wrapped(f"limit_set {intervals} {branches} {forbidden}", "  ")


def _claim(certificate: CertificateData) -> str:
    bounds = {side: _bound(bound.t, real) for side, bound in certificate.bounds().items()}
    inequalities = " < ".join(filter(None, [bounds.get("lower"), "d", bounds.get("upper")]))
    return f"exists d, has_dimension X d /\\ {inequalities}" if bounds else "has_dimension X 0"


def _remarks(certificate: CertificateData, subject: Subject) -> list[str]:
    """How Coq's theorem differs from hdsym's."""
    found = [CODING_REMARK] * subject.codes_group
    if certificate.claim == "countable":
        found.append("Coq's theorem says only that the dimension is 0.")
    if getattr(certificate.description, "matrix", ()):
        found.append("In Coq's theorem, a 0 in row j, column k of the matrix is the forbidden word [j; k].")
    if subject.respelt:
        pairs = ", ".join(f"T{other} as T{first}" for other, first in subject.respelt)
        found.append(f"Coq's theorem writes equal maps alike: {pairs}. Coq does not check that they are equal.")
    return found


def _main_source(certificate: CertificateData, subject: Subject) -> str:
    notes = [f"The certificate claims this: {state_theorem(certificate)}", *_remarks(certificate, subject)]
    return "\n\n".join(
        [
            *map(comment, notes),
            comment("Read this file and library/Definitions.v. Data.v is not imported, so it redefines no name."),
            "Require Data.\nFrom Coq Require Import Reals List.\nFrom Hdsym Require Import Definitions.\n"
            "Import ListNotations.\nOpen Scope R_scope.",
            f"Definition X : R -> Prop :=\n{_set(subject)}.",
            wrapped(f"Theorem dimension_of_X : {_claim(certificate)}.") + "\nProof. exact Data.bounds. Qed.",
            "Print Assumptions dimension_of_X.\n",
        ]
    )


def _pair(interval: Interval) -> str:
    return f"{data(interval[0])} {data(interval[1])}"


def _polynomial(polynomial: PieceData) -> str:
    if len(polynomial.coefficients) == 1:
        return f"Rat {rational(polynomial.coefficients[0])}"
    coefficients = listed(rational(value).strip("()") for value in polynomial.coefficients)
    return f"polynomial {rational(polynomial.centre)} {rational(polynomial.radius)} {coefficients}%Q"


def _pieces(pieces: list[Piece]) -> str:
    position = {piece: index for index, piece in enumerate(pieces)}

    def text(piece: Piece) -> str:
        steps = listed(f"({T.symbol}, {position[target]}%nat)" for T, target in piece.steps)
        scale = f"Power (Int 2) (Int {piece.scale}) * " if piece.scale else ""
        function, effort = scale + _polynomial(piece.polynomial), " ".join(map(str, piece.effort))
        return f"Piece {_pair(piece.domain)} states_{piece.subset} {steps}\n  ({function})\n  (Effort {effort})"

    return column(map(text, pieces))


def _system(automaton: Automaton) -> tuple[str, str]:
    """The presentation, and the proof that it presents the set."""
    subject, ifs, places = automaton.subject, automaton.subject.ifs, automaton.places
    text = wrapped(f"Definition words : list word := {_words(ifs.forbidden)}.") + "\n"
    if subject.alphabet:
        text += wrapped(f"Definition alphabet := {listed(subject.alphabet)}.") + "\n"
        return text + "Definition P := blocks_system (single_digits alphabet) words.", (
            "alphabet_presents alphabet words eq_refl"
        )
    if subject.blocks:
        text += wrapped(f"Definition blocks := {_words(subject.blocks)}.") + "\n"
        return text + "Definition P := blocks_system blocks words.", "blocks_present blocks words eq_refl"
    intervals = column(f"({data(low)}, {data(high)})%F" for low, high in ifs.intervals.values())
    formulas = column(f"({T.symbol}, {data(T.formula)}%F)" for T in dict.fromkeys(automaton.maps.values()))
    edges = column(
        f"Edge {b.symbol} {places[b.source]} {places[b.target]} {automaton.maps[b.symbol].symbol}" for b in ifs.branches
    )
    text += f"Definition intervals := {intervals}.\nDefinition formulas := {formulas}.\nDefinition edges := {edges}.\n"
    arguments = "intervals formulas edges words"
    return text + f"Definition P := system {arguments}.", f"system_presents {arguments}"


def _lower(automaton: Automaton, bound: LowerBound | None) -> str:
    if bound is None:
        return "Definition lower : option lower_data := None."
    place = automaton.places
    places = [place[automaton.interval_names[piece.subset]] for piece in bound.pieces]
    domains = column(
        f"Domain {T.symbol} {place[T.source]} {place[T.target]} {_pair(domain)} {str(increasing).lower()}"
        for T, domain, increasing in bound.domains
    )
    metric = column(f"Call Sqrt ({_polynomial(polynomial)})" for polynomial in bound.metric)
    return (
        f"Definition lower := Some {{|\nlower_t := {rational(bound.t)};\nlower_theta := {rational(bound.theta)};\n"
        f"lower_pieces := {_pieces(bound.pieces)};\n{wrapped(f'places := {listed(places)}%nat;')}\n"
        f"domains := {domains};\nrho := {rational(bound.rho)};\nmetric := {metric} |}}."
    )


def _upper(bound: UpperBound) -> str:
    hulls = column(
        listed(f"Hull {_pair(domain)} states_{subset}" for subset, domain in step.items()) for step in bound.hulls
    )
    return (
        f"Definition upper := {{|\nupper_t := {rational(bound.t)};\nupper_theta := {rational(bound.theta)};\n"
        f"upper_hulls := {hulls};\nupper_pieces := {_pieces(bound.pieces)} |}}."
    )


def _data_source(
    certificate: CertificateData, automaton: Automaton, lower: LowerBound | None, upper: UpperBound | None
) -> str:
    system, presents = _system(automaton)
    table = column(f"({listed(state.vertex)}, {_words(state.pending)})" for state in automaton.table)
    subsets = (f"Definition states_{k} := {listed(sorted(states))}." for k, states in enumerate(automaton.subsets))
    exponents = {"lower": lower.t if lower else Fraction(0), "upper": upper.t if upper else Fraction(0)}
    stated = certificate.bounds()
    bits = max((_bits_to_tell(parse_constant(stated[side].t), exponents[side]) for side in stated), default=SPARE_BITS)
    adjoined = irrational(lower.arithmetic if lower else Arithmetic())
    parts = [
        comment(
            "The data from which Main.v is proved. Nobody need read or trust them: the tests of the library accept "
            "them only if the bounds are true."
        ),
        "From Coq Require Import List.\nFrom Hdsym Require Import Bounds.\nImport ListNotations.\nOpen Scope Z_scope.",
        system,
        f"Definition table : list state := {table}.\n" + "\n".join(map(wrapped, subsets)),
        f"Definition adjoined := {adjoined}.\nDefinition precision := Effort {bits} 0 0.",
    ]
    if upper and not stated:
        parts.append(_upper(upper) + wrapped(f"\nDefinition ranks := {listed(upper.ranks)}%nat."))
        parts.append(f"Lemma passes : zero_holds P table adjoined ranks upper = true.\n{_BY_VM}")
        return "\n\n".join([*parts, f"Definition bounds := dimension_zero ({presents}) passes.\n"])
    for side, bound in stated.items():
        parts.append(_upper(upper) if upper and side == "upper" else _lower(automaton, lower))
        claim = f"Lemma {side}_passes : {side}_holds P table adjoined precision {_bound(bound.t, data)} {side} = true."
        parts.append(f"{wrapped(claim)}\n{_BY_VM}")
    theorem = {"lower": "dimension_above", "upper": "dimension_below"}.get("".join(stated), "dimension_between")
    passes = " ".join(f"{side}_passes" for side in stated)
    parts.append(f"Definition bounds := {theorem} ({presents}) precision {passes}.\n")
    return "\n\n".join(parts)
