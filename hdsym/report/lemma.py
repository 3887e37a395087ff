"""The lemma on which every proof rests (docs/certificate.md, section 6), in no more generality than is needed."""

from collections.abc import Sequence
from itertools import chain, count

from hdsym.model.ifs import PLANE
from hdsym.report.document import Block, Paragraph, display, sentences
from hdsym.report.symbols import called
from hdsym.report.system import Proved, has_eigenvalue, has_states

_WITH_STATES = {
    "system": sentences(
        "Let $X$ be the limit set of finitely many $C^(1+alpha)$ maps $T_j$ between compact intervals, along "
        "the paths of a finite graph of states. Suppose that no $T_j'$ vanishes, {}. Give each "
        "state $s$ a closed interval $J_s$ inside its own, and a continuous $f_s > 0$ on it, with "
        "$T_j(J_s) within J_r$ whenever $j$ leads from $s$ to $r$. Put",
        "$(L_t f)_s(x) = sum[j: s -> r] |T_j'(x)|^t*f_r(T_j(x))$.",
    ),
    "lower": "Let the $J_s$ have positive length, let no $j$ leave a state twice, and let $T_j(J_s)$ and $T_k(J_r)$ "
    "have disjoint interiors whenever $j != k$ lead from $s$ and $r$ into one interval. If $L_t f > f$ for every "
    "state, then $dim_H X > t$.",
    "upper": "If $t > 0$ and $L_t f < f$ for every state, then $dim_H X < t$.",
}
_LEFT_OUT = {
    "lower": "Here states and transitions may be left out, as long as a state remains.",
    "upper": "Here states and transitions on no cycle may be left out.",
}
_WITHOUT_STATES = {
    "system": sentences(
        "Let $X$ be the limit set of finitely many $C^(1+alpha)$ maps $T_j$ of a compact interval $I$ into itself. "
        "Suppose that no $T_j'$ vanishes, and that the compositions of some fixed length contract uniformly. Let $f$ "
        "be positive and continuous on a closed interval $J within I$ that every $T_j$ maps into itself, and put",
        display("(L_t f)(x) = sum[j] |T_j'(x)|^t*f(T_j(x))"),
    ),
    "lower": "If $J$ has positive length, the $T_j(J)$ for different $j$ have disjoint interiors, and $L_t f > f$ on "
    "$J$, then $dim_H X > t$.",
    "upper": "If $t > 0$ and $L_t f < f$ on $J$, then $dim_H X < t$.",
}
_INVARIANT = (
    "that each $T_j$ maps its interval into its target, and that the admissible compositions of some fixed length "
    "contract uniformly"
)
# Two orbits along one word then agree, and the J_s hold one. So X has no point that they miss.
_CONTRACTING = (
    "and that $|T_j'| < 1$ on the whole interval of each $T_j$. It need not map that into its target: only orbits that "
    "stay in the intervals count"
)
# Bowen's formula needs images that do not overlap, so an upper bound cannot cite it.
_REASONS = {
    "lower": "grows exponentially{}, and Bowen's formula applies",
    "upper": "decays exponentially{}, and the images cover $X$",
}
_INEQUALITIES = {"lower": "$L_t f > f$", "upper": "$L_t f < f$"}
_PIECES = "A state may have several $J_s$ and $f_s$; each term then uses one that holds its image."
_INFINITE = (
    "There may be infinitely many maps, if the $log |T_j'|$ are uniformly Hölder where $f$ is defined, as when the "
    "$T_j''/T_j'$ are uniformly bounded, and the sum also converges for some exponent below $t$."
)
_HULLS = (
    "The conditions on the maps need hold only on a smaller interval $H_s$ for each state after a cycle, if these "
    "contain every orbit that has stayed in the intervals for some fixed number of steps. Then $T_j$ must also be "
    "smooth, with $T_j' != 0$, on the least interval that holds the $J_s$ to which it is applied."
)
_COMPOSITE = (
    "If the $T_j$ are words in other monotone maps, and different paths from one state spell different words, then "
    "disjoint interiors are asked only of the images under those maps, of all the intervals that they meet on the way."
)
_PRESSURE = (
    "The pressure $P(t)$ is the exponential growth rate of the sum of $|T'|^t$ over the compositions $T$ of $n$ maps, "
    "at points of $X$. For $lambda > 0$ and any real $t$, the same conditions give {}."
)
_FOR_A_PRESSURE = "$P(t) {0} log lambda$ if $L_t f {0} lambda*f$"
_IN_THE_PLANE = {
    "$C^(1+alpha)$ maps $T_j$": "Möbius maps $T_j$, of $z$ or $conj(z)$,",
    "compact interval": "closed disc",
    "closed interval": "compact convex set",
    "monotone maps": "Möbius maps",
    "positive length": "an interior",
    "interval": "disc",
    "(x)": "(z)",
}
_ALSO_IN_THE_PLANE = (
    "All this holds in the plane, for Möbius maps of $z$ or $conj(z)$ between closed discs, where $f$ lives on compact "
    "convex sets with an interior."
)
_DISCS = (
    "finitely many closed discs that hold neither $F(infinity)$ nor a critical value, each of which every branch "
    "maps into the interior of one"
)
_JULIA = {
    "system": sentences(
        "Let $X$ be the Julia set of a rational map $F$, with the inverse branches $T_j$. Let $f$ consist of positive "
        f"continuous functions on {_DISCS}. With that one for the term of $T_j$, put",
        display("(L_t f)(z) = sum[j] |T_j'(z)|^t*f(T_j(z))"),
    ),
    "lower": "If $L_t f > f$ on every disc, then $dim_H X > t$.",
    "upper": "If $t > 0$ and $L_t f < f$ on every disc, then $dim_H X < t$.",
}
_ALSO_JULIA = f"For the Julia set of a rational map $F$ and its inverse branches, $f$ need only live on {_DISCS}."


