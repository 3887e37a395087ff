"""A system file with [lower] or [upper], to a certificate: its polynomials are given to the states of its shift."""

import re
from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from itertools import product

from flint import ctx

from hdsym.checker.balls import ball, lower, upper
from hdsym.checker.constants import sign
from hdsym.inputs.formulas import constant_text, interval_of
from hdsym.inputs.kinds.groups import PAIRED, matrix_of
from hdsym.inputs.polynomials import coefficients_of, rational_of
from hdsym.inputs.printed import PrintedFunctions, is_printed
from hdsym.inputs.states import Functions, Pieces, by_state_names, is_by_symbol, owners, state_names
from hdsym.inputs.systems import SYSTEM_KEYS, describe, with_forbidden
from hdsym.inputs.tables import Table, known_keys, plain_key, read_keys
from hdsym.inputs.values import each, located
from hdsym.model import limits
from hdsym.model.certificate import SIDES, Bound, CertificateData, Function, PieceData
from hdsym.model.description import Description
from hdsym.model.errors import InputError, Undecided, excerpt
from hdsym.model.layout import Layout, read_layout
from hdsym.model.numbers import bit_size, decimal_places, round_down, round_up
from hdsym.model.shift import Shift

BOUND_KEYS = ("lower", "upper")
PLACEMENT_KEYS = ("domain", "centre", "radius")
FUNCTION_KEYS = ("f", "printed", *PLACEMENT_KEYS)
FILE_KEYS = (*SYSTEM_KEYS, *BOUND_KEYS, "chart", "partition")
_CUTOFF = 32
_MANY_DIGITS = 2000  # A longer alphabet is checked faster with a tail.
_WRITTEN_DIGITS = limits.Limit("the count of digits in all coefficients of a hand-written certificate", 20_000_000)


def hand_written_certificate(table: Table, system: Description | None = None) -> CertificateData:
    """The system has its keys in the table, unless it is given."""
    description, proof = split_file(table, system)
    written = {side: proof[side] for side in SIDES if side in proof}
    if not written:
        raise InputError(
            "the file claims nothing: it has neither a [lower] nor an [upper] table. "
            "To find a dimension, give a system file to `hdsym prove`"
        )
    description.require_line("the JSON format takes any test function, but one can be written as a formula")
    claims = {len({"pressure", "ratio"} & set(bound)) for bound in written.values()}
    if claims not in ({0}, {1}):
        raise InputError("give `pressure` in both bounds or in neither; `ratio` can take its place")
    reader = FunctionReader(description)
    functions: dict[str, Functions] = {}
    for side, bound in written.items():
        with located(f"{side}.f"):
            shared = bound["f"] == "lower" and "lower" in functions and not set(PLACEMENT_KEYS) & set(bound)
            choices = {side: functions["lower"]} if shared else reader.choices(bound)
            if len(choices) > 1 and side not in choices:
                raise InputError(
                    f"the tables hold {' and '.join(choices)}; give them as `printed`, and one letter as `f`"
                )
            functions[side] = choices.get(side) or next(iter(choices.values()))
    layout = _layout(description, proof, list(functions.values()))
    bounds = {}
    for side, bound in written.items():
        with located(side):
            claimed = read_keys(bound, t=constant_text, pressure=rational_of, ratio=partial(_log_beyond, side=side))
        try:
            shift = Shift(ifs := description.ifs(layout, side, sign))
        except Undecided as doubt:
            raise InputError(str(doubt)) from None
        with located(f"{side}.f"):
            reader.count_copies(1 if isinstance(functions[side], dict) else len(shift.starts))
            # A typed table by symbols may leave some out on purpose.
            fill = "printed" in bound or is_printed(bound["f"]) or not layout.by_letter
            placed = _grouped(owners(functions[side], description, ifs, shift, fill), shift)
            bounds[side] = Bound(claimed["t"], placed, claimed.get("pressure", claimed.get("ratio")))
    claim = "pressure" if claims == {1} else "dimension"
    return CertificateData(claim, description, layout, bounds.get("lower"), bounds.get("upper"))


