"""Every case of the registry, through the first checker with each method, and through the referee.

docs/trust.md has the commands that remove each guard in turn, to see that a test notices.
"""

from fractions import Fraction

import pytest

import hdsym
from tests.forgeries.case import FILES, Expected
from tests.forgeries.registry import CASES, MODULES
from tests.guards.verdicts import examined, is_stray

ON_THE_LINE = [name for name in CASES if not name.startswith(("plane", "polygons", "parameter"))]
# The method `derivative` looks at fewer points. Everywhere else it must answer as the default method does.
BY_DERIVATIVE = {"corner_cases/function-negative-at-an-inner-node": Expected("failed", "not positive at x = 1/4")}
SLOW_FOR_THE_REFEREE = {
    "corner_cases/limit-overlapping-ranges",
}
FOR_THE_REFEREE = [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW_FOR_THE_REFEREE)) for name in CASES]


def assert_answer(case, expected, verdict, text, bounds):
    assert expected.admits(verdict, text), f"{verdict}: {text}"
    if verdict != "proved":
        assert bounds == (None, None)
    elif case.bounds:
        assert tuple(map(Fraction, bounds)) == tuple(map(Fraction, case.bounds)) and text.endswith(expected.says)


def assert_check(case, expected, folder, **options):
    try:
        result = hdsym.check(case.write(folder), **options)
    except hdsym.InputError as error:
        assert_answer(case, expected, "error", str(error), (None, None))
    else:
        assert (result.theorem is None) == (result.verdict != "proved")
        assert_answer(case, expected, result.verdict, result.reason or result.theorem, (result.lower, result.upper))


def assert_referee(case, fields):
    text = fields.get("reason") or fields["theorem"]
    assert not is_stray(text)
    assert_answer(case, case.referee, fields["verdict"], text, (fields.get("lower"), fields.get("upper")))


@pytest.mark.parametrize("name", CASES)
def test_check(name, tmp_path):
    assert_check(CASES[name], CASES[name].check, tmp_path)


@pytest.mark.parametrize("name", ON_THE_LINE)
def test_check_by_derivative(name, tmp_path):
    assert_check(CASES[name], BY_DERIVATIVE.get(name, CASES[name].check), tmp_path, method="derivative")


@pytest.mark.parametrize("name", FOR_THE_REFEREE)
def test_referee(name, tmp_path):
    assert_referee(CASES[name], examined(CASES[name].write(tmp_path)))


def test_no_case_is_lost():
    assert len(CASES) == sum(len(module.CASES) for module in MODULES), "two cases share a name"
    assert {path.stem for path in FILES.iterdir()} - {case.name for case in CASES.values()} == {"families"}
    assert CASES.keys() >= SLOW_FOR_THE_REFEREE
