"""Input as Julia, Mathematica, MATLAB, GP, Maple, Sage, Python and papers write it."""

import cmath
import json
import math
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy

import hdsym
from hdsym import InputError
from hdsym.checker.constants import rational_bounds, sign
from hdsym.cli.main import main
from hdsym.inputs.alphabets import index_sets
from hdsym.inputs.claims import read_claim
from hdsym.inputs.formulas import formula_text, point_text
from hdsym.inputs.manifests import read_manifest
from hdsym.inputs.sources import as_json_format, read_system
from hdsym.inputs.systems import describe
from hdsym.inputs.values import Remark
from hdsym.model.alphabet import parse_alphabet
from hdsym.model.description import KINDS
from hdsym.model.formula import number
from hdsym.model.grammar import parse_constant, parse_formula
from hdsym.model.kinds import read_description
from hdsym.model.parameter import read_parametric_system
from hdsym.model.plane.formulas import read_complex
from tests.inputs.reading import parse_system

pytestmark = pytest.mark.filterwarnings("ignore::hdsym.inputs.values.Remark")
UNIT = {"centre": 0, "radius": 1}
ROOT = Path(__file__).parents[2]


def stated(**keys):
    return describe(keys).to_json()


def near(formula):
    return float(rational_bounds(formula)[0])


def value(text):
    parts = read_complex(point_text(text), sign)
    return complex(near(parts.re), near(parts.im))


def holds(keys, dimension, digits=8):
    result = hdsym.prove(keys, digits=digits)
    return result.verdict == "proved" and result.lower - 1e-12 < dimension < result.upper + 1e-12


@pytest.mark.parametrize(
    "text",
    [
        *("x->x/3", "x -> x/3", "(t)->t/3", "x ↦ x/3", r"x \mapsto x/3", "x |--> x/3", "z → z/3", "f := y -> y/3"),
        *("@(x) x./3", "lambda t: t/3", "#/3 &", "#1/3&", "Function[u, u/3]", "f[x_] := x/3", "T_1(x) = x/3"),
        *(r"T: \theta \to \theta/3", "φ₂(θ) = θ/3", "(x, n) -> x/3"),
    ],
)
def test_a_function_with_its_variable(text):
    assert formula_text(text) == "x/3"
    assert stated(interval="0..1", maps=f"[{text}, x/4]")["maps"] == ["x/3", "x/4"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((text, math.log(2, 3)) for text in ("Log[3, 2]", "log[3](2)", "np.log(2)/math.log(3)")),
        *((text, 2 ** (1 / 3)) for text in ("Surd[2, 3]", "nthroot(2,3)", "sqrtn(2,3)", "CubeRoot[2]", "2.^(1//3)")),
        *(("6/Power[1 + 1, 1 + 2]", 0.75), ("1/Rational(1 + 1, 3)", 1.5), ("Sin[30 Degree] %pi", math.pi / 2)),
        *((text, 0.5j) for text in ("0.5im", "1//2*im", "I/2", "%i/2", "Complex[0, 1/2]", "[0, 0.5]", "{0, 1/2}")),
        *(("cis(pi/3)", cmath.exp(1j * math.pi / 3)), ("sqrt(-3)", 3**0.5 * 1j), (r"\sqrt{-1}", 1j)),
        *(("conj(sqrt(-4))", -2j), ("sqrt(conj(-4))", 2j), ("(1+2i)^* + 1", 2 - 2j), ("sqrt((1+i)(1-i))", 2**0.5)),
        *(("log(-2)", cmath.log(-2)), ("(-4)^(3/2)", -8j), (r"\sqrt[3]{8i}", 3**0.5 + 1j), ("sqrt(0i)", 0)),
        ("sqrt(1 + sqrt(-3))", cmath.sqrt(1 + 3**0.5 * 1j)),
    ],
)
def test_a_constant(text, expected):
    assert value(text) == pytest.approx(expected)


