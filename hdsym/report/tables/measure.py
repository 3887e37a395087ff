"""What the appendix says of a measure: its theorem, the lemma on chords, and how the stated bounds follow."""

from collections.abc import Sequence
from fractions import Fraction

from hdsym.checker.proof import Proof
from hdsym.model.certificate import CertificateData
from hdsym.model.geometric import Geometric
from hdsym.model.measure import Bounds, MeasureData, inequalities, state_measure_subject
from hdsym.model.numbers import round_down, round_up
from hdsym.report.document import Block, Paragraph, Table, display, math, sentences
from hdsym.report.figures import figure
from hdsym.report.system import Proved, ProvedBound
from hdsym.report.tables.functions import Style
from hdsym.report.tables.line import LineSection
from hdsym.report.theorem import BRIEF_PLACES, MarkedNotation, stated_theorem

_INEQUALITIES = "$L_(t_1) g < exp(eta_1)*g$ and $L_(t_2) w < exp(eta_2)*w$"
_SETTING = (
    "Let $X$ be the limit set of $C^(1+alpha)$ maps $T_j$ between compact intervals, along the paths of a finite graph "
    "of states, in which no $j$ leaves a state twice and at most one component is more than a cycle. Suppose that no "
    "$T_j'$ vanishes, that the $log |T_j'|$ are uniformly Hölder, and that the admissible compositions of some fixed "
    "length contract uniformly. For each state on a cycle, a test function $f$ is positive and continuous on closed "
    "intervals of positive length, which the maps of its component send into one another. Let $(L_t f)(x)$ be the sum "
    "of $p_j*|T_j'(x)|^t*f(T_j(x))$ over the maps that leave the state within its component, where $p_j$ is the "
    "probability of $T_j$, or $1$ if there are none. Let $t_1 < a < t_2$ and $eta_2 < 0$, and suppose that "
    f"{_INEQUALITIES} for test functions $g$ and $w$. In each case below,"
)
_FULL = (
    "For the measure of full dimension, let $L_a f > f$ on the whole of that one component, for an $f$ whose intervals "
    "have images with disjoint interiors under different maps. If $a >= 0$, then $a < dim_H mu < t_2$, and "
    "$h = chi*dim_H mu$."
)
_BLOCKS = (
    "For the concatenations of blocks of digits, with no forbidden word, several components may be more than a cycle, "
    "and $f$ may lie on any of them: one that no map leaves spells every admissible word, so its pressure is greatest."
)
_CONTINUOUS = (
    "If the images of the inverse branches of a map fill their intervals, take $a = 1$. Then the measure of full "
    "dimension is absolutely continuous, and $h = chi$."
)
_BERNOULLI = (
    "For a Bernoulli measure, with one state, take $a = 0$. Then $dim_H mu <= h/chi$, with equality if the intervals "
    "of $g$ have images with disjoint interiors under different maps."
)
_REASON = (
    "By the min-max lemma of Pollicott and Vytnova, the pressure $P$ of $L_t$ has $P(t_i) < eta_i$. Its zero $z$ has "
    "$a <= z < t_2$, and the variational principle gives $P(t) >= (z - t)*chi$ for every $t$. The dimension "
    "comes from the typical mass and length of the image of a long word."
)


class MeasureSection(LineSection):
    """Its `certificate` stands for the system, and has a lower bound just if the open set condition was proved."""

    def __init__(self, measure: MeasureData, proof: Proof, effort: int, style: Style) -> None:
        super().__init__(CertificateData("pressure", measure.description, measure.layout), proof, effort, style)
        is_separated = measure.lower or (measure.description.probabilities and measure.dimension.lower is not None)
        self.certificate = self.certificate._replace(lower=(measure.lower or measure.left) if is_separated else None)
        self.measure, self.parts = measure, []
        self.bounds = [
            ProvedBound(key, each, self.system, proof.margins[key]) for key, each in measure.bounds().items()
        ]

    def quantities(self, places: int | None = None) -> dict[str, Bounds]:
        """Rounded outward, if there are `places`."""
        return {
            name: Bounds(low and round_down(low, places), round_up(high, places)) if places else Bounds(low, high)
            for name, (low, high) in self.measure.quantities().items()
        }

    def theorem(self, symbol: str) -> list[Block]:
        subject = state_measure_subject(self.measure, MarkedNotation(self.style.brief))
        claims = display(*inequalities(self.quantities(BRIEF_PLACES * self.style.brief)))
        return stated_theorem(self.measure.description, symbol, f"{subject} Then {claims}")

    def summary(self, symbol: str, places: int) -> str:
        """The exponent alone, as a row has no room for more."""
        return math(inequalities(self.quantities(places))[0])

    def deduction(self) -> str:
        measure, stated = self.measure, self.measure.description.probabilities or ()
        laws = any(isinstance(each, Geometric) for each in (stated, *stated))
        return sentences(
            "Each term of $L_t$ has its probability as a factor." * bool(stated),
            "The $T_j$ take them in the order of their images." * (bool(stated) and measure.description.kind == "mod"),
            "So has each term of $sigma$, which then converges for every exponent." * laws,
            "The images of the inverse branches fill their intervals." * measure.is_absolutely_continuous,
            "By the tables each test function is positive, with",
            "$L_a f > f$," * bool(measure.lower),
            f"{_INEQUALITIES}. The lemma on chords gives the theorem.",
        )

    def steps(self, symbol: str, opening: Paragraph) -> tuple[list[Paragraph], list[Block]]:
        shared, own = super().steps(symbol, opening)
        names = {"lower": ("a", ""), "left": ("t_1", "eta_1 = "), "right": ("t_2", "eta_2 = ")}
        rows = [
            [key, math(f"{names[key][0]} = {each.t}"), math(names[key][1] + figure(each.pressure or Fraction(0)))]
            for key, each in self.measure.bounds().items()
        ]
        return shared, [*own, Table("chords", "The exact ends of the chords.", ["bound", "$t$", "$log lambda$"], rows)]

    def macro_values(self, symbol: str, places: int | None) -> dict[str, str]:
        quantities = self.quantities(places).items()
        return {
            f"{side} {symbol} {name}": end for name, own in quantities for side, end in own.to_json().items() if end
        }


def chord_lemma(proofs: Sequence[Proved]) -> list[Block]:
    """In no more generality than these measures need."""
    measures = [each.measure for each in proofs if isinstance(each, MeasureSection)]
    statement = sentences(
        f"{_SETTING} {display('-eta_2/(t_2 - a) < chi < eta_1/(a - t_1)')}",
        _FULL * any(each.lower for each in measures),
        _BLOCKS * any(each.description.kind == "blocks" and not each.description.forbid for each in measures),
        _CONTINUOUS * any(each.is_absolutely_continuous for each in measures),
        _BERNOULLI * any(each.description.probabilities for each in measures),
    )
    lemma: list[Block] = [Paragraph("chord lemma", statement, "Lemma"), Paragraph("chord proof", _REASON)]
    return lemma * bool(measures)
