"""Test functions as papers print them. The numbers are those of certs/printed, set in tables of the paper's shape."""

import tomllib
from fractions import Fraction
from pathlib import Path

import pytest

import hdsym
from hdsym import Certificate, InputError
from hdsym.inputs.printed import PrintedFunctions

PRINTED = Path(__file__).parents[2] / "certs" / "printed"


def typed(name):
    return tomllib.loads((PRINTED / f"appendix-{name}.toml").read_text(encoding="utf-8"))


def tabular(columns, label="a^{j}_{{{k}}}"):
    """Zeros are left out, and a last row bounds each function below."""

    def cell(name, k, value):
        mantissa, _, exponent = value.partition("e")
        number = r"\phantom{-}" * (value[0] != "-") + mantissa + rf"\cdot10^{{{exponent}}}" * bool(exponent)
        return f"${label.format(j=name[2:].strip('{}') or 1, k=k)} $&$ {number} $"

    rows = [" & ".join(rf"\multicolumn{{2}}{{|c||}}{{ ${name}$ }}" for name in columns)]
    for k, values in enumerate(zip(*columns.values(), strict=True)):
        if set(values) != {"0"}:
            rows.append(" &\t".join(cell(name, k, value) for name, value in zip(columns, values, strict=True)))
    rows.append(" & ".join("$s_1$ & $0.1$" for _ in columns))
    return "\\begin{tabular}{ |c | l|| }\n\\hline % top\n" + " \\\\ \n \\hline\n".join(rows) + "\\\\\n\\end{tabular}\n"


def with_tables(name, printed, f, **system):
    keys, side = typed(name), name.rpartition("-")[2]
    bound = {"t": keys.pop(side)["t"], "printed": printed, "f": f}
    return Certificate.by_hand(**(system or keys), **{side: bound})


def part_one():
    sides = {"f": "upper", "g": "lower"}
    tables = {letter: typed(f"markov-lagrange-1-{side}")[side]["f"] for letter, side in sides.items()}
    return "".join(tabular({f"{letter}_{j}": row for j, row in table.items()}) for letter, table in tables.items())


@pytest.mark.parametrize("name", ["E5", "E4", "E1235", "nonlinear"])
def test_two_columns_give_the_certificates_that_were_typed(name):
    sides = {"f": "upper", "g": "lower"}
    printed = tabular({letter: typed(f"{name}-{side}")[side]["f"] for letter, side in sides.items()}, "a_{{{k}}}")
    for letter, side in sides.items():
        assert with_tables(f"{name}-{side}", printed, letter) == Certificate.load(
            PRINTED / f"appendix-{name}-{side}.toml"
        )


def test_functions_that_are_left_out_are_those_of_equivalent_states():
    name = "markov-lagrange-3-lower"
    printed = tabular({f"g_{j}": typed(name)["lower"]["f"][j] for j in "134789"})
    result = hdsym.check(with_tables(name, printed, "g"))
    assert result and result.margins == hdsym.check(PRINTED / f"appendix-{name}.toml").margins


def test_functions_are_assigned_by_name_and_mirrored():
    f = typed("schottky-lower")["lower"]["f"]
    printed = tabular({"g_{1}": f["2"]}, "b_{{{k}}}^{{{j}}}") + tabular({"g_0": f["1"]})
    mine = with_tables("schottky-lower", printed, {1: "g_0", 2: "g_1", 3: "g_1(-x)"})
    assert mine == Certificate.load(PRINTED / "appendix-schottky-lower.toml")


def test_functions_of_two_digit_words_give_a_theorem_about_continued_fractions():
    system = {"alphabet": [1, 2], "forbid": ["121", "212"]}
    # They fail on the printed domain, and hold near the limit set.
    assert hdsym.check(with_tables("markov-lagrange-1-lower", part_one(), "g", **system)).verdict == "failed"
    result = hdsym.prove(system, f=part_one())
    assert "continued fractions" in result.theorem
    assert Fraction("0.3640546") < result.lower < result.upper < Fraction("0.3640548")


def test_two_letters_need_a_choice_in_a_certificate():
    with pytest.raises(InputError, match="hold f and g; give them as `printed`"):
        Certificate.by_hand(alphabet=[1, 2], upper={"t": 1, "f": part_one()})


