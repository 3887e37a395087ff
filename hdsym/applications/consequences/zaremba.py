"""Theorems of Zaremba type, on the denominators of the finite continued fractions with digits in an alphabet A.

Each is stated for a finite alphabet without forbidden words. Each conclusion passes to a larger alphabet, and an
infinite one with δ > t has a finite part with δ > t (Mauldin and Urbański), so infinite alphabets inherit them.
"""

from collections.abc import Iterator
from fractions import Fraction

from hdsym.applications.consequences.facts import Fact, Facts, at_most, continued_fractions, normal_form
from hdsym.applications.consequences.findings import CONDITIONAL, FOLLOWS, NOT_PASSED, NOT_SETTLED, PASSED, Corollary
from hdsym.applications.consequences.obstructions import local_obstruction
from hdsym.model.alphabet import Alphabet
from hdsym.model.errors import Undecided
from hdsym.model.grammar import parse_constant
from hdsym.model.numbers import integer_text, rational_text, round_down, round_up

_PLACES = 7
_HALF, _KAN_POWER, _ALMOST_LINEAR, _LINEAR = "1/2", "3 - sqrt(5)", "(sqrt(17) - 1)/4", "(sqrt(19) - 2)/3"
_DENSITY_ONE, _PRIMES = "5/6", "19/22"
# In rising order: what δ > threshold gives, and by which theorem. Exponents below 1 have statements of their own.
THRESHOLDS: dict[str, tuple[str, str] | None] = {
    _HALF: ("every prime divides a denominator", "Moshchevitin and Shkredov"),
    _KAN_POWER: None,
    _ALMOST_LINEAR: ("D(N) >> N^(1 - e) for every e > 0", "Kan, 2016"),
    _LINEAR: ("D(N) >> N", "Kan, 2016, Theorem 1.4"),
    _DENSITY_ONE: ("D(N)/N tends to 1", "Bourgain and Kontorovich; Huang"),
    _PRIMES: (
        "infinitely many primes q have a primitive root p for which p/q has no digit above 7",
        "Bourgain and Kontorovich; Huang",
    ),
}
_HUANG = "Huang's thesis, Theorem 1.3.11"
_HUANG_ALPHABETS = ("2.. step 2", "1.. step 8")


def derive(facts: Facts) -> Iterator[Corollary | str]:
    rivals = [facts.get(continued_fractions(text)) for text in _HUANG_ALPHABETS]
    bounded = [fact for fact in rivals if fact and fact.upper is not None]
    criterion = bounded if len(bounded) == len(rivals) else []
    for fact in facts.values():
        if fact.alphabet and not fact.description.forbid:
            yield from _about_alphabet(fact, fact.alphabet, criterion)
    if criterion:
        yield from _criterion(criterion)
    for text, rival in zip(_HUANG_ALPHABETS, rivals, strict=True):
        if any(rivals) and rival not in bounded:
            yield f"Huang's criterion needs an upper bound for the digits {text}: `hdsym prove '{text}'`."


def _about_alphabet(fact: Fact, alphabet: Alphabet, criterion: list[Fact]) -> list[Corollary]:
    known = fact.description.known_up_to
    digits = f"any alphabet whose digits up to {known} are {{{alphabet}}}" if known else f"the alphabet {{{alphabet}}}"
    subject = f"Let A be {digits}, dim its dimension, and D(N) the number of its denominators up to N."
    rows = [_threshold(fact, alphabet, threshold) for threshold in THRESHOLDS]
    rows += [*_exponents(fact), *([_against_criterion(fact, criterion)] if criterion else [])]
    if known or alphabet.largest() is None:
        finite = "; for a finite part of A, by Mauldin and Urbanski"
        rows = [row._replace(source=row.source and row.source + finite) for row in rows]
    rows.append(_obstructions(alphabet, is_partial=bool(known)))
    return [row._replace(subject=subject, files=(*fact.files, *row.files)) for row in rows]


def _threshold(fact: Fact, alphabet: Alphabet, threshold: str) -> Corollary:
    value, gain = parse_constant(threshold), THRESHOLDS[threshold]
    if fact.is_below(value):
        return Corollary("", threshold, NOT_PASSED, f"Not passed: dim < {threshold}.")
    if not fact.is_above(value):
        return Corollary("", threshold, NOT_SETTLED, f"Not settled by these bounds: whether dim > {threshold}.")
    # The theorem on primitive roots is about the digits 1 to 6 alone.
    largest = alphabet.largest()
    if gain is None or (threshold == _PRIMES and (largest is None or largest > 6 or fact.description.known_up_to)):
        return Corollary("", threshold, PASSED, f"Passed: dim > {threshold}.")
    return Corollary("", threshold, PASSED, f"Passed: dim > {threshold}, so {gain[0]}.", gain[1])


