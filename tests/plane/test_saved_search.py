"""`resume`: a search in the plane goes on after an interruption."""

import json

import pytest

import hdsym
from hdsym.search.plane.solver import DiscSolver

SYSTEM = {"alphabet": "3, 4+2i"}


def test_an_interrupted_search_repeats_no_step(tmp_path, monkeypatch):
    goals, correct = [], DiscSolver._correct

    def counted(solver, floats, solution, degree, goal):
        goals.append(goal)
        if len(goals) == 3:
            raise KeyboardInterrupt
        correct(solver, floats, solution, degree, goal)

    monkeypatch.setattr(DiscSolver, "_correct", counted)
    with pytest.raises(KeyboardInterrupt):
        hdsym.prove(SYSTEM, digits=36, resume=tmp_path / "search")
    resumed = hdsym.prove(SYSTEM, digits=36, resume=tmp_path / "search")
    assert resumed and goals[1] < goals[2] == goals[3]
    assert resumed.lower == hdsym.prove(SYSTEM, digits=36).lower


def test_the_step_of_another_system_is_kept_and_not_used(tmp_path):
    assert hdsym.prove(SYSTEM, digits=14, resume=tmp_path / "search")
    assert hdsym.prove({"alphabet": "3, 4+3i"}, digits=14, resume=tmp_path / "search")
    assert len(json.loads((tmp_path / "search").read_text())["steps"]) == 2


def test_a_julia_set_goes_on_from_its_last_step(tmp_path, monkeypatch):
    first = hdsym.prove({"julia": "z^2 - 9"}, digits=16, resume=tmp_path / "search")
    monkeypatch.setattr(DiscSolver, "_correct", lambda *_: pytest.fail("it took a step again"))
    again = hdsym.prove({"julia": "z^2 - 9"}, digits=16, resume=tmp_path / "search")
    assert first and again and again.lower == first.lower


@pytest.mark.parametrize("text", ["my notes", "[]", '{"format": "hdsym-certificate"}'])
def test_another_file_is_left_alone(tmp_path, text):
    (path := tmp_path / "notes").write_text(text)
    with pytest.raises(hdsym.InputError, match="not a search that hdsym has saved"):
        hdsym.prove(SYSTEM, digits=14, resume=path)
    assert path.read_text() == text


def test_the_line_refuses_it(tmp_path):
    with pytest.raises(hdsym.InputError, match="in the plane"):
        hdsym.prove("1,2", resume=tmp_path / "search")
