"""Numbers, formulas, Möbius maps and groups, in exact rationals."""

import itertools
import operator
import random
from fractions import Fraction

import pytest

import hdsym
from hdsym.checker.constants import enclose, sign
from hdsym.model import numbers
from hdsym.model.alphabet import Progression
from hdsym.model.errors import InputError
from hdsym.model.formula import integer_root, number
from hdsym.model.grammar import parse_formula
from hdsym.model.kinds import read_description
from hdsym.model.layout import Layout, read_layout
from hdsym.model.moebius import as_moebius
from tests.builders import schottky
from tests.checker.oracles import holds, random_formula, real


def random_rational(generator):
    denominator = generator.choice([1, 3, 7]) * 2 ** generator.randint(0, 40) * 5 ** generator.randint(0, 40)
    return Fraction(generator.randint(-(10**9), 10**9), denominator) * generator.choice([1, 10**25])


def test_text_of_a_rational_is_exact():
    generator = random.Random(1)
    for _ in range(1000):
        value = random_rational(generator)
        for text in (numbers.rational_text(value), numbers.rational_text(value, scientific=True)):
            assert Fraction(text) == numbers.parse_rational(text) == value


def test_numbers_longer_than_python_converts():
    for value in (Fraction(10**9000 + 1, 3), Fraction(-(7**9000), 10**9000), Fraction(1, 5**9000)):
        assert numbers.parse_rational(numbers.rational_text(value, scientific=True)) == value
    assert numbers.integer_text(10**5000 + 12) == "1" + "0" * 4998 + "12"


def test_rounding_and_leading_places():
    generator = random.Random(2)
    for _ in range(500):
        value, places = random_rational(generator), generator.randint(-5, 30)
        down, up, unit = numbers.round_down(value, places), numbers.round_up(value, places), Fraction(10) ** -places
        assert value - unit < down <= value <= up < value + unit
        assert 1 <= abs(value) * Fraction(10) ** numbers.leading_place(value) < 10