@pytest.mark.parametrize(
    "text",
    [
        "0.9\n-0.4\n0\n1e-3",
        "# f\n 0.9,\n\n −0.4,\n 0,\n 1/1000\n",
        "a0 0.9\na1 −0.4\na3 0.001",
        "a_3 = 0.001\na_0 = 0.9\na_1 = -0.4",
        "k\tf\n0\t0.9\n1\t-0.4\n3\t0.001",
        '# Exported\n"K" , "f"\n0.0,0.9\n1.0,-0.4\n3.0,0.001',
        "k,f\n0,0.9\n1,-0.4\n3,0.001",
        "f\n0.9\n-0.4\n0\n1·10^-3",
        r"\begin{array}{l} 0.9 \\ -0.4 \\ 0 \\ 0.00\,1 \end{array}",
    ],
)
def test_a_pasted_column(text):
    expected = Certificate.by_hand([1, 2], upper={"t": 1, "f": ["0.9", "-0.4", 0, "0.001"]})
    assert Certificate.by_hand([1, 2], upper={"t": 1, "f": text}) == expected


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("0 0.9\n1 -0.4", "needs headings"),
        ("0,9\n-0,4", "0,9"),
        ("0.9\n1-0.4", "is not one number"),
        ("0.9\n(0.4)", "with its sign"),
        ("k,f\n0,\n1,2", "no number"),
        ("k,f\n0.5,1\n1,2", "a_0.5"),
        ("table,row,column,value\ncoefficients,0,f,1", "'functions' are missing"),
        ("a_0 1\na_0 2", "degree 0 twice"),
        ("a_0 1\na_1", "a_1"),
        ("a_0 1\na_999999 1", "limit"),
        ("0.9\n-0.4\nand so on", "and so on"),
        (r"\begin{tabular}{c} 1 \\ 2", "no table of coefficients"),
        ("table,row,column,value\ncoefficients,0,f,1,5", "four cells"),
    ],
)
def test_what_is_not_understood_is_refused(text, says):
    with pytest.raises(InputError, match=says):
        hdsym.prove([1, 2], f=text)


@pytest.mark.parametrize(
    ("side", "ratio", "verdict"),
    [
        ("lower", "1.00042", "failed"),
        ("lower", "1.00041", "proved"),
        ("upper", "1.2", "proved"),
        ("upper", "1.001", "failed"),
    ],
)
def test_a_printed_margin(side, ratio, verdict):
    bound = {"t": "3 - sqrt(5)", "f": "9/10 - 2x/5", "ratio": ratio}
    certificate = Certificate.by_hand([1, 2, 3, 5], **{side: bound})
    result = hdsym.check(certificate)
    assert result.verdict == hdsym.check(certificate, referee=True).verdict == verdict
    assert (f"So L_t f / f {'>' if side == 'lower' else '<'} {ratio} there." in str(result)) == bool(result)


@pytest.mark.parametrize("keys", [{"ratio": "4/3"}, {"ratio": 0}, {"ratio": 1, "pressure": 0}])
def test_a_margin_that_is_refused(keys):
    with pytest.raises(InputError, match="ratio"):
        Certificate.by_hand([1, 2], lower={"t": 0, "f": 1, **keys})


@pytest.mark.parametrize("text", ["3 -\n x", "3 - 2(x\n/2)"])
def test_a_formula_of_several_lines_is_no_column(text):
    assert Certificate.by_hand([1, 2], upper={"t": 1, "f": text}) == Certificate.by_hand(
        [1, 2], upper={"t": 1, "f": "3 - x"}
    )


OUR_CSV = """table,row,column,value
caption,tails,,The tails.
tails,1,kappa,2
states,1,word,1
states,1,function,f1
states,2,word,2
states,2,function,f2
functions,f1,domain,"[0.5, 1]"
functions,f1,centre,0.75
functions,f1,radius,0.25
functions,f2,domain,"[0.3, 0.5]"
functions,f2,centre,0.4
functions,f2,radius,0.1
coefficients,0,f1,1
coefficients,0,f2,2
coefficients,1,f1,-0.1
"""


def test_our_csv_gives_each_state_its_function_and_domain():
    assert PrintedFunctions(OUR_CSV).by_letter()["f"] == {
        "1": [{"coefficients": [1, Fraction("-0.1")], "domain": "[0.5, 1]", "centre": "0.75", "radius": "0.25"}],
        "2": [{"coefficients": [2], "domain": "[0.3, 0.5]", "centre": "0.4", "radius": "0.1"}],
    }


@pytest.mark.parametrize(
    ("written", "changed", "says"),
    [
        ("f1,domain", "f1,Domain", "unknown column 'Domain'"),
        ("1,word", "1,word.", "unknown column 'word.'"),
        ("functions,f1,domain", "ｆunctions,f1,domain", "names no table"),
        ("coefficients,1", "Coefficients,1", "names no table"),
        ("functions,f1,domain", "text,f1,domain", "needs a domain"),
        ("functions,f1,radius,0.25", "", "a centre and a radius or neither"),
        ("coefficients,1,f1", "coefficients,1,F1", "'F1' lacks its domain"),
        ("coefficients,0,f2,2", "", "'f2' lacks its domain or its coefficients"),
        ("function,f2", "function,f2.", "has 'f2.' as its function"),
    ],
)
def test_no_record_of_our_csv_is_lost_in_silence(written, changed, says):
    with pytest.raises(InputError, match=says):
        PrintedFunctions(OUR_CSV.replace(written, changed))
