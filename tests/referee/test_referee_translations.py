"""The referee's sums over translations, and its exact tests on families, against direct computation."""

import random
from itertools import product

import mpmath
import pytest
from gmpy2 import mpq, mpz
from mpmath import mpc, mpf

from tests.referee.names import referee

Cone, Complex, Map, Disc, of = referee.Cone, referee.Complex, referee.Map, referee.Disc, referee.Interval.of


@pytest.fixture(autouse=True)
def precise():
    with mpmath.workdps(40):
        yield


def exact(z):
    """A float is a rational, which both sides then share."""
    return Complex(referee.number(mpq(z.real)), referee.number(mpq(z.imag)))


def real(q):
    return mpf(int(q.numerator)) / int(q.denominator)


def table_of(start, steps, t, degree=12, bits=48, reach=None):
    with referee.precision(2 * bits + 3 * degree + 128):
        table = referee.Table(of(mpq(t)), degree, bits)
        table.reach = reach or table.reach
        table.add_cone(referee.box(exact(start)), [referee.box(exact(step)) for step in steps])
    return table


def assert_entry(table, p, q, truth, slack=0):
    found = mpc(*map(int, table.half[q][p - q]))
    assert abs(found - truth * 2**table.bits) <= table.error + slack * 2**table.bits and table.error < 2**18


def summand(w, t, p, q):
    return abs(w) ** (-2 * t) * w**-p * w.conjugate() ** -q


@pytest.mark.parametrize("reach", [1, 2, 5, 12])
def test_the_rule_for_a_cell(reach):
    weights, bound = referee.cell_rule(reach)
    nodes = range(1 - reach, reach + 1)
    for degree in range(2 * reach):
        assert sum(a * k**degree for a, k in zip(weights, nodes, strict=True)) == mpq(1, degree + 1)
    worst = sum(a * ((k - mpq(1, 2)) / (2 * reach)) ** (2 * reach) for a, k in zip(weights, nodes, strict=True))
    error = abs(worst - mpq(1, 4 * reach) ** (2 * reach) / (2 * reach + 1))
    assert bound / 20 < error < bound


@pytest.mark.parametrize(
    ("start", "step", "t"), [(1.25 + 0.5j, 0.5 + 0.125j, "13/10"), (-9 + 1.5j, 1, "51/100"), (40j, 2, "3"), (2, 7, "1")]
)
def test_a_row(start, step, t):
    table, t, x, y = table_of(start, [step], t), real(mpq(t)), mpc(start), mpc(step)
    for p, q in ((0, 0), (1, 0), (5, 2), (12, 0), (6, 6)):
        # Beyond the head, the two binomial series in x/(ny) leave Hurwitz's zeta.
        a, b = (
            [mpmath.binomial(-t - n, k) * z**k for k in range(16)] for n, z in ((p, x / y), (q, (x / y).conjugate()))
        )
        zetas = [mpmath.zeta(2 * t + p + q + k, 400) for k in range(31)]
        rest = summand(y, t, p, q) * mpmath.fsum(a[j] * b[k] * zetas[j + k] for j, k in product(range(16), repeat=2))
        assert_entry(table, p, q, rest + mpmath.fsum(summand(x + n * y, t, p, q) for n in range(400)))


@pytest.mark.parametrize("t", ["11/10", "37/20"])
def test_a_quarter_of_the_gaussian_integers(t):
    """The sum of |w|^-2t over them all is 4 zeta(t) L(t), for the character modulo 4."""
    s = real(mpq(t))
    assert_entry(table_of(2, [2, 2j], t, 4, 40), 0, 0, 4**-s * mpmath.zeta(s) * mpmath.dirichlet(s, [0, 1, 0, -1]))


def test_a_quadrant_with_very_unequal_steps():
    """By Poisson's formula a whole column is its integral, to within about exp(-2000 pi)."""
    t = mpf(11) / 10
    columns = mpmath.beta(0.5, t - 0.5) * 2 ** (1 - 2 * t) * mpmath.zeta(2 * t - 1) * 1024
    table = table_of(2, [2, 2**-9 * 1j], "11/10", 2, 60)
    truth = (columns / 2 + 4**-t * mpmath.zeta(2 * t)) / 2
    assert abs(int(table.half[0][0][0]) - truth * 2**60) <= table.error < 2**40


