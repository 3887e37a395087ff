import json

import pytest
import tomli_w

import hdsym
from hdsym import Certificate, InputError
from hdsym.inputs.sources import as_json_format
from tests.inputs.reading import parse_system
from tests.tools.fuzz_readers import HAND_WRITTEN

THIRDS = 'interval = [0, 1]\nmaps = ["x/3", "(x + 2)/3"]\n'
GRAPH = """intervals = { A = [0, 1], B = [0, 1] }
edges = [{ from = "A", to = "B", map = "x/2" }, { from = "B", to = "A", map = "x/3" }]
"""


def converted(text):
    return json.loads(as_json_format(text))


def verdict(text):
    return hdsym.check(Certificate(as_json_format(text))).verdict


def by_state(text):
    return {state: f["pieces"][0]["coefficients"] for f in converted(text)["upper"]["f"] for state in f["states"]}


def test_a_formula_and_its_coefficients_give_one_certificate():
    spellings = [
        '"0.9 - 2/5*x"',
        '"(9 − 4x)/10"',
        '[0.9, "-2/5"]',
        '["0.900 00", "−4·10⁻¹"]',
        "{coefficients = [0.9, -0.4]}",
    ]
    texts = {as_json_format(f'alphabet = "1..5"\n[Lower]\nT = "3 - √5"\nF = {f}') for f in spellings}
    assert [json.loads(text)["lower"] for text in texts] == [
        {"t": "3 - sqrt(5)", "f": [{"states": ["@I"], "pieces": [{"coefficients": ["0.9", "-0.4"]}]}]}
    ]


def test_one_polynomial_goes_to_every_state():
    assert by_state(f'{THIRDS}forbid = ["112"]\n[upper]\nt = 1\nf = 7') == {"@I": ["7"], "2": ["7"], "1 2": ["7"]}
    assert by_state(f"{GRAPH}[upper]\nt = 1\nf = 7") == {"@A": ["7"], "@B": ["7"]}


def test_a_table_by_letter_goes_to_the_states_that_start_with_it():
    text = 'alphabet = [3, 7]\nforbid = ["337"]\n[upper]\nt = 1\nf = { 3 = 30, 7 = 70 }'
    assert by_state(text) == {"3": ["30"], "3 7": ["30"], "7": ["70"]}
    assert converted(text)["layout"] == {"by_letter": True}


def test_a_graph_takes_a_table_by_interval_or_by_edge():
    assert by_state(f"{GRAPH}[upper]\nt = 1\nf = {{ A = 5, B = 6 }}") == {"@A": ["5"], "@B": ["6"]}
    assert by_state(f"{GRAPH}[upper]\nt = 1\nf = {{ 1 = 5, 2 = 6 }}") == {"1": ["5"], "2": ["6"]}


def test_a_table_by_map_goes_with_a_matrix():
    # Maps 1 and 2 form the golden-mean shift, of dimension 0.29899; map 3 lies on no cycle.
    system = 'interval = [0, 1]\nmaps = ["x/5", "(x + 2)/5", "(x + 4)/5"]\nmatrix = ["110", "100", "100"]\n'
    assert verdict(f"{system}[upper]\nt = 0.3\nf = {{ 1 = 1.618, 2 = 1 }}") == "proved"
    assert verdict(f"{system}[upper]\nt = 0.3\nf = {{ 1 = 1, 2 = 1.618 }}") == "failed"


def test_an_entry_overrides_the_placement_of_its_bound():
    text = f"{THIRDS}[upper]\nt = 1\ndomain = [0, 0.5]\ncenter = 0.25\nf = {{ 1 = [1], 2 = {{ f = [2], radius = 3 }} }}"
    first, second = (f["pieces"][0] for f in converted(text)["upper"]["f"])
    assert first == {"domain": ["0", "0.5"], "centre": "0.25", "radius": "1", "coefficients": ["1"]}
    assert second == first | {"radius": "3", "coefficients": ["2"]}


def test_repeated_maps_are_not_merged():
    text = 'interval = [0, 1]\nmaps = ["x/3", "x/3"]\n[lower]\nt = 0.5\nf = 1'
    assert "layout" not in converted(text)
    assert verdict(text) == "failed"


@pytest.mark.parametrize(
    ("system", "t"),
    [
        ('alphabet = "even"\nforbid = [[2, 100]]', "0.9"),
        ('alphabet = "3..10^30"', "0.9"),
        ("alphabet = [4, 8]\nknown_up_to = 100", "0.7"),
        ("hecke = 5", "0.8"),
    ],
)
def test_endless_and_long_systems_get_a_cutoff(system, t):
    text = f"{system}\n[upper]\nt = {t}\nf = 1"
    assert "cutoff" in converted(text)["layout"]
    assert verdict(text) == "proved"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("alphabet = [1, 2]", "claims nothing"),
        ("alphabet = [1, 2]\n[lowr]\nt = 0.5\nf = 1", "did you mean 'lower'"),
        ("alphabet = [1, 2]\n[lower]\nt = 0.5", "lacks the key 'f'"),
        ("alphabet = [1, 2]\n[lower]\nt = 0.5\nf = 1\ndomian = [0, 1]", "did you mean 'domain'"),
        ("alphabet = [1, 2]\n[lower]\nt = 0.5\nf = { 3 = 1 }", "'3' names no digit; those are 1, 2"),
        ("alphabet = [1, 2]\n[lower]\nt = 0.5\nf = []", "empty"),
        ('alphabet = [1, 2]\n[lower]\nt = 0.5\nf = [1, "x"]', "coefficient 2: 'x' must be a number"),
        ('alphabet = [1, 2]\n[lower]\nt = 0.5\ncentre = 0.5\nf = "1 - x"', "the point or the scaled variable"),
        ("alphabet = [1, 2]\n[lower]\nt = 0.5\nradius = 0\nf = 1", "radius: it must be positive"),
        ("alphabet = [1, 2]\n[lower]\nt = 0\nf = 1\npressure = 0\n[upper]\nt = 0\nf = 1", "both bounds or in neither"),
        ('alphabet = "odd"\n[upper]\nt = 1\nf = { 1 = 1 }', "one polynomial"),
        (f"{GRAPH}[upper]\nt = 1\nf = {{ a = 1 }}", "those are A, B"),
        ("generators = [[[2, 3], [1, 2]]]\n[upper]\nt = 1\nf = 1", "needs `intervals`"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        as_json_format(text)


@pytest.mark.parametrize("text", HAND_WRITTEN, ids=range(len(HAND_WRITTEN)))
def test_the_toml_form_loses_nothing(text):
    in_json = as_json_format(text)
    in_toml = tomli_w.dumps(json.loads(in_json))
    assert json.loads(as_json_format(in_toml)) == json.loads(in_json)  # TOML puts tables after other keys.
    assert parse_system(text) == parse_system(in_json) == parse_system(in_toml)
    with pytest.raises(InputError, match="has the key 'forbid'"):
        parse_system(in_toml + 'forbid = ["1 1"]')


def test_the_json_format_is_passed_on_unread():
    text = '{"claim": "a later one", "format": "hdsym-certificate", "cut short'
    assert as_json_format(text) is text