@pytest.mark.parametrize("w", [3 + 1j, 3 - 1j, -3 + 1j, -3 - 1j, 2j, -2j])
def test_functions_of_a_complex_number_take_the_principal_branch(w):
    for name in ("sqrt", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"):
        assert value(f"1/{name}{w + 0 if w.real else f'({w})'}^2") == pytest.approx(getattr(cmath, name)(w) ** -2)
        assert value(f"{name}({w})") == pytest.approx(getattr(cmath, name)(w))
    assert value(f"({w})^(-2/3)") == pytest.approx(w ** (-2 / 3))


@pytest.mark.parametrize(
    "text", ["0.5 z* - 0.4", "0.5z*+0.1", "(z+1)*-0.4", "z*/2", "1/(3 + z*)", "z*", "z* (0.3+0.2i)", "z'/2", "z∗ − 1"]
)
def test_a_star_may_be_the_conjugate(text):
    with pytest.raises(InputError, match=r"conj\(z\)"):
        describe({"disc": UNIT, "maps": [text]})


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"hecke": "log(8, 2)"}, "order of two arguments"),
        ({"hecke": "ArcTan[1, 2]"}, "order of two arguments"),
        ({"alphabet": "1, 2 + 1e9999i"}, "passes the limit"),
        ({"disc": [0, 1], "maps": ["z/3"]}, "ends of a diameter"),
        ({"hecke": "cot(" * 40 + "1" + ")" * 40}, "passes the limit"),
        ({"julia": "sqrt(" * 40 + "3+i" + ")" * 40}, "passes the limit"),
        ({"expanding": "x % 1 * 2"}, "where the modulus ends"),
        ({"expanding": "x + 0.1(3x mod 1)"}, "only a whole formula"),
        ({"hecke": "pow(2)"}, "two arguments"),
        ({"hecke": "9/1//3"}, "found '//'"),
        ({"julia": "z^2 + Im(1+i)"}, "only names"),
        ({"julia": "z^2 + i^i"}, r"'z\^2 \+ i\^i': an exponent must be real"),
        ({"julia": "z² + atan(2I)"}, r"'z² \+ atan\(2I\)': the argument of atan must be real"),
        ({"julia": "2z(1-z)", "within": "1e-9"}, "radius about c"),
        ({"maps": ["z²/3"]}, "'z²/3': z may occur only"),
        ({"maps": ["2z", "2z + 1"]}, "finds no disc"),
        ({"maps": ["z + 1", "-1/z"]}, "finds no disc"),
        ({"maps": ["z/3"], "interval": [0, 1]}, "belong to the plane"),
        ({"maps": ["t -> t/3 + x"], "interval": [0, 1]}, "cannot also hold x"),
        ({"maps": ["x/(2−2)"], "interval": [0, 1]}, r"'x/\(2−2\)': division by zero"),
        ({"maps": ["3x mod 1"], "interval": [0, 1]}, "under the key `expanding`"),
        ({"maps": ["x/n"], "interval": [0, 1], "n": "0..3"}, "for n = 0: division by zero"),
        ({"maps": ["x/n"], "interval": [0, 1], "n": "1 -1"}, "a range or two numbers"),
        ({"maps": ["x/n"], "interval": [0, 1], "n": "n <= 5"}, "where the numbers start"),
        ({"generators": ["[1 -2 3; 4 5]"]}, "found 3"),
        ({"generators": ["matrix(c(3, 1, 8, 3), 2)"]}, "expected a matrix"),
        ({"circles": ["(0, 1)", "(3, 4)"]}, "a centre and a radius"),
        ({"expanding": "2x mod 1 + 0.1"}, "where the modulus ends"),
        ({"expanding": "2x mod 1", "mod": 1}, "modulus already"),
        ({"expanding": "2x mod 0"}, "must be positive"),
        ({"expanding": "2x mod 1", "interval": [0, 2]}, "must have length 1"),
        ({"expanding": "1/x mod 1"}, "infinitely many branches"),
        ({"expanding": "2x + 0.1 + sin(2 pi x)/10 mod 1"}, "no closed form"),
        ({"expanding": "10^9 x/7 mod 1"}, "number of parts"),
    ],
)
def test_a_refusal_names_the_cause_and_quotes_what_was_written(keys, cause):
    with pytest.raises(InputError, match=cause):
        describe(keys)