@pytest.mark.parametrize(("x", "h", "t"), [(1, 99, "51/100"), (2**-20, -3, "7/4"), (1, 5.5, "40"), (1, 4, "1")])
def test_the_integrals_along_a_ray(x, h, t):
    with referee.precision(100):
        found = referee.ray_integrals(of(mpq(x)), of(mpq(h)), of(mpq(t)), 4)[0]
    for p, box in enumerate(found):
        s, x, h = real(mpq(t)) + p, mpf(x), mpf(h)
        truth = abs(h) ** (1 - 2 * s) * mpmath.betainc(s - 0.5, 0.5, 0, h * h / (x * x + h * h)) / 2
        assert (
            truth * (1 - mpf(2) ** -70) < real(mpq(box.lo)) <= truth <= real(mpq(box.hi)) < truth * (1 + mpf(2) ** -70)
        )


@pytest.mark.parametrize("steps", [[2], [2, 2j]], ids=str)
def test_a_crude_rule_is_within_its_error(steps):
    table = table_of(2, steps, "3/2", 0, 60, reach=2)
    truth = (mpmath.zeta(1.5) * mpmath.dirichlet(1.5, [0, 1, 0, -1]) if steps[1:] else mpmath.zeta(3)) / 8
    assert 2**20 < abs(int(table.half[0][0][0]) - truth * 2**60) <= table.error < 2**58


@pytest.mark.parametrize("reach", [2, None])
def test_a_row_of_short_steps(reach):
    """Its cells begin at once, just beyond the unit circle."""
    table = table_of(1 + 2**-6, [2**-10], "3/4", 40, 48, reach)
    for p in (0, 1, 40):
        with mpmath.workdps(200):  # its zeta has only an absolute accuracy
            truth = mpmath.zeta(1.5 + p, 1040) * mpf(1024) ** (1.5 + p)
        assert abs(int(table.half[0][p][0]) - truth * 2**48) <= table.error < 2 ** (54 if reach else 20)


def test_the_entries_that_a_heavy_point_leaves_out_are_within_the_error():
    with referee.precision(256):
        table = referee.Table(of(1), 12, 8)
        table.add_line(referee.box(exact(3 + 4j)), referee.box(exact(1)), {0: of(2**24)})
    assert table.half[0][7] == (0, 0)
    assert_entry(table, 7, 0, 2**24 * summand(mpc(3, 4), 1, 7, 0))


@pytest.mark.parametrize(("e", "f"), [(1 + 0.25j, 0.5 + 0.75j), (6, 1j)], ids=["skew", "unequal"])
def test_a_quadrant_is_its_first_row_and_the_rest(e, f):
    start = 1.5 - 0.25j
    whole, row, rest = (
        table_of(z, steps, "6/5", 8, 36) for z, steps in ((start, [e, f]), (start, [f]), (start + e, [f, e]))
    )
    for p, q in ((0, 0), (1, 0), (1, 1), (2, 0), (5, 2)):
        truth = sum(mpc(*map(int, part.half[q][p - q])) for part in (row, rest)) / 2**36
        assert_entry(whole, p, q, truth, mpf(int(row.error + rest.error)) / 2**36)


def random_piece(rng, centre, radius, shape):
    """Its coefficients do not fall, so the terms of a high degree matter."""
    rows = [[(mpq(rng.randint(-99, 99), 7), mpq(rng.randint(-99, 99) * bool(k))) for k in range(n)] for n in shape]
    return referee.DiscPiece((mpq(centre.real), mpq(centre.imag)), mpq(radius), {}, rows)


def value_of(rows, u):
    terms = ((n, k, mpc(real(x), real(y))) for n, row in enumerate(rows) for k, (x, y) in enumerate(row))
    return mpmath.fsum((c * u**k).real * (2 if k else 1) * abs(u) ** (2 * n) for n, k, c in terms)


SUMS = {  # the limit, the matrix of B, whether it is anticonformal, the cones, the target's centre and radius, and t
    "digits": (0, (1, 0, 0, 1), False, [(1j, [1], (1, 2, 5)), (-2j, [1], (1,))], 0.5 - 0.125j, 0.75, "13/10"),
    "about-the-limit": (0.25j, (1 + 1j, 0.5, 0, 2), True, [(1.5, [1 + 0.5j], (0, 3))], 0.25j, 1, "1/50"),
    "not-affine": (1 - 1j, (0, 1, 1, 1 - 1j), False, [(1, [1j], (0, 1, -2))], 1.25 - 1j, 1, "7/10"),
    "neither": (-1, (2j, 1, 1, 2 + 1j), True, [(1.5, [1], ())], -0.75 + 0.125j, 0.5, "9"),
    "obtuse": (0, (1, 0, 0, 1), False, [(2, [2 + 2j, -3j], ())], 0.25, 0.5, "14"),
}


