"""Manifests, to jobs."""

import json

import pytest

import hdsym
from hdsym.applications.batch.folder import file_names
from hdsym.applications.batch.pool import ANSWERS
from hdsym.inputs.manifests import GOALS, read_manifest


@pytest.fixture
def jobs_of(tmp_path):
    def read(text):
        (tmp_path / "manifest.toml").write_text(text, encoding="utf-8")
        return read_manifest(tmp_path / "manifest.toml").jobs

    return read


def system(**keys):
    return hdsym.System(**keys)._description


def test_every_goal_has_an_answer():
    assert set(GOALS) == set(ANSWERS)


def test_a_list_of_systems(jobs_of, tmp_path):
    (tmp_path / "cantor.toml").write_text('interval = [0, 1]\nmaps = ["x/3", "(x + 2)/3"]')
    jobs = jobs_of('digits = 7\njob = ["1,2", [1, 4, 9], "cantor.toml", { hecke = 3 }, "1,2"]')
    assert [job.name for job in jobs] == ["1,2", "1,4,9", "cantor", "hecke", "1,2 (2)"]
    assert jobs[2].question == ("digits", system(interval=[0, 1], maps=["x/3", "(x + 2)/3"]), {"digits": 7})


def test_json_is_read_too(jobs_of):
    assert [job.name for job in jobs_of(json.dumps({"systems": ["1,2", {"alphabet": "odd"}]}))] == ["1,2", "1.. step 2"]


def test_a_job_takes_only_the_defaults_that_suit_it(jobs_of):
    jobs = jobs_of("""
        alphabet = "1..5"
        above = "5/6"
        elementary = true
        digits = 9
        timeout = 2.5
        job = [{ forbid = "55" }, { digits = 4, timeout = 9 }, { claim = 0.8360 }, { below = 1, hecke = 3 }]
    """)
    assert [job.question for job in jobs] == [
        ("above", system(alphabet="1..5", forbid="55"), {"above": "5/6", "elementary": True}),
        ("digits", system(alphabet="1..5"), {"digits": 4}),
        ("claim", system(alphabet="1..5"), {"claim": "0.8360", "digits": 9}),
        ("below", system(hecke=3), {"below": "1", "elementary": True}),
    ]
    assert [job.timeout for job in jobs] == [2.5, 9, 2.5, 2.5]


def test_subsets(jobs_of):
    assert [job.name for job in jobs_of('subsets = "1..3"')] == ["1", "2", "3", "1,2", "1,3", "2,3", "1..3"]
    assert len({job.question.system for job in jobs_of('subsets = "1..10"')}) == 1023
    assert len(jobs_of('subsets = "1..30"\nsizes = [2, 29]')) == 435 + 30


def test_a_subset_keeps_the_words_that_it_can_spell(jobs_of):
    jobs = jobs_of('subsets = [1, 2, 3]\nsizes = 2\nforbid = "12, 33"')
    expected = [([1, 2], "12"), ([1, 3], "33"), ([2, 3], "33")]
    assert [job.question.system for job in jobs] == [system(alphabet=a, forbid=words) for a, words in expected]


def test_parameters(jobs_of):
    jobs = jobs_of('for = { n = "3..4", t = ["1/2", 0.75] }\nalphabet = "1..{n}"\nabove = "{t}"')
    assert [job.name for job in jobs] == ["1..3 above 1/2", "1..3 above 0.75", "1..4 above 1/2", "1..4 above 0.75"]
    jobs = jobs_of('for = { w = "2.5..3 step 0.25" }\nhecke = "{w}"')
    assert [job.name for job in jobs] == ["hecke w=2.5", "hecke w=2.75", "hecke w=3"]
    jobs = jobs_of('for = [{ A = [1, 2], c = "0.53" }, { A = "odd", c = "< 1" }]\nalphabet = "{A}"\nclaim = "{c}"')
    assert [job.question.options["claim"] for job in jobs] == ["0.53", "< 1"]


def test_a_value_is_one_term_of_a_formula(jobs_of):
    (job,) = jobs_of("""
        for = { c = ["7/2"], n = [12] }
        interval = [0, 1]
        maps = ["x/{c}", '\\frac{n}{13} + x/{n}^2']
    """)
    assert job.question.system.maps == ("x/(7/2)", "12/13 + x/12^2")


