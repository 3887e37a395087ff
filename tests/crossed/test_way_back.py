"""From the functions of a certificate, in sympy or as printed, back to a proof."""

from functools import cache

import pytest

import hdsym
from hdsym.model.description import KINDS
from hdsym.symbolic import x
from tests.crossed.samples import KIND_SAMPLES, SAMPLES, Sample, on_unit_interval

PIECES = {
    "pieces": Sample(
        on_unit_interval("sqrt(x + 1/100)/3", "x/3 + 2/3", "x/9 + 1/2", forbid=["3 3"]), "0.71", accuracy=12
    ),
    "root": Sample(on_unit_interval("sqrt(x + 1/100)/3", "x/3 + 2/3"), "0.7", accuracy=12),
}
EVERY = SAMPLES | PIECES
NO_WAY_BACK = {"plane", "spectrum", "countable", "parameter"}  # The crossed test has their refusals.
ON_THE_LINE = [name for name, sample in EVERY.items() if not NO_WAY_BACK & {*sample.traits.split()}]
QUICK = {*(KIND_SAMPLES[kind] for kind in KINDS), "forbidden", "even", "family", "parabolic", "components", "root"}
FEW = {"forbidden", "graph", "components", "root"}
EACH, EACH_FEW_QUICK = (
    [pytest.param(name, marks=[] if name in quick else [pytest.mark.slow]) for name in ON_THE_LINE]
    for quick in (QUICK, FEW)
)


@cache
def first_proof(name):
    sample = EVERY[name]
    goal = {"below": sample.larger} if "overlapping" in sample.traits else {"digits": sample.accuracy}
    return hdsym.prove(sample.keys, **goal)


def assert_nearly_as_sharp(again, first, sides=("lower", "upper")):
    assert again.theorem.partition(" Then ")[0] == first.theorem.partition(" Then ")[0]
    allowance = (first.upper - (first.lower or first.upper)) / 2
    assert "lower" not in sides or first.lower is None or again.lower >= first.lower - allowance
    assert "upper" not in sides or again.upper <= first.upper + allowance


@pytest.mark.parametrize("name", EACH)
def test_the_functions_of_a_certificate_prove_bounds_nearly_as_sharp(name):
    first = first_proof(name)
    again = hdsym.prove(EVERY[name].keys, f=first.certificate.test_functions())
    if name == "cusp":  # A branch expands, so L_t f / f rises with t there and no f serves both bounds.
        assert_nearly_as_sharp(again, first, ["lower"])
        assert again.warning == "no upper bound was found for this f"
        again = hdsym.prove(EVERY[name].keys, f=first.certificate.test_functions("upper"))
    assert_nearly_as_sharp(again, first, ["upper"] if name == "cusp" else ["lower", "upper"])


@pytest.mark.parametrize("name", EACH_FEW_QUICK)
def test_by_hand_takes_what_test_functions_returns(name):
    first = first_proof(name)
    ends = {side: t for side in ("lower", "upper") if (t := getattr(first, side)) is not None}
    bounds = {side: {"t": t, "f": first.certificate.test_functions(side)} for side, t in ends.items()}
    again = hdsym.check(hdsym.Certificate.by_hand(EVERY[name].keys, **bounds))
    assert again and (again.lower, again.upper) == (first.lower, first.upper)


@pytest.mark.parametrize("name", EACH_FEW_QUICK)
def test_our_own_tables_are_read_back(name):
    first = first_proof(name)
    for format in ("csv", "latex"):
        printed = str(hdsym.table(first, format=format))
        assert_nearly_as_sharp(hdsym.prove(EVERY[name].keys, f=printed), first)


@pytest.mark.parametrize("flag", ["", "powers", "fractions", "derivatives"])
@pytest.mark.parametrize("digits", [3, 15, 50])
def test_each_shape_of_our_tables_gives_the_same_functions(digits, flag):
    first = hdsym.prove([1, 2], forbid="121,212", digits=digits)
    for format in ("csv", "latex"):
        printed = str(hdsym.table(first, format=format, **{flag: True} if flag else {}))
        again = hdsym.Certificate.by_hand(first, lower={"t": first.lower, "f": printed})
        assert again.domains() == first.certificate.domains()
        functions = first.certificate.test_functions()
        assert all(f.subs(x, 2) == functions[state].subs(x, 2) for state, f in again.test_functions().items())
    with pytest.raises(hdsym.InputError, match="need the paragraph"):
        hdsym.prove(first, f=printed[printed.index(r"\begin{longtable}") :])


@pytest.mark.parametrize("name", EACH_FEW_QUICK)
def test_domains_and_rounding(name):
    certificate = first_proof(name).certificate
    assert certificate.domains().keys() == certificate.test_functions().keys()
    assert hdsym.check(certificate.rounded(3**80)).theorem == first_proof(name).theorem


@pytest.mark.parametrize("name", PIECES)
def test_these_samples_have_pieces(name):
    assert max(map(len, first_proof(name).certificate.domains().values())) > 1


def test_the_plane_is_refused_by_name():
    keys = SAMPLES["disc"].keys
    certificate = hdsym.prove(keys, digits=1).certificate
    for work in (lambda: hdsym.prove(keys, f=1), certificate.domains, lambda: certificate.rounded(10)):
        with pytest.raises(hdsym.InputError, match="only for a set on the line"):
            work()


def test_a_countable_set_needs_no_function():
    assert hdsym.prove([3], f=1).upper == 0
