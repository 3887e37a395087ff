"""The referee's fixed-point series and forms against exact arithmetic, at few bits so that every error matters."""

import random
from itertools import zip_longest

import mpmath
import pytest
from gmpy2 import mpq, mpz

from tests.referee.names import referee

BITS = 12


@pytest.fixture(autouse=True)
def few_bits():
    with referee.precision(BITS + referee.GUARD), mpmath.workdps(80):
        yield


def values(series):
    return [mpmath.mpc(int(x), int(y)) / 2**BITS for x, y in zip(*series.coefficients(), strict=True)]


def times(f, g):
    return [sum(f[i] * g[k - i] for i in range(len(f)) if 0 <= k - i < len(g)) for k in range(len(f) + len(g) - 1)]


def assert_holds(series, truth):
    assert sum(map(abs, values(series))) * 2**BITS <= int(series.size)
    assert sum(abs(a - b) for a, b in zip_longest(values(series), truth, fillvalue=0)) * 2**BITS <= int(series.error)


def random_series(rng, size, error):
    """A series, and one that it holds only just. Where the signs agree, the bounds on a product are reached."""
    low, length = rng.choice([0, -size]), rng.randint(1, 9)
    re, im = ([mpz(rng.randint(low, size) * scale) for _ in range(length)] for scale in (1, low < 0))
    series = referee.Series.listed(re, im, mpz(error))
    truth = values(series)
    truth[0] += mpmath.mpf(error) / 2**BITS
    return series, truth


@pytest.mark.parametrize("seed", range(40))
def test_sums_and_products_hold_the_truth(seed):
    rng = random.Random(seed)
    (f, a), (g, b) = (random_series(rng, 2 ** rng.choice([3, 12, 30, 70]), rng.choice([0, 5000])) for _ in "fg")
    assert_holds(f * g, times(a, b))
    assert_holds((f - g.conj()).measured(), [x - mpmath.conj(y) for x, y in zip_longest(a, b, fillvalue=0)])
    both = zip_longest(times(a, b), [0, 0, *times(b, b)], fillvalue=0)
    assert_holds(f * g + g.shifted(2) * g, list(map(sum, both)))


@pytest.mark.parametrize("exponent", [mpq(-1), mpq(1, 2), mpq(-7, 5), mpq(-5)])
@pytest.mark.parametrize("q", [(mpq(-1, 2), 0), (mpq(1, 7), mpq(-1, 3)), (mpq(1, 10**5), 0)])
def test_a_binomial_series_holds_the_truth(q, exponent):
    series = referee.Series.of(referee.gaussian_box(q)).shifted(1).binomial(referee.Interval.of(exponent))
    z, e = mpmath.mpc(*map(number, q)), number(exponent)
    assert_holds(series, [mpmath.binomial(e, k) * z**k for k in range(120)])
    assert series.error < series.size / 8


def test_a_binomial_series_has_a_budget():
    with pytest.raises(referee.Stop, match="too near"):
        referee.Series.real(referee.Interval.of(mpq(199, 200))).shifted(1).binomial(referee.Interval.of(-1))


def number(value):
    return mpmath.mpf(int(value.numerator)) / int(value.denominator)


@pytest.mark.parametrize("seed", range(12))
def test_the_form_of_a_term_is_within_its_error_and_above_its_margin(seed):
    rng = random.Random(seed)
    rows = [[(mpq(rng.randint(-99, 99), 97), mpq(k and rng.randint(-99, 99), 97)) for k in range(n)] for n in (6, 2, 3)]
    rows[0][0] = mpq(3), mpq(0)
    piece = referee.DiscPiece((0, 0), mpq(1), {}, rows)
    (w, w_true), (tau, tau_true) = (random_series(rng, 2**10, rng.choice([0, 300])) for _ in "wt")
    form = referee.Form(referee.term_pairs(w, tau, referee.fixed_rows(piece, BITS)))
    for u in (mpmath.expj(angle) for angle in range(6)):
        weight, z = (mpmath.polyval(g[::-1], u) for g in (w_true, tau_true))
        terms = ((n, k, mpmath.mpc(*map(number, c))) for n, row in enumerate(rows) for k, c in enumerate(row))
        truth = abs(weight) ** 2 * sum((2 if k else 1) * c * z**k * abs(z) ** (2 * n) for n, k, c in terms).real / 3
        found = sum(
            mpmath.mpc(int(x), int(y)) * u**k * u.conjugate() ** n
            for n, row in enumerate(zip(form.re, form.im, strict=True))
            for k, (x, y) in enumerate(zip(*row, strict=True))
        ).real
        assert abs(found - truth * 4**BITS) <= int(form.error)
        assert found >= int(form.margin())


def test_a_term_is_joined_to_its_conjugate():
    """3 + Re(iu) + Re(conj(iu)) has the least value 1."""
    one, iu = referee.Series.real(1), referee.Series.listed([0, 0], [0, mpz(2**BITS)])
    form = referee.Form([(referee.Series.real(3), one), (iu, one), (one, iu)])
    assert form.margin() == 4**BITS - 1 and not form.is_refuted()
    assert referee.Form([(one, one), (iu, one), (one, iu)]).is_refuted()
