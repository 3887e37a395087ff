"""Which symbol is the variable, and which one comes back."""

import pytest
import sympy
from sympy import Lambda, Symbol

import hdsym
from hdsym import InputError
from hdsym.symbolic import derivative_polynomials, ratio_derivative, t, transfer, x

a, positive = Symbol("a"), Symbol("x", positive=True)


@pytest.mark.parametrize("own", [positive, Symbol("y")])
def test_results_are_in_the_callers_symbol(own):
    image = transfer([1, 3], 3 - own, 1)
    assert sympy.diff(image, own).subs(own, 1) == sympy.diff(transfer([1, 3], 3 - x, 1), x).subs(x, 1) != 0
    assert ratio_derivative([1, 3], 3 - own, 1).free_symbols == {own}
    for term in derivative_polynomials([1, 3], 3 - own, 1):
        assert all(part.free_symbols == {own} for part in (term.map, term.denominator, term.p, term.p_hat))


def test_a_system_keeps_its_symbol():
    keys = {"interval": [0, 1], "maps": [1 / (2 + positive), 1 / (3 + positive)]}
    assert hdsym.System(**keys).maps == keys["maps"]
    assert transfer(keys, 1, 1).free_symbols == transfer(hdsym.System(**keys), "3 - x", 1).free_symbols == {positive}


def test_a_lambda_is_applied():
    assert transfer([1, 3], Lambda(x, 3 - x)) == transfer([1, 3], 3 - x)
    assert transfer([1, 3], Lambda(a, 3 - a), 1) == transfer([1, 3], 3 - a, 1)
    assert transfer([1, 3], Lambda(t, 3 - t)) == transfer([1, 3], 3 - x)
    assert sympy.expand(transfer([1, 3], Lambda(x, 3 - t)) - (3 - t) * transfer([1, 3], 1)) == 0


def test_a_symbol_in_one_state_is_a_parameter_there():
    images = transfer([1, 3], {"1": 3 - x, "3": a}, 1)
    assert all(image.free_symbols == {x, a} for image in images.values())


def test_the_callers_t_is_the_exponent():
    own = Symbol("t", positive=True)
    assert transfer([1, 3], own - x).free_symbols == {own, x}


@pytest.mark.parametrize(
    "call",
    [
        lambda: transfer([1, 3], 3 - t),
        lambda: transfer([1, 3], 3 - a, a),
        lambda: transfer([1, 3], Lambda((x, a), x - a)),
        lambda: transfer([1, 3], Lambda(a, x - a)),
        lambda: transfer([1, 3], {"1": 3 - x, "3": 3 - positive}),
        lambda: transfer({"interval": [0, 1], "maps": [x / 3, (a + 2) / 3]}, 1),
        lambda: hdsym.System(interval=[0, 1], maps=[x / 3, (a + 2) / 3]),
        lambda: hdsym.System(interval=[0, 1], maps=["x/3", (a + 2) / 3]),
        lambda: hdsym.System(interval=[0, 1], maps=[x / 3, Lambda(x, (a + 2) / 3)]),
        lambda: hdsym.audit([7], sympy.Interval.open(0, 1)),
        lambda: hdsym.System(interval=[0, 1], maps=[1 / (x + Symbol("n") + 3), Symbol("n") / 3], n="1.."),
        lambda: hdsym.System(alphabet=sympy.Interval(1, 5)),
        lambda: hdsym.Certificate.by_hand(alphabet=[1, 2], upper={"t": 1, "f": 3 - t}),
        lambda: hdsym.Certificate.by_hand(interval=[0, 1], maps=[x / 3], upper={"t": 1, "f": 3 - a}),
    ],
)
def test_no_symbol_is_taken_for_another(call):
    with pytest.raises(InputError):
        call()


def test_maps_that_are_invariant_only_along_admissible_words():
    system = {"interval": [0, 1], "maps": ["x/phi^2", "(x + 2)/phi^2"], "forbid": ["22"]}
    assert len(transfer(system, 1, 1)) == 2