def lemma_blocks(proofs: Sequence[Proved], symbols: Sequence[str], by_hand: bool = False) -> list[Block]:
    """One lemma for them all. A proof `by_hand` has no hulls: maps that are not invariant contract by themselves."""
    bounds = [bound for each in proofs for bound in each.bounds]
    if not bounds:
        return []
    systems, sides = [each.system for each in bounds], sorted({each.side for each in bounds})
    is_julia = [each.certificate.description.kind == "julia" for each in proofs if each.system.ifs.space == PLANE]
    has_pieces = any(len(f.pieces) > 1 for each in bounds for f in each.bound.functions)
    has_hulls = {system.hulls is not None for system in systems}
    texts = _WITH_STATES if has_pieces or True in has_hulls or any(map(has_states, systems)) else _WITHOUT_STATES
    is_planar = len(is_julia) == len(proofs)
    texts = _JULIA if is_planar and all(is_julia) else texts
    conditions = [_CONTRACTING if by_hand and each else _INVARIANT for each in sorted(has_hulls)]
    pressures = (_FOR_A_PRESSURE.format(">" if side == "lower" else "<") for side in sides)
    partial = {each.side for each in bounds if each.omits_states and texts is _WITH_STATES}
    statement = sentences(
        texts["system"].format("; or else that no $T_j'$ vanishes, ".join(dict.fromkeys(conditions))),
        *(sentences(texts[side], _LEFT_OUT[side] * (side in partial)) for side in sides),
        _PIECES * (has_pieces and texts is not _JULIA),
        _INFINITE * any(family.threshold is not None for system in systems for family in system.ifs.families),
        _HULLS * (True in has_hulls and not by_hand),
        _COMPOSITE * any(each.system.stated is not None and each.side == "lower" for each in bounds),
        _PRESSURE.format(", and ".join(pressures)) * any(has_eigenvalue(each.certificate) for each in proofs),
        _ALSO_IN_THE_PLANE * (False in is_julia and not is_planar),
        _ALSO_JULIA * (True in is_julia and texts is not _JULIA),
    )
    for on_the_line, instead in _IN_THE_PLANE.items() if is_planar else ():
        statement = statement.replace(on_the_line, instead)
    reasons = (_REASONS[side].format(f" if {_INEQUALITIES[side]}" * (len(sides) > 1)) for side in sides)
    reason = (
        "This is the min-max lemma of Pollicott and Vytnova: the sum of $|T'|^t$ over $n$-fold compositions $T$ "
        f"{'; it '.join(reasons)}."
    )
    return called(_generic(symbols), [Paragraph("lemma", statement, "Lemma"), Paragraph("proof", reason)])


def _generic(symbols: Sequence[str]) -> str:
    """Among several sets, the lemma's is none of them, and has a letter of its own if one is left."""
    taken = {each.partition("_")[0] for each in symbols if len(symbols) > 1}
    names = chain(("X", "Lambda", "Omega", "Sigma"), (f"X_{k}" for k in count()))
    return next(name for name in names if name not in taken and (name == "X" or name not in symbols))
