"""Newton's method is not trusted: whatever it returns must meet the hypotheses of the lemma that follows it."""

import pytest
from gmpy2 import mpq

from tests.forgeries.plane_julia import certificate
from tests.referee.names import referee


@pytest.fixture
def real(monkeypatch):
    """Exact series, while Newton's method stops at its first guess."""
    monkeypatch.setattr(referee, "is_negligible", lambda *_: True)
    with referee.precision(48 + referee.GUARD):
        yield lambda value: referee.Series.real(referee.Interval.of(mpq(value)))


def test_a_branch_point_inside_the_disc(real):
    """h + h^2 = v has one at v = -1/4."""
    with pytest.raises(referee.Stop, match="regular"):
        referee.solve_branch([real(0), real(1), real(1)], [real(1)])


def test_a_logarithm_of_a_series_that_vanishes(real):
    for g in (real(1) + real(2).shifted(1), real(1).widened(referee.Interval.of(2))):
        with pytest.raises(referee.Stop, match="regular"):
            referee.series_log(g)


def test_a_preimage_that_is_a_critical_point(examine, monkeypatch):
    monkeypatch.setattr(referee, "guess_zeros", lambda _, hints: hints)
    result = examine(certificate(preimages=["0", "1", "2"]))
    assert result["verdict"] == "undecided" and "regular on it" in result["reason"]
