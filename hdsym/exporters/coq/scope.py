"""Which certificates the Coq library covers, and the set that each is about."""

from dataclasses import replace
from typing import NamedTuple

from hdsym.checker.constants import sign
from hdsym.checker.proof import establish
from hdsym.model.certificate import CertificateData
from hdsym.model.errors import InputError
from hdsym.model.ifs import IFS
from hdsym.model.json_values import Word
from hdsym.model.kinds.continued_fractions import Blocks, ContinuedFractions
from hdsym.model.kinds.maps import NumberedMaps
from hdsym.model.layout import Layout
from hdsym.model.limits import Limit

# Beyond these Coq would run for days.
BRANCHES = Limit("for Coq, the number of maps", 2_000)
WORDS = Limit("for Coq, the number of forbidden words and of zeros in the matrix", 5_000)
STATES = Limit("for Coq, the number of states", 2_000)
PIECES = Limit("for Coq, the number of pieces", 5_000)
DIGITS = Limit("for Coq, the number of digits to which a bound agrees with the dimension", 120)


class NotCovered(InputError):
    def __init__(self, reason: str) -> None:
        super().__init__(f"the export to Coq does not cover this certificate: {reason}")


class Subject(NamedTuple):
    """The set of the theorem: continued fractions with an alphabet or with blocks, or else the limit set of `ifs`."""

    ifs: IFS
    alphabet: tuple[int, ...] = ()
    blocks: tuple[Word, ...] = ()
    codes_group: bool = False
    along_words: bool = False  # The maps behave only along admissible words.
    respelt: tuple[tuple[int, int], ...] = ()  # Branches that have the formula of an equal one in place of their own.

    @property
    def places(self) -> dict[str, int]:
        """The number of each interval."""
        return {name: place for place, name in enumerate(self.ifs.intervals)}


def subject_of(certificate: CertificateData, effort: int) -> Subject:
    description = certificate.description
    if certificate.claim not in ("dimension", "countable"):
        raise NotCovered(f"it is about the {certificate.claim}, and the Coq library proves only bounds on a dimension")
    description.require_line("the export to Coq works")
    if isinstance(description, ContinuedFractions | Blocks):
        if description.known_up_to or description.digits.largest() is None:
            raise NotCovered("its alphabet is infinite or known only in part, and the Coq library needs a finite one")
        ifs = description.ifs(Layout(), "upper", sign)
        BRANCHES.enforce(len(ifs.branches))
        if isinstance(description, Blocks):
            return Subject(ifs, blocks=description.blocks)
        return Subject(ifs, alphabet=tuple(branch.symbol for branch in ifs.branches))
    system = establish(description, certificate.layout, "upper", effort)
    if system.ifs.forward:
        raise NotCovered("its branches are the inverses of an expanding map, and the Coq library needs their formulas")
    if system.ifs.families:
        raise NotCovered(
            "its proof has infinitely many branches, as for a family of maps, a parabolic point or a cusp, "
            "and the Coq library treats only finitely many contractions"
        )
    if not (isinstance(description, NumberedMaps) or description.IS_GROUP):
        raise NotCovered(f"the Coq library has no definition of a set that is given by {description.kind!r}")
    BRANCHES.enforce(len(system.ifs.branches))
    branches = {branch.symbol: branch for branch in system.ifs.branches}
    pairs = [(other, first) for first, *others in system.ifs.merge for other in others]
    respelt = tuple((other, first) for other, first in pairs if branches[other].formula != branches[first].formula)
    branches |= {other: replace(branches[first], symbol=other) for other, first in respelt}
    ifs = system.ifs._replace(branches=tuple(branches.values()))
    return Subject(ifs, codes_group=description.IS_GROUP, along_words=system.hulls is not None, respelt=respelt)
