"""The claim `measure`. Sections and the conditions M1 to M6 are those of measure-certificate.md."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

from gmpy2 import mpq

from hdsym.referee.claims.pressure import Factor
from hdsym.referee.core.basics import Claim, Constant, Segment, about, need, provides, require
from hdsym.referee.core.bounds import Bound, read_functions, spell_bound
from hdsym.referee.core.line import LineSystem
from hdsym.referee.core.reading import read_object, read_rational
from hdsym.referee.core.systems import Automaton, read_system

SORTS = {"lower", "absolutely_continuous", "probabilities"}
QUANTITIES = {"lyapunov": "chi", "entropy": "h", "dimension": "dim mu"}
Stated = dict[str, dict[str, mpq]]  # by quantity and side


def read_measured_system(keys: dict[str, Any]) -> Any:
    require(isinstance(keys["system"], dict), "system must be an object")
    for key in ("circles", "angle", "generators", "hecke", "known_up_to", "parameter"):
        require(key not in keys["system"], f"the claim measure does not go with the key {key}")
    system = read_system({key: keys[key] for key in ("format", "version", "claim", "system", "layout") if key in keys})
    require(isinstance(system, LineSystem), "the claim measure is not for the plane")
    require("parabolic" not in system.layout, "the claim measure does not go with parabolic words")
    return system


def read_side(keys: dict[str, Any], name: str, automaton: Automaton, spent: Counter[str]) -> Bound:
    """`left` and `right` are upper bounds on a pressure."""
    stated = read_object(keys[name], name, "t f" if name == "lower" else "t pressure f")
    with about(name):
        require(abs(t := read_rational(stated["t"])) <= 1000, "past the limit of 1,000 on the size of t")
        bound = Bound("lower", t, automaton, read_functions(stated["f"], automaton, spent), t.denominator.bit_length())
        carries = any("derivatives" in piece for function in stated["f"] for piece in function["pieces"])
        require(not carries, "the claim measure takes no derivatives")
        if name == "lower":
            return bound
        bits = max(bound.bits, (pressure := read_rational(stated["pressure"])).denominator.bit_length())
        return replace(bound, side="upper", bits=bits, factor=Factor(pressure))


def branching_components(system: Any) -> list[set[int]]:
    """Concatenations of blocks are an irreducible shift, however many components their automaton has."""

    def ways(state: int, component: set[int]) -> int:
        return sum(1 + automaton.branches[j].is_tail for j, to in automaton.steps[state].items() if to in component)

    automaton, is_irreducible = system.automaton, "blocks" in system.keys and not system.forbidden
    found = [states for states in automaton.components() if any(ways(state, states) > 1 for state in states)]
    is_unique = len(found) == 1 or (found and is_irreducible)
    require(is_unique, f"the claim measure needs exactly one branching component, not {len(found)}")
    return found


def check_full(bound: Bound, components: list[set[int]]) -> None:
    """M3. Condition 5 follows from that of `left`, whose t is less."""
    whole = [states for states in components if states <= bound.functions.keys()]
    require(whole, "M3: a state of the branching component has no function", "failed")
    with about("lower"):
        bound.check_lower(whole)


def is_tiled(domain: Segment, images: list[Segment]) -> bool:
    images = sorted(images, key=lambda image: image[0])
    ends = [domain[0], *(end for image in images for end in image), domain[1]]
    return all(a <= b <= a for a, b in zip(ends[::2], ends[1::2], strict=True))


def check_no_gap(system: Any) -> None:
    """M4. The J_k fill F_i(J_i) just if their preimages fill J_i."""
    digits = system.keys.get("alphabet", "").split(", ")
    whole = "mod" in system.keys or "1.." in digits or "1.. step 1" in digits
    if "expanding" in system.keys and not whole:
        images: dict[str, list[Segment]] = {name: [] for name in system.domains}
        for branch in system.branches.values():
            images[branch.target].append(branch.image(system.domains[branch.source]))
        whole = all(is_tiled(domain, images[name]) for name, domain in system.domains.items())
    require(whole and not system.forbidden, "M4: the system is not a map that leaves no gap", "failed")


def check_stated(stated: Stated, proved: dict[str, tuple[Constant, Constant]]) -> None:
    """M6. None of the quantities is negative, and no dimension on the line is above 1."""
    for name, (low, high) in proved.items():
        ends = stated[name]
        below = ends.get("lower", 0) <= 0 or ends["lower"] <= low
        require(below, f"M6: the lower bound of {name} does not follow", "failed")
        above = (name == "dimension" and ends["upper"] >= 1) or high <= ends["upper"]
        require(above, f"M6: the upper bound of {name} does not follow", "failed")


def conclusion(keys: dict[str, Any], stated: Stated, opening: str) -> dict[str, Any]:
    def chain(name: str) -> str:
        low, high = (spell_bound(keys[name][side])[0] if side in keys[name] else "" for side in ("lower", "upper"))
        return " <= ".join(filter(None, (low, QUANTITIES[name], high)))

    theorem = f"{opening} Then {chain('lyapunov')}, {chain('entropy')} and {chain('dimension')}."
    if keys["system"].keys() & {"alphabet", "blocks"}:
        stated = stated | {"levy": {side: end / 2 for side, end in stated["lyapunov"].items()}}
        theorem += " Levy's constant, the limit of log(q_n)/n at mu-almost every point, is chi/2."
    return {"theorem": theorem} | {name: {side: str(end) for side, end in stated[name].items()} for name in stated}


def equilibrium_phrase(system: Any, has_density: bool) -> str:
    """The concatenations of blocks are not an invariant set."""
    home = "the union of the images of X under the powers of the Gauss map" if "blocks" in system.keys else "X"
    sort = "absolutely continuous" if has_density else "ergodic"
    measure = f"the {sort} invariant probability measure{'' if has_density else ' of full dimension'} on {home}"
    steps = f"per symbol of the {system.summands}; equal maps count once"
    steps = "per step of F" if "expanding" in system.keys else steps
    return f"Let mu be {measure}. Let chi be its Lyapunov exponent and h its entropy, {steps}."


@provides("the claim measure")
def read_measure(value: Any, whole: bool) -> Claim:
    required = "format version claim system left right lyapunov entropy dimension"
    keys = read_object(value, "the certificate", required, " ".join(["layout", *SORTS]))
    require(keys["version"] not in ("1", "2"), "the claim measure needs the version 3")
    require(len(keys.keys() & SORTS) == 1, "give exactly one of lower, absolutely_continuous and probabilities")
    require(keys.get("absolutely_continuous", True) is True, "absolutely_continuous can only be true")
    system, spent, stated = read_measured_system(keys), Counter[str](), Stated()
    for name in QUANTITIES:
        sides = ("upper", "lower") if name == "dimension" and "probabilities" in keys else ("lower upper", "")
        stated[name] = {side: read_rational(end) for side, end in read_object(keys[name], name, *sides).items()}
    left, right = (read_side(keys, name, system.automaton, spent) for name in ("left", "right"))
    drawn = need("probabilities")(system, keys["probabilities"]) if "probabilities" in keys else None
    checks = [about("left")(left.check), about("right")(right.check)]
    if drawn:
        a, phrase = mpq(0), drawn.phrase(whole)
        checks += [partial(drawn.check_apart, left)] if "lower" in stated["dimension"] else []
    elif "lower" in keys:
        lower, components = read_side(keys, "lower", system.automaton, spent), branching_components(system)
        require(lower.t >= 0, "M1: lower.t is negative", "failed")
        a, b, phrase = lower.t, min(1, right.t), equilibrium_phrase(system, False)
        checks.append(partial(check_full, lower, components))
    else:
        branching_components(system)
        a, b, phrase = mpq(1), mpq(1), equilibrium_phrase(system, True)
        checks.append(partial(check_no_gap, system))

    # The pressure is convex, vanishes between a and right.t, and has the slope -chi there.
    p, q = left.factor.pressure, right.factor.pressure
    require(left.t < a < right.t and q < 0 < p, "M1: left and right are not on the two sides of the zero", "failed")
    least, most = -q / (right.t - a), p / (a - left.t)
    proved = drawn.bounds(least, most) if drawn else {"entropy": (a * least, b * most), "dimension": (a, b)}
    checks.insert(0, partial(check_stated, stated, {"lyapunov": (least, most), **proved}))
    return system.checks + checks, conclusion(keys, stated, f"{system.opening(whole)} {phrase}")