@pytest.mark.parametrize(
    "matrix",
    [
        *("[3 -8; -1 3]", "[3,-8;-1,3]", "{{3, -8}, {-1, 3}}", "Mat([3,-8;-1,3])", "matrix(QQ, [[3,-8],[-1,3]])"),
        *("Matrix(2, 2, [3, -8, -1, 3])", "np.array([[3, -8],\n [-1, 3]])", "[[3 -8]\n [-1 3]]", "[ 3 -8]\n[-1  3]"),
        *(r"\begin{pmatrix} 3 & -8 \\ -1 & 3 \end{pmatrix}", "3 −8\n−1 3", "z -> (3z - 8)/(3 - z)", [3, -8, -1, 3]),
        *("Float64[3 -8; -1 3]", [[{"re": 3, "im": 0}, -8], [-1, 3]]),
        [[[3, 0], [-8, 0]], [[-1, 0], [3, 0]]],
    ],
)
def test_a_matrix(matrix):
    assert stated(generators=[matrix]) == {"generators": [[["3", "-8"], ["-1", "3"]]]}


def test_lists_as_text(tmp_path):
    assert stated(generators=["[1.5 + 1im 2; 1 - 2im -3im]"])["schottky"] == [[["1.5 + 1*i", "2"], ["1 - 2*i", "-3*i"]]]
    group = describe({"generators": [[[3, 8], [1, 3]], [[9, 80], [1, 9]]]})
    cells = ["[3 8; 1 3], [9 80; 1 9]", "[[3 8; 1 3], [9 80; 1 9]]", "{{{3,8},{1,3}},{{9,80},{1,9}}}"]
    (path := tmp_path / "groups.csv").write_text("generators\n" + "\n".join(f'"{cell}"' for cell in cells))
    assert [job.question.system for job in read_manifest(path).jobs] == [group] * 3
    assert parse_system(r'generators = ["\begin{bmatrix}3&8\\1&3\end{bmatrix}", "[9 80; 1 9]"]') == group
    for matrix in ("[1 1; 1 0]", "{{1,1},{1,0}}", "11;10"):
        assert stated(interval="{0, 1}", maps="{x/3, 1 - x/3}", matrix=matrix)["matrix"] == ["1 1", "1 0"]


def test_a_circle_by_a_complex_centre():
    circles = [["3i", 1], [[3, 0], 1], {"center": 0, "r": 1}]
    assert stated(circles=circles) == stated(circles="0 3 1; 3 0 1; 0 0 1")


@pytest.mark.parametrize("text", ["c = -1", "z^2 + c, c = -1", "z² + c where c=-1", "f(w) = w^2 - 1", "[-1,0]"])
def test_the_parameter_of_a_julia_set(text):
    assert stated(julia=text) == {"julia": "-1"}


def test_generators_with_their_inverses():
    a, b = [[1.5, 1.25], [1, 1.5]], [["1.5i", "-3.25"], [1, "1.5i"]]
    a = [[Fraction(entry) for entry in row] for row in a]
    with pytest.warns(Remark) as remarks:
        assert stated(generators=[a, "[-6 5; 4 -6]", b, a, "[1.5 -3.25i; i 1.5]"]) == stated(generators=[a, b])
    assert "generator 2 is the inverse of generator 1" in str(remarks[0].message) and len(remarks) == 3
    with pytest.warns(Remark, match="nearly the inverse"):
        assert len(stated(generators=[a, "[1.5 -1.25; -1 1.500000001]"])["generators"]) == 2
    assert len(stated(generators=[a, "[0 0; 0 0]"])["generators"]) == 2