def test_simplest_between_and_integer_roots():
    generator = random.Random(3)
    for _ in range(300):
        low, high = sorted(Fraction(generator.randint(-99, 99), generator.randint(1, 40)) for _ in range(2))
        simple = numbers.simplest_between(low, high)
        assert low <= simple <= high
        assert not any(-(-low * q // 1) <= high * q for q in range(1, simple.denominator))
        root, order = generator.randint(2, 10 ** generator.randint(1, 30)), generator.randint(2, 64)
        assert [integer_root(root**order + k, order) for k in (-1, 0, 1)] == [root - 1, root, root]


def test_progressions_meet_as_sets_do():
    generator = random.Random(4)
    for _ in range(500):
        parts = [
            Progression(generator.randint(1, 30), generator.randint(1, 12), generator.choice([None, 30, 99]))
            for _ in range(2)
        ]
        both = parts[0].meet(parts[1])
        assert set(both.below(400) if both else ()) == set(parts[0].below(400)) & set(parts[1].below(400))


def test_a_printed_formula_reads_back_with_its_value():
    generator = random.Random(5)
    for _ in range(300):
        text, function = random_formula(generator, 3)
        value = enclose(parse_formula(str(parse_formula(text))).at(number(2)))
        assert holds(value, function(real(2))), text


def random_arithmetic(generator, depth):
    if depth == 0 or generator.random() < 0.2:
        value = Fraction(generator.randint(-2, 3))
        return generator.choice([("x", lambda x: x), (f"({value})", lambda x: value)])
    (left, f), (right, g) = (random_arithmetic(generator, depth - 1) for _ in range(2))
    symbol = generator.choice("+-*/^")
    if symbol == "^":
        return f"({left}^-1)", lambda x: 1 / f(x)
    operation = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}[symbol]
    return f"({left} {symbol} {right})", lambda x: operation(f(x), g(x))


def test_a_recognised_matrix_is_the_formula_wherever_that_is_defined():
    generator, compared = random.Random(6), 0
    for _ in range(1500):
        text, function = random_arithmetic(generator, 3)
        try:
            matrix = as_moebius(parse_formula(text))
        except InputError:
            continue
        for x in map(Fraction, range(-3, 4) if matrix else ()):
            try:
                expected = function(x)
            except ZeroDivisionError:
                continue
            a, b, c, d = (entry.value for entry in matrix)
            assert (a * x + b) / (c * x + d) == expected, text
            compared += 1
    assert compared > 5000


def image(letters, x):
    for letter in letters:
        x = letter.formula.at(number(x)).value
    return x


def test_paths_of_a_reflection_system_are_products_of_reflections():
    circles = [(-2, -1), (-9, 9), (1, 4)]
    description = read_description({"circles": [[str(p), str(q)] for p, q in circles]})
    letters = {(int(e.source) - 1, int(e.target) - 1): e for e in description.ifs(Layout(), "", sign).branches}

    def reflect(index, x):
        centre, radius = Fraction(sum(circles[index]), 2), Fraction(circles[index][1] - circles[index][0], 2)
        return centre + radius**2 / (x - centre)

    for middle in itertools.product(range(3), repeat=3):
        path, x = (0, *middle, 2), Fraction(-3, 2)
        if all(i != j for i, j in itertools.pairwise(path)):
            expected = x
            for index in path[1:]:
                expected = reflect(index, expected)
            assert image([letters[step] for step in itertools.pairwise(path)], x) == expected


def test_moves_and_a_chart_lead_back_to_the_same_maps():
    def values(claim):
        description = read_description(claim["system"])
        letters = description.ifs(read_layout(claim["layout"], description.LAYOUT_KEYS), "", sign).branches
        return [(e.source, e.target, image([e], Fraction(1, 7))) for e in letters]

    moved = schottky([[["19", "-168"], ["6", "-53"]], [["9", "-80"], ["-1", "9"]]], moves=["2", "1 2"])
    charted = schottky([[["3", "4"], ["2", "3"]], [["9", "40"], ["2", "9"]]], chart=[["2", "0"], ["0", "1"]])
    assert values(moved) == values(charted) == values(schottky())
    assert len(values(moved)) == 12


@pytest.mark.parametrize(
    ("lower", "upper", "digits"),
    [
        ("0.5312", "0.5313", "0.5312"),
        ("0.5312", "0.53131", "0.531"),
        ("0.49999", "0.50001", ""),
        ("-0.1", "0.1", ""),
        ("-1.2346", "-1.2341", "-1.234"),
        ("9.99", "10.01", ""),
    ],
)
def test_certain_digits(lower, upper, digits):
    assert hdsym.Result(verdict="proved", lower=Fraction(lower), upper=Fraction(upper)).digits == digits


def test_certain_digits_begin_every_number_between_the_bounds():
    generator = random.Random(7)
    for _ in range(500):
        lower = Fraction(generator.randint(-2000, 2000), generator.choice([1000, 999]))
        width = Fraction(generator.randint(1, 20), 10 ** generator.randint(1, 6))
        digits = hdsym.Result(verdict="proved", lower=lower, upper=lower + width).digits
        for inside in (lower + width / 10**6, lower + width - width / 10**6):
            whole, rest = divmod(abs(inside) * 10**20 // 1, 10**20)
            assert f"{'-' * (inside < 0)}{whole}.{rest:020}".startswith(digits)


def test_a_small_number_gets_its_sign_without_algebra(monkeypatch):
    """Algebra spends its whole budget before it gives up, and long geodesics give many such numbers."""
    asked = []
    monkeypatch.setattr("hdsym.checker.constants._is_zero", lambda formula: asked.append(formula) or True)
    assert sign(parse_formula("exp(exp(-101)) - 1 + pi - 4*atan(1)")) == 1 and not asked
    assert sign(parse_formula("log(exp(101)) - 101")) == 0 and asked
