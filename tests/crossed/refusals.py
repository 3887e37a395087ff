"""Every cell that is refused, with words of its message and the reason. Any other cell must succeed."""

from typing import NamedTuple


class Refusal(NamedTuple):
    """`systems` are samples or traits, and `steps` are claims or uses, or the first words of these.

    A word of `systems` may be several traits joined by +, and `-trait` leaves one out. A refused use may be narrowed
    to some `claims`.
    """

    systems: str
    steps: tuple[str, ...]
    says: str
    why: str
    claims: tuple[str, ...] = ("",)

    def covers(self, words, claim, step):
        def fits(trait):
            return trait[1:] not in words if trait.startswith("-") else trait in words

        is_step = step.startswith(self.steps) and claim.startswith(self.claims)
        return is_step and any(all(map(fits, word.split("+"))) for word in self.systems.split())


EXPLAIN = ("explain", "python explain")
COQ, GP, SYMPY = ("export coq",), ("export gp",), ("export sympy",)
PRESSURE = ("pressure",)
WITHOUT_FUNCTIONS = ("two-sided", "derivative", "above", "below", "false")
ABOUT_ONE_SET = ("table", "explain", "plot", "export sympy", "export gp", "export coq", "audit")
ABOUT_ONE_SET += tuple(
    f"python {name}" for name in ("System", "Certificate", "transfer", "estimate", "table", "explain", "plot")
)

NO_PARAMETER = "only for a system without a parameter"

OF_CLAIMS = [
    Refusal("-parameter+-spectrum", ("crossing",), "needs a system with a parameter", "nothing moves"),
    Refusal("parameter", ("derivative", "elementary", *PRESSURE), NO_PARAMETER, "only the dimension has a band"),
    Refusal("plane+-countable+-overlapping", ("derivative",), "only by the method nodes", "it differentiates in x"),
    Refusal("plane", ("elementary",), "only for a set on the line", "hand proofs are about intervals"),
    Refusal("empty", PRESSURE, "the pressure is minus infinity", "there is no word to sum over"),
    Refusal("plane+parabolic", PRESSURE, "a pressure with cusps is proved only", "the stated maps do not contract"),
    Refusal("known-up-to", PRESSURE, "needs the whole alphabet", "the pressure depends on the unknown digits"),
    Refusal(
        "overlapping",
        ("two-sided", "derivative", "above", "false-below", "elementary-above", "pressure"),
        "overlap",
        "a lower bound needs the open set condition",
    ),
]

OF_USES = [
    Refusal(
        "parameter",
        (*EXPLAIN, *COQ, *GP, *SYMPY, "check derivative", "table derivatives", "table powers", "corollaries claim"),
        NO_PARAMETER,
        "these are written for constant bounds",
    ),
    Refusal("parameter", ("python Certificate", "python transfer", "python estimate"), NO_PARAMETER, "likewise"),
    Refusal("spectrum", ABOUT_ONE_SET, "about the Markov spectrum, not about one", "it has two sets, or none"),
    Refusal("spectrum", ("corollaries claim",), "that bound dimensions", "it has two sets, or none"),
    Refusal("-spectrum", ("corollaries claim",), "that bound dimensions", "a pressure is no dimension", PRESSURE),
    Refusal("-spectrum", ("spectrum plot",), "no certificate about the Markov spectrum", "it draws only d(T)"),
    Refusal("plane+-countable", ("check derivative",), "only by the method nodes", "it differentiates in x"),
    Refusal("plane", ("check derivative",), "only by the method nodes", "it differentiates in x", PRESSURE),
    Refusal(
        "plane",
        ("table derivatives", "table powers", *EXPLAIN, "python estimate"),
        "only for a set on the line",
        "these are written for maps in x",
    ),
    Refusal(
        "countable",
        ("python Certificate",),
        "has no test function",
        "it needs none",
        WITHOUT_FUNCTIONS,
    ),
    Refusal("empty", ("python Certificate",), "has no test function", "there is no state to give one to"),
    Refusal("empty+-plane", EXPLAIN, "at most countable", "there is no inequality"),
    Refusal("empty", ("python transfer",), "lies on a cycle", "the operator has no term"),
    # Hand proofs.
    Refusal("-plane", EXPLAIN, "it is about a pressure", "hand proofs are about dimensions", PRESSURE),
    Refusal("countable+-plane", EXPLAIN, "at most countable", "there is no inequality", WITHOUT_FUNCTIONS),
    Refusal("countable", EXPLAIN, "its lower bound is negative", "there is nothing to prove", ("elementary-above",)),
    Refusal("parabolic", EXPLAIN, "too fine for a hand proof", "the tail is too long", ("two-sided", "derivative")),
    Refusal("circle-map", EXPLAIN, "it is a circle map", "its set is an interval"),
    Refusal(
        "primes", EXPLAIN, "too fine for a hand proof", "an integral overstates the tail", ("two-sided", "derivative")
    ),
    # The script for sympy.
    Refusal("plane", SYMPY, "only for a set on the line", "the script is about intervals"),
    Refusal("expanding", SYMPY, "expanding maps", "the script does not check a Markov partition"),
    Refusal("nonlinear", SYMPY, "not Möbius", "the script uses the polynomials of Möbius maps"),
    Refusal("hulls", SYMPY, "only along admissible words", "the script checks each map on its whole interval"),
    Refusal("infinite+-known-up-to parabolic", SYMPY, "infinitely many branches", "the script sums no tail"),
    Refusal(
        "known-up-to",
        SYMPY,
        "infinitely many branches",
        "an upper bound sums over all unknown digits",
        ("two-sided", "derivative", "below", "false-above", "elementary-below"),
    ),
    # The script for GP.
    Refusal(
        "-digits+-forbidden+-one-digit+-empty+-blocks+-even+-primes+-known-up-to+-spectrum gaussian-empty",
        GP,
        "other than real continued fractions",
        "it knows only the maps 1/(a + x)",
    ),
    Refusal("even primes", GP, "infinitely many digits", "the script sums no tail"),
    Refusal(
        "known-up-to",
        GP,
        "infinitely many digits",
        "an upper bound sums over all unknown digits",
        ("two-sided", "derivative", "below", "false-above", "elementary-below"),
    ),
    # Coq.
    Refusal("-spectrum", COQ, "it is about the pressure", "the library defines only the dimension", PRESSURE),
    Refusal("plane", COQ, "lies in the plane", "the library is about the line"),
    Refusal("even primes known-up-to", COQ, "its alphabet is infinite or known only in part", "it sums no tail"),
    Refusal("family parabolic hecke", COQ, "infinitely many branches", "it sums no tail"),
    Refusal("expanding", COQ, "inverses of an expanding map", "the library does not check a Markov partition"),
    # Periodic points.
    Refusal("infinite expanding", ("python estimate",), "finitely many contractions of the line", "it lists words"),
    Refusal("parabolic", ("python estimate",), "a parabolic point", "the determinant does not converge"),
    Refusal("overlapping+-plane", ("python estimate",), "overlap", "it would estimate only the zero of the pressure"),
]