@pytest.mark.parametrize(
    ("text", "a", "b", "d"),
    [("2.5z(1-z)", -2.5, 2.5, 0), ("1 - x²", -1, 0, 1), ("w -> (w + I)^2/3 + w", 1 / 3, 1 + 2j / 3, -1 / 3)],
)
def test_any_quadratic_is_conjugated(text, a, b, d):
    with pytest.warns(Remark, match="affinely conjugate"):
        c, z = value(stated(julia=text)["julia"]), 0.3 + 0.7j
    assert a * (a * z * z + b * z + d) + b / 2 == pytest.approx((a * z + b / 2) ** 2 + c)


@pytest.mark.parametrize(
    ("written", "members"),
    [
        *((text, range(0, 10, 2)) for text in ("0,2,4,6,8", "0:2:8", "Range[0, 8, 2]", "0,2,...,8", range(0, 10, 2))),
        *((text, range(-2, 3)) for text in ("-2..2", "−2, −1, …, 2", "-2:2", "|n| ≤ 2", np.arange(-2, 3), "0, ±1, ±2")),
        *((text, range(-999, 1000)) for text in ("Z", r"\mathbb{Z}", "integers")),
        *((">= 0", range(1000)), ("n < -3", range(-999, -3)), ("-5.. step 3", range(-5, 1000, 3)), (0, [0])),
        *(
            ("-400..0 step 4", range(-400, 1, 4)),
            ("-400..-3 step 3", range(-400, -2, 3)),
            ("-4,-3,...,0", range(-4, 1)),
        ),
        *((text, [*range(-999, -2), *range(3, 1000)]) for text in ("|n| >= 3", r"|n| \geq 3")),
    ],
)
def test_an_index_may_be_any_integer(written, members):
    sets = index_sets(written)
    found = [side * n for side in sets for n in (parse_alphabet(sets[side]).below(1000) if side else [0])]
    assert sorted(found) == list(members)


def test_a_family_from_zero_and_on_both_sides():
    assert holds({"interval": [0, 1], "maps": ["(x+n)/10"], "n": "0,2,4,6,8"}, math.log10(5))
    edge = {"from": "A", "to": "A", "map": "(x + n)/9", "n": "-2..4 step 2"}
    assert holds({"intervals": {"A": [-1, 1]}, "edges": [edge]}, math.log(4, 9))
    maps = stated(interval=["-1/2", "1/2"], maps="1/(x + n)", n="|n| >= 3")["maps"]
    assert maps == [{"map": "1/(x + (-n))", "n": "3.."}, {"map": "1/(x + n)", "n": "3.."}]
    with pytest.raises(InputError, match="neither forbid"):
        hdsym.prove({"interval": [0, 1], "maps": ["(x+n)/10"], "n": "0,2"}, forbid="11")


@pytest.mark.parametrize(
    "text",
    ["F mod 1", "(F) % 1", "F (mod 1)", "mod(F, 1)", "Mod[F, 1]", r"x \mapsto F \pmod{1}", "frac(F)", "F, mod 1"],
)
def test_a_circle_map(text):
    found = stated(expanding=text.replace("F", "2x + x(1-x)/2"))
    assert parse_formula(found.pop("expanding")) == parse_formula("2*x + x*(1-x)/2")
    assert found == {"interval": ["0", "1"], "mod": "1"}


def test_a_circle_of_another_length():
    assert stated(expanding="θ ↦ 2θ + sin(θ)/2 mod 2π")["interval"] == ["0", "2*pi"]
    assert stated(expanding="3x mod 1", interval=["-1/2", "1/2"])["mod"] == "1"


