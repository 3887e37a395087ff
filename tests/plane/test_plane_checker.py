"""The samples are proved, and the enclosures of the first checker hold."""

import json
import re
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
from flint import acb, arb, ctx

import hdsym
from hdsym.checker import plans
from hdsym.checker.balls import ball
from hdsym.checker.evaluation import Unbounded
from hdsym.checker.method import Inequality
from hdsym.checker.plane.maps import complex_ball
from hdsym.checker.plane.operator import DiscOperator
from hdsym.checker.plane.residual import residual_of
from hdsym.checker.plans import quick_length
from hdsym.checker.proof import establish
from hdsym.model.grammar import parse_constant

FOLDER = Path(__file__).parent


@pytest.mark.parametrize("path", sorted(FOLDER.glob("certificates/*.json")), ids=lambda path: path.stem)
def test_a_sample_is_proved_and_read_whole(path):
    assert hdsym.check(path)
    assert hdsym.Certificate.load(path)._data.to_json() == json.loads(path.read_text(encoding="utf-8"))


def test_the_example_of_the_specification_is_proved():
    page = (FOLDER.parents[1] / "docs" / "plane-certificate.md").read_text(encoding="utf-8")
    assert hdsym.check(hdsym.Certificate(re.search("(?s)```json\n(.*?)```", page)[1])).lower == Fraction("1.2")


def residuals(name, t):
    data = hdsym.Certificate.load(FOLDER / "certificates" / f"{name}.json")._data
    system = establish(data.description, data.layout, "upper")
    for local in DiscOperator(system.ifs, system.shift, data.lower.functions).local_operators(system.components[0])[:3]:
        yield local, residual_of(local, Inequality("lower", parse_constant(t)))


def value(piece, z):
    u = (z - complex(*piece.centre)) / piece.radius
    terms = [(n, k, complex(*c)) for n, row in enumerate(piece.coefficients) for k, c in enumerate(row)]
    return sum(abs(u) ** (2 * n) * (c * u**k).real * (2 if k else 1) for n, k, c in terms)


def test_the_residual_is_that_of_the_stated_maps():
    maps = [
        lambda z: (z.conjugate() + 2j) / (z.conjugate() + 4 + 1j),
        lambda z: (1j * z - 3) / (z + 5 - 1j),
        lambda z: (1 + 1j) * z.conjugate() / 7 + 0.5 - 0.5j,
    ]
    for local, residual in residuals("mixed", "1.3"):
        piece, u = local.piece.data, 0.6 - 0.7j
        z = complex(*piece.centre) + piece.radius * u
        terms = zip(maps, local.terms, strict=True)
        image = sum((abs(T(z + 1e-6) - T(z - 1e-6)) / 2e-6) ** 1.3 * value(to.data, T(z)) for T, (_, to) in terms)
        assert float(residual.at(acb(u))) == pytest.approx(image - value(piece, z), rel=1e-8)


@pytest.mark.parametrize("name", ["mixed", "julia", "julia-chart", "reflections"])
@pytest.mark.parametrize("t", ["-2", "0.7", "3"])
def test_the_error_of_interpolation_is_bounded_and_not_wildly(name, t):
    """Against an interpolant at many more nodes."""
    with ctx.workprec(200):
        for _, residual in residuals(name, t):
            count = quick_length(residual.own.size + 1)
            residual.sharpen(200)
            coarse, fine = residual.interpolant(count), residual.interpolant(40)
            pairs = [(m, n) for m in range(40) for n in range(40)]
            error = sum((abs(fine[m, n] - (coarse[m, n] if max(m, n) < count else 0)) for m, n in pairs), arb(0))
            choices = [residual.nodes_and_error(arb(2) ** -bits, count) for bits in range(-30, 90, 6)]
            bound = min(float(found) for nodes, found in choices if nodes == count)
            assert float(error) < bound < 1e6 * float(error)


def test_a_short_series_of_an_inverse_branch_holds_the_truth():
    """Of z² − 3 + 2i. So far out, most of each ball is the bound on what the series leaves out."""
    with ctx.workprec(77):  # No longer series is kept at this precision.
        for local, residual in residuals("julia", "1"):
            term, piece, target = residual.terms[0][0], local.piece.data, local.terms[0][1].data
            for k, length in product(range(8), (2, 5)):
                u = acb(0, k).exp() * 0.9 / term.q
                centre, r = complex_ball(piece.centre) + acb(3, -2), ball(piece.radius)
                ratio = (1 + r * u / centre).sqrt()
                root = term.branch.series.b[0] * ratio
                term.branch.lengthen(length)
                ((w, tau),) = term.values([u], arb(2))
                assert tau.contains((root - complex_ball(target.centre)) / ball(target.radius))
                assert w.contains(1 / (2 * abs(centre).sqrt() * ratio))


def test_the_bounds_on_an_inverse_branch_hold_with_two_terms():
    """Nine tenths of the way to the critical value the slope grows by √10, and opposite it falls by √1.9."""
    with ctx.workprec(78):  # No longer series is kept at this precision.
        for local, residual in residuals("julia", "1"):
            piece, term = local.piece.data, residual.terms[0][0]
            distance = abs(complex_ball(piece.centre) - acb(-3, 2))
            radius, slope = 0.9 * distance / ball(piece.radius), 1 / (2 * distance.sqrt())
            assert term.image(radius)[1] * term.scale > distance.sqrt() * (1 - 0.1**0.5)
            assert term.size(radius, arb(2), lambda _: arb(1)) > slope**2 * 10
            assert term.size(radius, arb(-2), lambda _: arb(1)) > slope**-2 * 1.9


def test_no_bound_on_an_inverse_branch_reaches_past_a_critical_value():
    for local, residual in residuals("julia", "1"):
        piece, (term, target) = local.piece.data, residual.terms[0]
        limit = abs(complex_ball(piece.centre) - acb(-3, 2)) / ball(piece.radius)
        assert term.size(limit * 0.99, arb(1), target.majorant).is_finite()
        with pytest.raises(Unbounded):
            term.size(limit * 1.001, arb(1), target.majorant)


def test_too_few_nodes_leave_a_true_certificate_undecided(monkeypatch):
    """The bound on the error enters the verdict."""
    monkeypatch.setattr(plans, "MOST_PLANE_NODES", 2)
    assert hdsym.check(FOLDER / "certificates" / "gaussian.json").verdict == "undecided"


def test_the_method_derivative_is_refused():
    with pytest.raises(hdsym.InputError, match="only by the method nodes"):
        hdsym.check(FOLDER / "certificates" / "gaussian.json", method="derivative")