@pytest.mark.parametrize(
    ("name", "shape"), [*product(SUMS, [(7, 5, 3, 1)]), *product(list(SUMS)[:-1], [(1,), (2, 5, 1)])], ids=str
)
def test_a_sum_is_within_its_error(name, shape):
    limit, (a, b, c, d), anti, cones, centre, radius, t = SUMS[name]
    rng, bits = random.Random(name), 40
    piece, target = random_piece(rng, 0.5 + 0.125j, 0.375, (1,)), random_piece(rng, centre, radius, shape)
    family = referee.FamilyForm(exact(limit), Map(map(exact, (a, b, c, d)), anti))
    exact_cones = [Cone(exact(start), tuple(map(exact, steps)), listed) for start, steps, listed in cones]
    with referee.precision(bits + referee.GUARD):
        form = referee.Form(referee.summed_pairs(family, exact_cones, piece, target, mpq(t)))
    translations = [
        start + sum(k * step for k, step in zip(counts, steps, strict=True))
        for start, steps, listed in cones
        for counts in product(listed or range(24 // len(steps)), repeat=len(steps))
    ]
    for u in (mpc(0), mpc(-1), mpc(-3, -4) / 5, mpc(0, 1)):
        z = mpc(0.5 + 0.125j) + u * 0.375
        z = z.conjugate() if anti else z
        moved = [(a * z + b) / (c * z + d) + shift for shift in translations]
        slopes = [abs((a * d - b * c) / ((c * z + d) * w) ** 2) ** real(mpq(t)) for w in moved]
        truth = mpmath.fdot(slopes, [value_of(target.rows, (limit + 1 / w - centre) / radius) for w in moved])
        entries = ((n, k, mpc(int(x), int(form.im[n][k]))) for n, row in enumerate(form.re) for k, x in enumerate(row))
        found = mpmath.fsum(entry * u**k * u.conjugate() ** n for n, k, entry in entries if entry).real
        assert abs(found - truth / real(piece.unit) * 4**bits) <= form.error < 2 ** (bits + 22)


@pytest.mark.parametrize(("seed", "part"), [*product(range(4), ["truncation"]), (0, "table")])
def test_a_sum_with_a_crude_part_is_within_its_error(seed, part, monkeypatch):
    """Asked for few bits, that part has the only error that counts."""
    rng, method, few = random.Random(seed), getattr(referee.TranslatedSum, part), 4 if part == "truncation" else 28
    monkeypatch.setattr(referee.TranslatedSum, part, lambda self, *arguments: method(self, *arguments[:-1], few))
    target = random_piece(rng, 0.5, 0.625, (6, 4, 2))
    maps = referee.Translations(exact(0), exact(1), referee.number(mpq(1, 4)), [Cone(exact(1.5), (exact(1),), (0,))])
    with referee.precision(160):
        half, error = referee.TranslatedSum(maps, target, mpq(3, 2)).coefficients(lambda: of(1), 96)
    truth = value_of(target.rows, mpf(0.5) / 0.625) / real(target.unit)  # at v = -1
    assert 2**-40 < abs(value_of(half, mpf(-1)) / 2**96 - truth) <= real(mpq(error.hi)) < 0.25


def test_a_sum_refuses_what_breaks_its_hypotheses():
    one, target = exact(1), random_piece(random.Random(0), 0, 9, (1,))
    with referee.precision(128):
        with pytest.raises(referee.Stop, match="too near"):
            referee.TranslatedSum(referee.Translations(one, one, one.re, [Cone(one, (one,))]), target, mpq(1))
        with pytest.raises(referee.Stop, match="too near"):
            table_of(0.5, [1], "1")
        with pytest.raises(referee.Stop, match="too many terms"):
            table_of(-30_000 + 2j, [1], "1")
        for x, h in ((-3, 1), (-1, 99), (1, of(1).hull(of(99)))):
            with pytest.raises(referee.Stop, match="too slowly"):
                referee.ray_integrals(of(x), of(h), of(1), 2)


def polynomial_form(rows):
    with referee.precision(40 + referee.GUARD):
        piece = referee.DiscPiece((0, 0), mpq(1), {}, [[(mpq(x), mpq(y)) for x, y in row] for row in rows])
        return referee.Form(referee.own_pairs(piece, referee.Series.real(1)))


@pytest.mark.parametrize("direction", [1, 1j, (-3 + 4j) / 5, (-20 - 21j) / 29])
@pytest.mark.parametrize("lift", [-1e-4, 0.02])
def test_a_range_is_a_lower_bound(direction, lift):
    """|1 - conj(direction) u|^4 + lift has its least value, the lift, on the circle."""
    w = direction.conjugate()
    rows = [[1 + lift, -2 * w, w * w], [4, -2 * w], [1]]
    form = polynomial_form([[(complex(z).real, complex(z).imag) for z in row] for row in rows])
    least = referee.least_on_disc(form)
    assert form.margin() < 0 and (least is None if lift < 0 else 0 < least < lift / (1 + lift) * 2**80)


def test_a_range_counts_the_terms_of_a_high_degree():
    rows = [[(1, 0), (0.3, 0), *[(0, 0)] * 29, (0.3, 0)]]
    assert referee.least_on_disc(polynomial_form(rows)) is None


def test_cones_of_digits_meet_when_their_lists_do():
    rng, steps, answers = random.Random(5), [(1, 0), (2, 0), (0, 1), (0, -2), (0, 3), (1, 1), (2, -1), (2, 2)], set()
    for _ in range(300):
        cones = [((rng.randint(1, 5), rng.randint(-3, 3)), rng.sample(steps, rng.randint(1, 2))) for _ in range(2)]
        if any(len(pair) == 2 and not referee.cross(*pair) for _, pair in cones):
            continue
        one, other = (
            {
                complex(*z) + sum(k * complex(*e) for k, e in zip(ks, es, strict=True))
                for ks in product(range(24), repeat=len(es))
            }
            for z, es in cones
        )
        try:
            referee.check_distinct([[cone] for cone in cones], [])
        except referee.Stop:
            answers.add(True)
            assert one & other
        else:
            answers.add(False)
            assert not one & other
    assert answers == {True, False}


def test_rays_are_apart_when_their_first_members_are():
    rng, answers = random.Random(7), []

    def image(limit, centre, radius):
        scale = abs(centre) ** 2 - radius**2
        return limit + centre.conjugate() / scale, radius / scale

    while len(answers) < 120:
        rays = [
            (rng.choice([0, 0, 0, 0.25, 0.125j]), complex(rng.randint(-9, 9), rng.randint(-9, 9)) / 4 + 0.0625j)
            + (rng.choice([0.25, 0.375]), rng.choice([1, 1, 1.5, 2, -1, 1j, 1 + 1j]))
            for _ in range(2)
        ]
        if any(abs(start + k * step) <= radius for _, start, radius, step in rays for k in range(9)):
            continue
        one, other = ([image(limit, start + k * step, r) for k in (*range(40), 999)] for limit, start, r, step in rays)
        gap = min((abs(a - b) - r - s) / min(r, s) for (a, r), (b, s) in product(one, other))
        chains = [
            referee.Chain(exact(limit), Disc(exact(0), referee.number(mpq(r * r))), exact(start), exact(step))
            for limit, start, r, step in rays
        ]
        with referee.precision(128):
            answers.append(referee.chains_apart(*chains, False))
        assert answers[-1] == (gap > -1e-9), rays
    assert 20 < sum(answers) < 100


def test_a_shift_and_a_correlation_are_exact():
    rng = random.Random(3)

    def hermitian(degree):
        return [
            [(mpz(rng.randint(-99, 99)), mpz(rng.randint(-99, 99) * bool(d))) for d in range(n)]
            for n in range(degree + 1, 0, -2)
        ]

    def entry(half, m, k):
        return entry(half, k, m).conjugate() if m < k else complex(*map(int, half[k][m - k]))

    small, large, below = hermitian(4), hermitian(7), [(m, k) for m in range(5) for k in range(5 - m)]
    shifted, correlated = referee.shifted_by_one(small), referee.correlated(small, large, 3)
    for j, n in below:
        terms = (entry(small, m, k) * mpmath.binomial(m, j) * mpmath.binomial(k, n) for m, k in below)
        assert entry(shifted, j, n) == 2 * sum(terms)
        if j + n <= 3:
            assert entry(correlated, j, n) == 2 * sum(entry(small, m, k) * entry(large, m + j, k + n) for m, k in below)