@pytest.mark.parametrize(
    ("text", "ends", "function"),
    [
        ("phi x", [0, 1], lambda x: (1 + 5**0.5) / 2 * x % 1),
        ("0.1 - 3x", [0, 1], lambda x: (0.1 - 3 * x) % 1),
        ("2x", ["-1/2", "1/2"], lambda x: (2 * x + 0.5) % 1 - 0.5),
        ("1/x", ["1/4", 1], lambda x: 1 / x % 1),
        ("8x(1-x)", [0, 1], lambda x: 8 * x * (1 - x) % 1),
        ("9x^2 - 7x", [0, 1], lambda x: (9 * x * x - 7 * x) % 1),
    ],
)
def test_other_maps_mod_1_are_cut_into_parts(text, ends, function):
    parts = stated(interval=ends, expanding=f"{text} mod 1")["expanding"]
    assert [str(end) for end in ends] == [parts[0]["on"][0].replace("(", ""), parts[-1]["on"][1]]
    assert [part["on"][1] for part in parts[:-1]] == [part["on"][0] for part in parts[1:]]
    for part in parts:
        low, high = (near(parse_constant(end)) for end in part["on"])
        for x in (low + (high - low) * share for share in (1e-6, 0.3, 1 - 1e-6)):
            assert near(parse_formula(part["map"]).at(number(Fraction(x)))) == pytest.approx(function(x), abs=1e-9)


@pytest.mark.parametrize("text", ["phi x mod 1", "2x/(2 - x) mod 1"])
def test_a_map_that_was_cut_is_proved(text):
    assert holds({"expanding": text}, 1, digits=4)


@pytest.mark.parametrize(
    "expanding",
    [
        [{"on": [0, "1/2"], "map": "x(1+2^0.5 x^0.5)"}, {"on": ["3/4", 1], "map": "4x-3"}],
        [{"on": [0, "1/2"], "map": "x(1+(2x)^0.1)"}, {"on": ["1/2", 1], "map": "2x-1"}],
        [{"on": [0, "1/4"], "map": "4x"}, {"on": ["1/2", 1], "map": "1 - (1-x)(1+sqrt(2-2x))"}],
        *("x + x^2 mod 1", "x + x^(3/2) mod 1", "x(1 + sqrt(x)) mod 1"),
    ],
)
def test_an_intermittent_map_is_called_parabolic(expanding):
    with pytest.raises(InputError, match="parabolic"):
        hdsym.prove({"interval": [0, 1], "expanding": expanding}, digits=4)


def test_so_is_a_contraction_with_such_a_point():
    with pytest.raises(InputError, match="parabolic"):
        hdsym.prove({"interval": [0, 1], "maps": ["x(1 - sqrt(x)/2)", "(x + 2)/3"]}, digits=4)


def test_a_disc_is_found():
    assert holds({"maps": ["(0.3+0.2i) z", "(0.3+0.2i) z + 1"]}, math.log(4) / -math.log(0.13), digits=4)
    touching = ["z/3", *(f"z/3 + 2 i^{k}/3" for k in range(4))]
    assert stated(maps=touching)["disc"] == {"centre": "0", "radius": "1"}
    assert stated(maps="(z + 2)^(-1), 1/(conj(z) + 1 + i)")["moebius"][0] == "(1/((z + 2)))"


def test_a_disc_is_found_for_maps_that_have_one():
    generator = random.Random(1)

    def point(radius):
        w = cmath.rect(radius * generator.random(), 7 * generator.random())
        return f"({w.real:.2f} + ({w.imag:.2f})i)"

    for _ in range(25):
        poles = [point(0.5) for _ in range(generator.randint(1, 4))]
        maps = [
            f"{point(0.5)} + (0.1 + {point(0.09)})cis({generator.randint(0, 6)})*2(z - {a})/(1 - conj{a} z)"
            for a in poles
        ]
        assert "disc" in stated(maps=maps)