def test_a_word_list_gives_its_accuracy_unless_the_job_does(jobs_of, tmp_path):
    (tmp_path / "words.data").write_text("1 2\n6\n1 2 1\n")
    first, second = jobs_of('job = ["words.data", { system = "words.data", digits = 3 }]')
    assert first.question.options == {"digits": 6}
    assert second.question.options == {"digits": 3}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digits = 5", "there is no system"),
        ("job = []", "at least one job"),
        ('jobs = 4\nalphabet = "1,2"', "--jobs"),
        ('jobs = ["1,2"]\njob = ["1,3"]', "one list"),
        ('job = ["1,2", { alphabet = "1,2", digit = 3 }]', "job 2 has the unknown key 'digit'; did you mean 'digits'"),
        ('job = [{ name = "a", alphabet = "0,1" }]', r"job 1 \('a'\): alphabet"),
        ('job = ["missing.toml"]', "missing.toml: no such file"),
        ('alphabet = "1,2"\nabove = 0.5\nbelow = 0.6', "both 'above' and 'below'"),
        ('job = [{ alphabet = "1,2", above = 0.5, digits = 5 }]', "'digits' does not go with 'above'"),
        ('alphabet = "1,2"\nabove = 0.5\ndigits = 5', "'digits' does not go with 'above'"),
        ('job = [{ alphabet = "1,2", elementary = true }]', "needs 'above' or 'below'"),
        ('alphabet = "1,2"\nelementary = true', "needs 'above' or 'below'"),
        ('alphabet = "1,2"\nabove = 0.5\nelementary = "yes"', "true or false"),
        ('alphabet = "1,2"\nclaim = "0,5"', "claim"),
        ('alphabet = "1,2"\ntimeout = -1', "seconds"),
        ('alphabet = "1,2"\ndigits = 1000000', "limit"),
        ('alphabet = "1,2"\nsizes = 2', "'sizes'"),
        ('alphabet = "1,2"\nsubsets = "1..3"', "give one of them"),
        ('forbid = "12"\njob = ["1,2", { hecke = 3 }]', "job 2: the key 'forbid' does not go with 'hecke'"),
        ('known_up_to = 9\njob = ["1,2"]', "'known_up_to' does not go with 'system'"),
        ('elementary = true\njob = ["1,2"]', "applies to none"),
        ('subsets = "odd"', "must be finite"),
        ('subsets = "1..40"', "number of jobs"),
        ('subsets = "1..4"\nsizes = 5', "no subset of 5"),
        ('subsets = "1..4"\nsizes = 0', "whole numbers from 1"),
        ('for = { n = "1..3" }\nalphabet = "1,2"', "'n' is not used"),
        ('for = { n = "0..3" }\nalphabet = "{n}, 5"', "n=0: alphabet"),
        ('for = { n = "3..1" }\nalphabet = "{n}"', "must rise"),
        ('for = { n = "0.1..0.5" }\nhecke = "{n}"', "needs its step"),
        ('for = { x = [3] }\nhecke = "{x}"', "cannot name a parameter"),
        ('for = { a = "1..2000", b = "1..2000" }\nalphabet = "{a}, {b}"', "number of jobs"),
        ('for = { n = "2..3" }\nalphabet = "1..{n}"\nname = "same"', "two jobs have the name"),
        ('alphabet = "1,2"\nname = "a\\u001b[2J"', "cannot be printed"),
        *((f'alphabet = "1,2"\nfolder = {json.dumps(name)}', "plain folder") for name in ("..", "/a", "a/../b", "C:")),
    ],
)
def test_faults_are_named(jobs_of, text, message):
    with pytest.raises(hdsym.InputError, match=message):
        jobs_of(text)


def test_any_names_give_distinct_plain_files(jobs_of):
    names = ["../up", "/root", "a/b", "a b", "A-B", "..", ".hidden", "-o", "NUL", "δ", "x" * 400, "x" * 401, "C:\\d"]
    files = file_names(jobs_of(json.dumps({"alphabet": "1,2", "job": [{"name": name} for name in names]})))
    assert len({file.lower() for file in files}) == len(names)
    assert all(file[0].isalnum() and len(file) < 150 and not set(file) & set("/\\: ") for file in files)
    assert "nul.json" not in map(str.lower, files)
