"""What every kind of system offers. The kinds themselves are in hdsym.model.kinds."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, dataclass_transform

from hdsym.model.alphabet import Alphabet
from hdsym.model.errors import InputError
from hdsym.model.formula import Formula, Sign
from hdsym.model.geometric import Probabilities
from hdsym.model.ifs import IFS, LINE, Space
from hdsym.model.json_values import Reader, Readers, Word, written
from hdsym.model.layout import Layout
from hdsym.model.notation import Notation
from hdsym.model.pieces import piece_reader

# The key that defines each kind, and its class in hdsym.model.kinds, which is loaded on first use.
KINDS = {
    "alphabet": "continued_fractions.ContinuedFractions",
    "angle": "fuchsian.SymmetricCircles",
    "apollonian": "disc.ApollonianGasket",
    "blocks": "continued_fractions.Blocks",
    "circles": "fuchsian.HalfCircles",
    "disc": "disc.DiscMaps",
    "edges": "maps.GraphDirected",
    "expanding": "expanding.ExpandingMap",
    "gaussian": "gaussian.GaussianDigits",
    "generators": "fuchsian.SchottkyGroup",
    "hecke": "fuchsian.HeckeGroup",
    "julia": "julia.JuliaSet",
    "maps": "maps.IntervalMaps",
    "mod": "expanding.CircleMap",
    "reflections": "kleinian.PlaneReflections",
    "schottky": "kleinian.KleinianSchottky",
}


@dataclass_transform(frozen_default=True, kw_only_default=True)
class _Frozen:
    """Every subclass is a frozen dataclass."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)


class Description(_Frozen, ABC):
    """The `system` of a certificate. A subclass has a field for each of its KEYS, and keeps formulas as text."""

    KEYS: ClassVar[Readers]  # A key may be left out if its field has a default.
    LAYOUT_KEYS: ClassVar[Readers] = {}
    PRESSURE: ClassVar[str]  # What the pressure function belongs to. Here and below, mathematics is between dollars.
    DERIVATION: ClassVar[str] = ""
    IS_GROUP: ClassVar[bool] = False
    SPACE: ClassVar[Space] = LINE
    FIRST_VERSION: ClassVar[str] = "1"  # A certificate of an earlier version may not have this kind.
    IS_NEVER_COUNTABLE: ClassVar[str] = ""  # If so, what to call such a set.
    IN_DISC: ClassVar[bool] = False  # Whether the point x stands for the point of the unit circle at angle 2 atan(x).

    name: str | None = None  # It has no meaning, and is in no theorem.
    forbid: tuple[Word, ...] = ()
    known_up_to: int | None = None  # If it is set, the lower bound is checked on a smaller system than the upper.
    probabilities: Probabilities | None = None  # Of a Bernoulli measure. No kind has them among its KEYS.

    @abstractmethod
    def ifs(self, layout: Layout, side: str, sign: Sign) -> IFS:
        """The domains and branches that a bound on that side is about."""

    @abstractmethod
    def phrase(self, notation: Notation) -> str:
        """A noun phrase for the limit set, which no other set shares."""

    def pressure_phrase(self, notation: Notation) -> str:
        return notation.prose(self.PRESSURE)

    def first_version(self, layout: Layout) -> str:
        """The version of the format from which this system is allowed, with that layout."""
        return self.FIRST_VERSION

    def stated_maps(self, sign: Sign) -> list[Formula]:
        """The maps as the user knows them, unless `digits` gives them: of a group, its generators."""
        return []

    def piece_reader(self, rational: Reader[Fraction]) -> Reader[Any]:
        """For one piece of a test function."""
        return piece_reader(rational)

    def require_line(self, what: str) -> None:
        """For whatever has been built only for the line."""
        if self.SPACE != LINE:
            raise InputError(f"{what} only for a set on the line, and this set lies in the {self.SPACE.name}")

    def further_conclusion(self, notation: Notation) -> str:
        """What a proof shows besides its claim, as a sentence with a space before it."""
        return ""

    def element_into(self, layout: Layout, interval: int) -> str | None:
        """For the reports: the name in `derivation` of the one group element that maps into I_interval, if any."""
        return None

    def derivation(self, layout: Layout) -> str:
        """For the reports, and no verdict: how the set leads to the branches T_j on the intervals I or I_1, I_2, …."""
        return self.DERIVATION

    @property
    def digits(self) -> Alphabet | None:
        """The digits a, if the branches are the maps 1/(a + x)."""
        return None

    @property
    def symbols(self) -> Alphabet | None:
        """The symbols of which forbidden words are made, if the kind takes any."""
        return self.digits

    @property
    def index_sets(self) -> tuple[Alphabet, ...]:
        """For each branch family that a cutoff would make, the set over which its index runs."""
        return ()

    @property
    def restricts_words(self) -> bool:
        """Whether it is stated with a rule that may exclude words whose maps compose."""
        return any(getattr(self, key) for key in ("forbid", "matrix", "blocks") if key in self.KEYS)

    @property
    def kind(self) -> str:
        """The key that defines the system."""
        return next(key for key, path in KINDS.items() if path.endswith(f".{type(self).__name__}"))

    def to_json(self) -> dict[str, Any]:
        """No certificate is read that has probabilities in its system, so no other claim can pass over them."""
        return written(**{key: getattr(self, key) for key in ("name", *self.KEYS, "probabilities")})