def test_in_python():
    z = sympy.Symbol("z")
    assert hdsym.System(maps=[sympy.I * z / 3, z / 3 + 1]) == hdsym.System(maps=["i*z/3", "1 + z/3"])
    assert hdsym.System(julia=z * (1 - z) * 3) == hdsym.System(julia="-3/4")
    assert hdsym.System(expanding=sympy.Mod(3 * z, 1)) == hdsym.System(expanding="3x mod 1")
    root = hdsym.System(generators=[[[sympy.sqrt(3 + sympy.I), 1], [1, 2]]])._description.schottky[0][0][0]
    assert value(root) == pytest.approx(cmath.sqrt(3 + 1j))


def test_a_function_of_two_arguments_in_a_claim():
    assert str(read_claim("Log[3, 2]")) == "dim_H X = log(2)/log(3)"
    assert str(read_claim("[Log[3, 2], 0.7)")) == "log(2)/log(3) <= dim_H X < 0.7"


def test_a_circle_map_with_a_hand_written_bound():
    assert hdsym.check(hdsym.Certificate(as_json_format('expanding = "3x mod 1"\n[lower]\nt = 0.99\nf = 1')))


def test_the_command_tells_of_a_restatement(tmp_path, capsys):
    (path := tmp_path / "j.toml").write_text('julia = "10z(1-z)"')
    assert main(["prove", str(path), "--digits", "2"]) == 0
    out, err = capsys.readouterr()
    assert "c = -20" in out and "'10z(1-z)' is affinely conjugate to z^2 + c with c = -20" in err


@pytest.mark.parametrize(
    "keys",
    [
        {"alphabet": ["1+i", *["?"] * 100_000]},
        {"circles": ["?"] * 317},
        {"generators": ["?"] * 317},
        {"blocks": ["?"] * 100_001},
        {"maps": ["?"] * 100_001},
        {"intervals": {}, "edges": ["?"] * 100_001},
        {"expanding": [{}] * 1001},
    ],
    ids=lambda keys: [*keys][-1],
)
def test_a_list_is_counted_before_it_is_read(keys):
    with pytest.raises(InputError, match="passes the limit"):
        describe(keys)


def read_back(description):
    try:
        return parse_system(json.dumps(description.to_json()))
    except InputError:
        return None


def test_the_system_of_each_sample_is_read_back_as_itself():
    systems = [read_system(path) for path in ROOT.glob("tests/formats/v*/systems/*")]
    for path in (*ROOT.glob("tests/formats/v*/certificates/*.json"), *ROOT.glob("certs/**/*.json")):
        if path.stat().st_size < 300_000 and "system" in (data := json.loads(path.read_text(encoding="utf-8"))):
            systems.append(
                (read_parametric_system if "parameter" in data["system"] else read_description)(data["system"])
            )
    assert {system.kind for system in systems} == {*KINDS, "parameter"}
    for system in systems:
        if (again := read_back(system)) is None:
            assert system.kind == "gaussian" and system.forbid
        elif again != system:  # An alphabet has several spellings.
            assert again.forbid == system.forbid and again.digits.below(10**4) == system.digits.below(10**4)


@pytest.mark.parametrize(
    "keys",
    [
        {"alphabet": ["1", "1+i", "2", "3"], "forbid": ["2 2"]},
        {"alphabet": ["1", "2", "2+i"], "forbid": ["1 2"]},
        {"alphabet": [1, 2, 12], "forbid": [[12]]},
        {"alphabet": [1, 2, 3], "forbid": [[1], [2]]},
        {"blocks": [[1], [12]]},
        {"blocks": [[1, 12], [2]], "forbid": [[12]]},
        {"interval": [0, 1], "maps": [f"(x + {k})/13" for k in range(12)], "forbid": [[12]]},
    ],
    ids=str,
)
def test_a_system_that_could_be_misread_is_the_same_or_is_refused(keys):
    assert read_back(describe(keys)) in (describe(keys), None)