def _exponents(fact: Fact) -> list[Corollary]:
    """The best power of N below D(N), where no threshold gives N^(1 − ε).

    Each formula rises strictly with δ, and δ > lower, so the theorems' ε is absorbed.
    """
    low, passes_kan = fact.lower, fact.is_above(parse_constant(_KAN_POWER))
    if low is None or low <= 0 or fact.is_above(parse_constant(_ALMOST_LINEAR)):
        return []
    # Hensley counts ≫ N^(2δ) fractions, and each numerator is 1 or a denominator too.
    options = [(low, "Hensley's count of N^(2 dim) fractions gives the exponent dim")]
    if low > Fraction(1, 2):
        # Stated for δ < 5/6. From there on, D(N) ≫ N.
        source = "Bourgain and Kontorovich: any exponent below dim + (2 dim - 1)(1 - dim)/(5 - dim)"
        options.append((low + (2 * low - 1) * (1 - low) / (5 - low), source))
    if passes_kan and normal_form(fact.description) == continued_fractions("1, 2, 3, 5"):
        options.append((Fraction("0.85"), "Kan, 2019, Theorem 1.5 and Remark 1.3, for this alphabet"))
    best, source = max(options)
    best = round_down(best, _PLACES)
    rows = [Corollary("", "exponent", FOLLOWS, f"D(N) >> N^{rational_text(best)}.", source, lower=best)]
    if passes_kan and fact.is_below(parse_constant(_ALMOST_LINEAR)):
        power = round_down(low + (2 * low * low + 5 * low - 5) / (2 * low - 1), _PLACES)
        statement = (
            "If Kan's exponent is dim + (2 dim^2 + 5 dim - 5)/(2 dim - 1), less any e > 0, "
            f"then D(N) >> N^{rational_text(power)}."
        )
        source = "Kan, 2019. Pollicott and Vytnova print 1 for the first dim; this is a guess at the misprint"
        rows += [Corollary("", "Kan's exponent", CONDITIONAL, statement, source, lower=power)] * (power > best)
    return rows


def _obstructions(alphabet: Alphabet, is_partial: bool) -> Corollary:
    name, source = "local obstructions", "From the digits alone, by the lemma in docs/corollaries.md"
    try:
        obstruction = local_obstruction(alphabet)
    except Undecided as refusal:
        return Corollary("", name, NOT_SETTLED, f"Not settled: whether A has a local obstruction; {refusal}.")
    if obstruction is None:
        return Corollary("", name, PASSED, "No local obstruction: the denominators meet every residue class.", source)
    missed = f"no denominator is {obstruction.residue} modulo {integer_text(obstruction.modulus)}"
    if is_partial:
        statement = f"Not settled: whether A has a local obstruction; with the listed digits alone, {missed}."
        return Corollary("", name, NOT_SETTLED, statement, source)
    return Corollary("", name, NOT_PASSED, f"A local obstruction: {missed}.", source)


def _against_criterion(fact: Fact, rivals: list[Fact]) -> Corollary:
    """Huang: a finite alphabet whose dimension is above those of both rivals has no local obstruction."""
    name, files = "Huang's criterion", tuple(file for rival in rivals for file in rival.files)
    criterion = f"{name}, that dim is above the dimensions for the digits 2 mod 2 and 1 mod 8"
    if all(any(map(fact.is_above, rival.stated_upper)) for rival in rivals):
        return Corollary("", name, PASSED, f"Passed: {criterion}. So A has no local obstruction.", _HUANG, files)
    if fact in rivals or any(at_most(u, t) for rival in rivals for t in rival.stated_lower for u in fact.stated_upper):
        return Corollary("", name, NOT_PASSED, f"Not passed: {criterion}.", None, files)
    return Corollary("", name, NOT_SETTLED, f"Not settled by these bounds: {criterion}.", None, files)


def _criterion(rivals: list[Fact]) -> Iterator[Corollary]:
    subject, files = "Let A be any finite alphabet.", tuple(file for rival in rivals for file in rival.files)
    bound = round_up(max(rival.upper for rival in rivals if rival.upper is not None), _PLACES)
    statement = "If its dimension is above {}, it has no local obstruction"
    text = statement.format(rational_text(bound)) + "."
    yield Corollary(subject, "Huang's bound", FOLLOWS, text, _HUANG, files, upper=bound)
    if all(rival.is_below(parse_constant(_DENSITY_ONE)) for rival in rivals):
        conjecture = statement.format(_DENSITY_ONE) + ", as Huang conjectured."
        yield Corollary(subject, "Huang's conjecture", FOLLOWS, conjecture, _HUANG, files)