def split_file(table: Table, system: Description | None = None) -> tuple[Description, Table]:
    """The system of a hand-written file, and the keys that belong to its proof."""
    keys = known_keys(table, "the file", FILE_KEYS)
    proof = {key: keys.pop(key) for key in BOUND_KEYS if key in keys}
    for side, bound in proof.items():
        _require_no_system_key(bound, side)
        proof[side] = known_keys(bound, f"[{side}]", ("t", *FUNCTION_KEYS, "pressure", "ratio"), ("t", "f"))
    has_generators = "intervals" in system.LAYOUT_KEYS if system else keys.keys() & {"generators", "funnels", "torus"}
    layout_keys = ("partition", "intervals", "chart") if has_generators else ("partition",)
    proof |= {key: keys.pop(key) for key in layout_keys if proof and key in keys}
    if "chart" in keys:
        raise InputError("the key 'chart' goes only with 'generators', in a hand-written certificate")
    if proof and "probabilities" in keys:
        raise InputError("probabilities are for `hdsym measure`, and a hand-written certificate is about the set")
    if proof and "parameter" in keys:
        raise InputError("a hand-written certificate takes no parameter; `hdsym prove` finds one for the system alone")
    if system is None:
        return describe(keys), proof
    for key in keys.keys() - {"forbid"}:
        raise InputError(f"the key {key!r} does not go with a system that is already given")
    return with_forbidden(system, keys["forbid"]) if keys else system, proof


def _require_no_system_key(bound: object, side: str) -> None:
    """In TOML, a `forbid` added at the end of a file falls into the last table, where it would be lost."""
    inner = [value for value in bound.values() if isinstance(value, dict)] if isinstance(bound, dict) else []
    for table in (bound, *inner):
        for key in table if isinstance(table, dict) else ():
            if plain_key(key) in SYSTEM_KEYS:
                raise InputError(f"the key {excerpt(key)} is inside [{side}]; move it above the first [table]")


