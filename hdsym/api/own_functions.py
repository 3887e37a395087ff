"""A user's own test functions, as Python objects or a file, on their way to the search."""

import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from hdsym.api.arguments import whole_number
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import system_for, verify
from hdsym.inputs.files import read_text, shown, suffix_of
from hdsym.inputs.formulas import constant_text
from hdsym.inputs.hand_written import FUNCTION_KEYS, FunctionReader, hand_written_certificate, split_file
from hdsym.inputs.sources import is_file
from hdsym.inputs.states import Functions, with_blocks_as_maps
from hdsym.inputs.tables import known_keys, parse_table
from hdsym.inputs.values import located
from hdsym.model.certificate import SIDES, CertificateData, PieceData
from hdsym.model.description import Description
from hdsym.model.errors import InputError, NotProved
from hdsym.model.grammar import parse_constant
from hdsym.search.given import GivenFunctions
from hdsym.search.options import SearchOptions
from hdsym.symbolic.given import description_of, is_sympy, variable_of, without_sympy

_ENDINGS = (".tex", ".csv", ".txt", ".toml", ".json")
_FAR = 10**30  # Stands for the end of a piece that has none. Pieces are cut down to the limit set.


def given_functions(description: Description, given: list[Any], options: SearchOptions) -> GivenFunctions:
    description.require_line("your own test function can be given")
    choices = [choice for f in given for choice in _choices(description, f)]
    return GivenFunctions(*with_blocks_as_maps(description, choices), options)


def _choices(description: Description, f: Any) -> list[Functions]:
    is_name = isinstance(f, str) and "\n" not in f and (is_file(f) or f.lower().endswith(_ENDINGS))
    is_path = is_name or isinstance(f, os.PathLike)
    with located(shown(f) if is_path else "f"):
        if is_path:
            f = parse_table(read_text(f), suffix_of(f)) if suffix_of(f) in (".toml", ".json") else read_text(f)
        keys = known_keys(f, "it", FUNCTION_KEYS) if isinstance(f, Mapping) and "f" in f else {"f": f}
        require_x([keys])
        return list(FunctionReader(description).choices(without_sympy(keys | {"f": as_pieces(keys["f"])})).values())


def certificate_by_hand(system: Any, keys: dict[str, Any]) -> CertificateData:
    require_x([keys, system if isinstance(system, Mapping) else getattr(system, "_variable", None)])
    stated = None if system is None else description_of(system)
    own = {side: keys[side] for side in SIDES if isinstance(keys.get(side), Mapping)}
    own = {side: bound for side, bound in own.items() if lacks_only_domains(bound.get("f"))}
    table = without_sympy(keys | {side: {**bound, "f": as_pieces(bound["f"])} for side, bound in own.items()})
    description, proof = split_file(table, stated) if own else (None, {})
    if not description or proof.keys() - SIDES or any(bound.keys() != {"t", "f"} for bound in proof.values()):
        return hand_written_certificate(table, stated)
    functions = {side: proof["lower" if bound["f"] == "lower" else side]["f"] for side, bound in proof.items()}
    try:
        given = given_functions(description, list(functions.values()), SearchOptions())
        pairs = zip(proof, given.choices, strict=True)
        bounds = {side: given.bound(side, constant_text(proof[side]["t"]), given.place(side, f)) for side, f in pairs}
    except NotProved as refusal:
        raise InputError(str(refusal)) from None
    return given.certificate("dimension", **bounds)


def domains_of(certificate: CertificateData, side: str) -> dict[str, list[Any]]:
    import sympy

    from hdsym.symbolic.conversion import to_sympy

    certificate.description.require_line("domains are given as intervals")
    found: dict[str, list[Any]] = {}
    system = system_for(certificate, side)
    for function in certificate.bounds()[side].functions:
        home = system.ifs.intervals[system.shift.interval[system.shift.state_named(function.states[0])]]
        ends = (map(parse_constant, piece.domain) if piece.domain else home for piece in function.pieces)
        found |= dict.fromkeys(function.states, [sympy.Interval(*map(to_sympy, pair)) for pair in ends])
    return found


