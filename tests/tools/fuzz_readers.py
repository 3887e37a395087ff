"""Feed mutated input to every reader. Anything but a result or a clean error is a finding.

python -m tests.tools.fuzz_readers --seconds 600 --seed 1
"""

import argparse
import json
import random
import re
import sys
import time
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import tomli_w

from hdsym import Certificate, InputError
from hdsym.checker.constants import sign
from hdsym.inputs.alphabets import alphabet_text
from hdsym.inputs.files import decode
from hdsym.inputs.formulas import formula_text
from hdsym.inputs.polynomials import coefficients_of
from hdsym.inputs.sources import as_json_format
from hdsym.inputs.systems import describe, with_forbidden
from hdsym.model.certificate import state_theorem
from hdsym.model.errors import NotProved
from hdsym.model.formula import number
from hdsym.model.grammar import parse_formula
from hdsym.model.shift import Shift
from tests.inputs.reading import parse_system

SLOW_SECONDS = 5
FORMULAS = [
    *("(x - sqrt(8 + x^2))/4", "2/3 - 11/20*x + x^2/3", "1 - exp(-x)/2", "-(1 - 2*x)^3/7 + 1.5e-3", "2^-3^2*x"),
    *("3x²(1−x)", r"\frac{\sqrt{19}-2}{3}", "0.53128 05062", "log 2/log 3", "4.8·10⁻³ e^{-x}", r"\sqrt[3]{x}", "40°"),
]
ALPHABETS = [
    "1, 3, 7..",
    r"\{1,2,\ldots,8\}",
    "2,4,6,...",
    "1 mod 8 ∪ n^2",
    "2^n, primes",
    "1 2 3",
    "3..99 step 4, odd",
]
WORDS = ["121,212", "1 11 2; 2 2", "[[1, 2], [11]]", "(1,2) (2,1)", "{12, 21}"]
HAND_WRITTEN = [
    'alphabet = "1 mod 8"\nforbid = [[1, 9]]\n[upper]\nt = "5/6"\nf = "1 - x/2"\n',
    'name = "é"\nalphabet = [1, 2]\nknown_up_to = 2\n[lower]\nt = 0.5\nf = [1, -0.4]\n[upper]\nt = 1\nf = "lower"\n',
    'interval = [0, 1]\nmaps = ["x/3", "(x + 2)/3"]\nmatrix = [[1, 1], [1, 0]]\n[lower]\nt = "1/3"\n'
    'domain = [0, 1]\n[lower.f]\n1 = "1"\n2 = { coefficients = [1, 0.1], centre = 0.5, radius = "1/2" }\n',
    'intervals = { A = [0, 1], B = [0, 1] }\nedges = [{ from = "A", to = "A", map = "x/3" }, '
    '{ from = "B", to = "A", map = "(x + 2)/3" }]\n[upper]\nt = 1\npressure = 0.1\nf = { A = 1, B = [2] }\n',
    'circles = [["-2 + √3", "2 - √3"], [1, 3], [-3, -1]]\n[upper]\nt = 1\nf = [{ domain = [0, 1], f = 1 }]\n',
    "generators = [[[2, 3], [1, 2]]]\nintervals = [[1, 3], [-3, -1]]\nchart = [[1, 0], [0, 1]]\n[upper]\nt = 1\nf = 1",
    '{"Hecke": 3, "upper": {"t": 0.9, "f": "1"}}',
    '{"angle": "pi/9", "lower": {"t": "0.1", "f": {"1": [1], "2": [1], "3": [1]}}}',
]
CERTIFICATES = [as_json_format(text) for text in HAND_WRITTEN]
TOML_FORMS = [tomli_w.dumps(json.loads(text)) for text in CERTIFICATES]
WORD_LISTS = ["1 2 5\n4\n1 5\n5 1 2\n", "3\n1 2 5\n2\n2\n2 1 3\n3 3 1 2\n4\n"]
SPLINTERS = [
    *"0129xen^*/+-.,;:=()[]{}\"'\\#@_ \n\t\r\x00\x1b²⁻√·×−…½π°∪∞٣①\u2009\u00a0\u202e\ufeff\ud800“”",
    *(
        "..",
        "...",
        " mod ",
        " step ",
        "1e9999",
        "9^9^9",
        "0",
        "-1",
        "1" * 120,
        "9" * 5000,
        "sqrt(",
        "log(0)",
        "tan(pi/2)",
    ),
    *("true", "null", "nan", "inf", "[]", "{}", "1979-05-27", "0x1F", '"""', r"\u0000", r"\ud800", r"\frac", "[" * 500),
]
VALUES = [None, True, 0, -1, 2, 1.5, "", "0", "1", "x", "@I", "1 1", "lower", "é", "9" * 200, [], {}, [[]], ["1"], [{}]]