class FunctionReader:
    """Counts digits as it goes: `1e-49999` is short to write and long to hold."""

    def __init__(self, description: Description) -> None:
        self.description, self.bits = description, 0

    def counted(self, value: Fraction) -> Fraction:
        self.bits += bit_size(value) + 8
        self.count_copies(1)
        return value

    def rational(self, value: object) -> Fraction:
        return self.counted(rational_of(value))

    def count_copies(self, copies: int) -> None:
        _WRITTEN_DIGITS.enforce(copies * self.bits * 3 // 10)

    def choices(self, bound: Table) -> dict[str, Functions]:
        """Printed tables may hold several, by their letters."""
        if "printed" in bound:
            found = {"f": PrintedFunctions(bound["printed"]).named(bound["f"])}
        elif is_printed(bound["f"]):
            found = PrintedFunctions(bound["f"]).by_letter()
        else:
            return {"f": self.functions(bound)}
        return {name: self.functions(bound | {"f": self.numbered_words(f)}) for name, f in found.items()}

    def numbered_words(self, f: object) -> object:
        """Over the digits 1 and 2, a paper's f_1, …, f_4 are those of the words 11, 12, 21 and 22."""
        alphabet = self.description.digits
        if not (alphabet and isinstance(f, dict) and all(re.fullmatch("[1-9][0-9]?", str(key)) for key in f)):
            return f
        digits = list(map(str, alphabet.below(10))) if (alphabet.largest() or 10) < 10 else []
        words = [" ".join(word) for word in product(digits, repeat=2)]
        if set("".join(map(str, f))) <= set(digits) or max(map(int, f)) > len(words):
            return f
        return {words[int(key) - 1]: value for key, value in f.items()}

    def functions(self, bound: Table) -> Functions:
        placement, f = {key: bound[key] for key in PLACEMENT_KEYS if key in bound}, bound["f"]
        if not isinstance(f, Mapping) or not {"coefficients", *PLACEMENT_KEYS}.isdisjoint(map(plain_key, f)):
            return self.pieces(f, placement)
        table = {}
        for key, value in f.items():
            with located(excerpt(key)):
                table[" ".join(map(str, key)) if isinstance(key, tuple) else str(key)] = self.pieces(value, placement)
        if not table:
            raise InputError("the table is empty")
        return by_state_names(table, self.description)

    def pieces(self, value: object, placement: Table) -> Pieces:
        if isinstance(value, list) and value and all(isinstance(item, Mapping) for item in value):
            return tuple(each(lambda item: self.piece(item, placement), value, "piece", limit=limits.PIECES))
        return (self.piece(value, placement),)

    def piece(self, value: object, placement: Table) -> PieceData:
        if isinstance(value, Mapping):
            keys = known_keys(value, "it", ("f", "coefficients", *PLACEMENT_KEYS))
            if ("f" in keys) == ("coefficients" in keys):
                raise InputError("it needs one of the keys 'f' and 'coefficients'")
            value, placement = keys.get("f", keys.get("coefficients")), placement | keys
        placed = read_keys(placement, centre=self.rational, radius=self.rational, domain=interval_of)
        centre, radius = placed.get("centre", Fraction(0)), placed.get("radius", Fraction(1))
        if radius <= 0:
            raise InputError("radius: it must be positive")
        if isinstance(value, list):
            limits.DEGREE.enforce(len(value) - 1)
            coefficients = tuple(each(self.rational, value, "coefficient"))
            if not coefficients:
                raise InputError("the list of coefficients is empty")
        else:
            coefficients = tuple(map(self.counted, coefficients_of(value)))
            if len(coefficients) > 1 and (centre != 0 or radius != 1):
                raise InputError(
                    "beside a centre or a radius, x may be the point or the scaled variable; "
                    "give a list of coefficients, or write (x - centre)/radius out in the formula"
                )
        return PieceData(coefficients, tuple(placed["domain"]) if "domain" in placed else None, centre, radius)


def _layout(description: Description, proof: Table, functions: list[Functions]) -> Layout:
    if "intervals" in description.LAYOUT_KEYS and "intervals" not in proof:
        raise InputError(
            "a hand-written certificate for generators needs `intervals`: for each generator, "
            "the interval into which it maps and then that of its inverse"
        )
    data = read_keys(
        proof,
        intervals=lambda value: each(interval_of, value, "interval", limit=PAIRED),
        chart=matrix_of,
        partition=lambda value: each(interval_of, value, "interval", limit=limits.PARTITION),
    )
    if "partition" in description.LAYOUT_KEYS and "partition" not in proof:
        from hdsym.inputs.partition import find_partition

        data["partition"] = list(map(list, find_partition(description)))
    if any(map(is_by_symbol, functions)):
        data["by_letter"] = True
    # A tail needs a domain that reaches 0, which a user's domain need not.
    free = all(isinstance(f, tuple) and not any(piece.domain for piece in f) for f in functions)
    most = _MANY_DIGITS if free else limits.BRANCHES.most
    if any(
        indices.largest() is None or sum(part.size() or 0 for part in indices.progressions) > most
        for indices in description.index_sets
    ):
        if "by_letter" in data:
            raise InputError("with an infinite or very long alphabet, f must be one polynomial and not a table")
        data["cutoff"] = str(max(_CUTOFF, 1 + max((max(word) for word in description.forbid), default=0)))
    return read_layout(data, description.LAYOUT_KEYS)


def _grouped(owner: dict[int, Pieces], shift: Shift) -> tuple[Function, ...]:
    """By interval, and then by the first symbol of a state's word."""
    groups: dict[tuple[int, str], list[int]] = defaultdict(list)
    names, order = state_names(shift, owner), {str(symbol): k for k, symbol in enumerate(shift.branches)}
    for state in sorted(owner, key=lambda state: order.get(names[state].partition(" ")[0], -1)):
        groups[id(owner[state]), shift.interval[state]].append(state)
    return tuple(Function(tuple(names[s] for s in sorted(states)), owner[states[0]]) for states in groups.values())


def _log_beyond(value: object, side: str) -> Fraction:
    """A pressure that claims a hair more than this ratio L_t f / f. The result says the ratio again."""
    places = decimal_places(ratio := rational_of(value))
    if places is None or not 0 < ratio < 10**6 or places > 1000:
        raise InputError("it must be a positive decimal, such as 1.00042")
    with ctx.workprec(4 * places + 128):
        log = ball(ratio).log()
        return round_up(upper(log), places + 12) if side == "lower" else round_down(lower(log), places + 12)