def rounded(certificate: CertificateData, denominator: int) -> CertificateData:
    certificate.description.require_line("coefficients can be rounded")
    denominator, bounds = whole_number(denominator, "the denominator", 1), {}
    for side, bound in certificate.bounds().items():
        functions = (
            f._replace(pieces=tuple(_rounded(each, denominator) for each in f.pieces)) for f in bound.functions
        )
        bounds[side] = bound._replace(functions=tuple(functions))
    copy = certificate._replace(lower=bounds.get("lower"), upper=bounds.get("upper"))
    try:
        if certificate.carried():
            from hdsym.symbolic.carrying import with_derivatives

            copy = with_derivatives(copy)
        verify(copy, CheckOptions())
    except NotProved as refusal:
        raise InputError(f"with this denominator it is no longer a proof, as {refusal}; take a larger one") from None
    return copy


def _rounded(piece: PieceData, denominator: int) -> PieceData:
    values = [Fraction(round(value * denominator), denominator) for value in piece.coefficients]
    length = 1 + max((k for k, value in enumerate(values) if value), default=0)
    return piece._replace(coefficients=tuple(values[:length]), derivatives=())


def require_x(formulas: list[object]) -> None:
    if (variable := variable_of(formulas)) is not None and variable.name == "t":
        raise InputError("the symbol t stands for the exponent; write the formulas in x")


def lacks_only_domains(f: object) -> bool:
    """Whether it has the form that `test_functions` returns, or is a Piecewise."""
    if isinstance(f, Mapping):
        return bool(f) and all(isinstance(key, str) and is_sympy(value) for key, value in f.items()) and "f" not in f
    return is_sympy(f) and getattr(f, "is_Piecewise", False)


def as_pieces(f: Any) -> Any:
    """With each sympy expression as the pieces of a hand-written certificate."""
    if isinstance(f, Mapping):
        return f if {"f", "coefficients"} & f.keys() else {key: as_pieces(value) for key, value in f.items()}
    if not is_sympy(f) or len(getattr(f, "free_symbols", ())) != 1:
        return f
    [x] = f.free_symbols
    return list(_pieces(f, x)) if f.is_Piecewise else [_polynomial(f, x)]


def _pieces(f: Any, x: Any) -> Iterator[dict[str, object]]:
    """A condition with one end, or none, holds on what the earlier ones have left."""
    import sympy

    rest: list[object] = [-_FAR, _FAR]
    for expression, condition in f.args:
        for part in sympy.Or.make_args(condition):
            ends: dict[int, object] = {}
            for relation in () if part == sympy.true else sympy.And.make_args(part):
                if not (hasattr(relation, "lts") and x in relation.args):
                    raise InputError("each condition of a Piecewise must compare x with constants, as x <= 1/2 does")
                ends |= {1: relation.gts} if relation.lts == x else {0: relation.lts}
            yield _polynomial(expression, x) | {"domain": [ends.get(k, rest[k]) for k in (0, 1)]}
            for k in ends if len(ends) == 1 else ():
                rest[1 - k] = ends[k]


def _polynomial(f: Any, x: Any) -> dict[str, object]:
    """In powers of its own variable (x − centre)/radius, if it has one: in powers of x the numbers are far longer."""
    import sympy

    bases = {power.base for power in f.atoms(sympy.Pow)}
    if len(bases) == 1 and f.is_polynomial(x) and not f.has(sympy.Float):
        [base] = bases
        offset, slope = base.subs(x, 0), base.diff(x)
        if offset.is_Rational and slope.is_Rational and slope > 0:
            u = sympy.Dummy()
            terms = sympy.expand(f.xreplace({base: u, x: (u - offset) / slope})).as_coefficients_dict()
            if all(term == 1 or term.as_base_exp()[0] == u for term in terms):
                degree = max(int(term.as_base_exp()[1]) * (term != 1) for term in terms)
                values = [-offset / slope, 1 / slope, *(terms.get(u**k, sympy.S.Zero) for k in range(degree + 1))]
                centre, radius, *coefficients = (Fraction(value.p, value.q) for value in values)
                return {"coefficients": coefficients, "centre": centre, "radius": radius}
    return {"f": f}