def mutate_text(text, generator, corpus):
    for _ in range(generator.choice((1, 1, 1, 2, 2, 4))):
        tokens = re.findall(r"\w+|.", text, re.DOTALL) if generator.random() < 0.5 else list(text)
        start = generator.randint(0, len(tokens))
        end = start + generator.choice((0, 0, 1, 1, 1, 2, 8))
        donor = generator.choice(corpus)
        cut = generator.randrange(len(donor) + 1)
        middle = generator.choice(
            [
                "",
                generator.choice(SPLINTERS),
                generator.choice(SPLINTERS),
                str(generator.randint(0, 12)),
                donor[cut : cut + generator.randint(1, 20)],
                "".join(tokens[start:end]) * generator.choice((2, 2, 3, 150)),
            ]
        )
        text = ("".join(tokens[:start]) + middle + "".join(tokens[end:]))[:20_000]
    return text


def mutate_tree(value, generator):
    """One change somewhere in parsed JSON, so that the syntax stays valid."""
    if isinstance(value, dict | list) and value and generator.random() < 0.93:
        key = generator.choice(list(value) if isinstance(value, dict) else range(len(value)))
        if generator.random() < 0.1:
            del value[key]
        else:
            value[key] = mutate_tree(value[key], generator)
        return value
    if isinstance(value, str) and generator.random() < 0.6:
        return mutate_text(value, generator, FORMULAS + ALPHABETS)
    return json.loads(json.dumps(generator.choice(VALUES)))


def read_formula(text):
    """The lenient reader must agree with the strict one wherever both answer, and so must the polynomial reader."""
    strict = coefficients = None
    with suppress(InputError):
        strict = parse_formula(text)
    with suppress(InputError):
        coefficients = coefficients_of(text)
    rewritten = formula_text(text)
    formula = parse_formula(rewritten)
    assert strict is None or strict == formula
    assert formula_text(rewritten) == rewritten
    if coefficients and len(coefficients) < 200:
        point = Fraction(3, 7)
        assert formula.at(number(point)).value == sum(a * point**k for k, a in enumerate(coefficients))


def read_alphabet(text):
    canonical = alphabet_text(text)
    assert describe({"alphabet": text}).to_json() == {"alphabet": canonical}


def read_words(text):
    with_forbidden(describe({"alphabet": "1, 2, 11, 3^n"}), text)


def read_word_list(text):
    with suppress(InputError):
        parse_system(text, ".data")
        return
    parse_system(text, ".day")


def read_certificate(text):
    """As far as the checker's own work: the maps, the automaton, the states and the statement."""
    with suppress(InputError):
        parse_system(text)
    certificate = Certificate(as_json_format(text))
    data = certificate._data
    assert state_theorem(data).isprintable()
    assert Certificate(data.to_text()) == certificate
    for side, bound in data.bounds().items():
        shift = Shift(data.description.ifs(data.layout, side, sign))
        for function in bound.functions:
            for name in function.states:
                shift.state_named(name)
    assert Certificate(as_json_format(tomli_w.dumps(json.loads(str(certificate))))) == certificate


def read_bytes(data):
    read_certificate(decode(data))


def next_case(generator):
    kind = generator.randrange(10)
    if kind < 5:
        reader, corpus = [
            *[(read_formula, FORMULAS)] * 2,
            (read_alphabet, ALPHABETS),
            generator.choice([(read_words, WORDS), (read_word_list, WORD_LISTS)]),
            (read_certificate, HAND_WRITTEN + CERTIFICATES + TOML_FORMS),
        ][kind]
        return reader, mutate_text(generator.choice(corpus), generator, corpus)
    if kind < 9:
        import tomllib

        text = generator.choice(HAND_WRITTEN if kind < 7 else CERTIFICATES)
        tree = json.loads(text) if text.startswith("{") else tomllib.loads(text)
        return read_certificate, json.dumps(mutate_tree(tree, generator))
    encoding = generator.choice(("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"))
    data = bytearray(generator.choice(HAND_WRITTEN).encode(encoding, "replace"))
    start = generator.randrange(len(data))
    data[start : start + generator.choice((0, 1, 2, 999))] = generator.randbytes(generator.choice((0, 1, 2)))
    return read_bytes, bytes(data)


def fuzz(seed, keep_going):
    """Counts of accepted and refused inputs by reader, and the findings."""
    generator, counts, findings = random.Random(seed), Counter(), {}
    while keep_going(counts.total()):
        reader, case = next_case(generator)
        start, ending = time.process_time(), "accepted"
        try:
            reader(case)
        except NotProved as refusal:
            ending = "refused"
            if not (str(refusal).isprintable() and 0 < len(str(refusal)) < 2000):
                findings.setdefault(f"{reader.__name__}: unreadable message {ascii(str(refusal))[:60]}", case)
        except Exception as error:
            ending = "crashed"
            findings.setdefault(f"{reader.__name__}: {ascii(error)[:100]}", case)
        if time.process_time() - start > SLOW_SECONDS:
            findings[f"slow: {reader.__name__}, case {counts.total()}"] = case
        counts[reader.__name__, ending] += 1
    return counts, findings


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=600, help="processor time to spend")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts, findings = fuzz(options.seed, lambda _: time.process_time() < options.seconds)
    for (reader, ending), count in sorted(counts.items()):
        print(f"{reader}: {count:,} {ending}")
    for finding, case in findings.items():
        print(f"{finding}\n    {ascii(case)[:1500]}")
    print(f"{counts.total():,} inputs, {len(findings)} findings")
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())
