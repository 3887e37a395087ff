"""If python-flint gets an operation wrong, there is no verdict."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from flint import acb, acb_mat, arb

import hdsym
from hdsym.checker import library_check
from hdsym.cli.main import main
from tests.builders import thirds
from tests.forgeries.plane import one_map

TABLES = (library_check._AT_A_THIRD, library_check._REAL_AT_A_THIRD)
FAULTS = {
    "loses its radius": lambda value: value.mid(),
    "is slightly off": lambda value: value + arb((1, -70)),
    "is not finite": lambda value: value * arb.nan(),
}


@pytest.fixture(autouse=True)
def fresh_trial():
    library_check.check_library.cache_clear()
    yield
    library_check.check_library.cache_clear()


def assert_refused(name):
    with pytest.raises(hdsym.InputError, match="python-flint") as refusal:
        hdsym.check(hdsym.Certificate(json.dumps(thirds())))
    assert repr(name) in str(refusal.value)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("name", [name for table in TABLES for name in table if name != "union"])
def test_each_broken_operation(name, fault, monkeypatch):
    table = next(table for table in TABLES if name in table)
    function, value = table[name]
    monkeypatch.setitem(table, name, (lambda x: FAULTS[fault](function(x)), value))
    assert_refused(name)


@pytest.mark.parametrize("name", library_check._AT_A_THIRD)
def test_each_operation_broken_only_on_complex_balls(name, monkeypatch):
    function, value = library_check._AT_A_THIRD[name]
    broken = (lambda x: function(x).mid() if isinstance(x, acb) else function(x), value)
    monkeypatch.setitem(library_check._AT_A_THIRD, name, broken)
    assert_refused(f"complex {name}")


@pytest.mark.parametrize(
    ("name", "method", "replacement"),
    [
        ("union", "union", lambda self, other: self),
        ("rounding outward", "lower", arb.mid),
        ("rounding outward", "upper", arb.mid),
        ("rounding outward", "abs_lower", arb.abs_upper),
        ("rounding outward", "abs_upper", arb.abs_lower),
        ("comparison", "__gt__", lambda self, other: self.mid() > other),
        ("comparison", "__le__", lambda self, other: self.mid() <= other),
    ],
)
def test_a_broken_method(name, method, replacement, monkeypatch):
    monkeypatch.setattr(library_check, "arb", type("arb", (arb,), {method: replacement}))
    assert_refused(name)


@pytest.mark.parametrize(("name", "answer"), [("is_prime", 1), ("moebius_mu", 1)])
def test_broken_number_theory(name, answer, monkeypatch):
    real = library_check.fmpz

    def fmpz(n):
        methods = {"is_prime": real(n).is_prime, "moebius_mu": real(n).moebius_mu}
        return SimpleNamespace(**methods | {name: lambda: answer})

    monkeypatch.setattr(library_check, "fmpz", fmpz)
    assert_refused(name)


def test_a_logarithm_that_is_finite_across_its_cut(monkeypatch):
    monkeypatch.setattr(library_check, "acb", type("acb", (acb,), {"log": lambda self, analytic=False: acb.log(self)}))
    assert_refused("log across its cut")


def test_the_plane_tries_complex_matrices(monkeypatch):
    library_check.check_complex_matrices.cache_clear()
    monkeypatch.setattr(library_check, "acb_mat", lambda *arguments: 2 * acb_mat(*arguments))
    with pytest.raises(hdsym.InputError, match="complex matrix product"):
        hdsym.check(hdsym.Certificate(json.dumps(one_map("z/2"))))


@pytest.mark.parametrize("n", [1, 2, 3, 30, 97, 384, 1021, 4096])
def test_the_transform_passes_its_trial(n):
    assert library_check.dft([arb(1)] * n)[0].contains(n)


@pytest.mark.parametrize("fault", [*FAULTS.values(), acb.conjugate])
def test_a_transform_that_is_wrong_in_one_entry_at_one_length(fault, monkeypatch):
    def dft(values):
        return [fault(z) if (len(values), k) == (4096, 1234) else z for k, z in enumerate(acb.dft(values))]

    library_check._transforms_a_ramp.cache_clear()
    monkeypatch.setattr(library_check, "acb", type("acb", (acb,), {"dft": staticmethod(dft)}))
    assert library_check.dft([arb(1)] * 64)[0].contains(64)
    with pytest.raises(hdsym.InputError, match="dft of length 4096"):
        library_check.dft([arb(1)] * 4096)


@pytest.mark.parametrize("words", [["prove", "1,2"], ["pressure", "1,2", "--at", "1"], ["spectrum", "3"]])
def test_every_command_exits_2(words, monkeypatch, capsys):
    monkeypatch.setitem(library_check._AT_A_THIRD, "/", (lambda x: x, library_check._AT_A_THIRD["/"][1]))
    assert main(words) == 2
    assert "python-flint" in capsys.readouterr().err


def test_the_checker_takes_no_transform_that_was_not_tried():
    checker = Path(library_check.__file__).parent
    assert [path.name for path in checker.rglob("*.py") if ".dft(" in path.read_text("utf-8")] == ["library_check.py"]
