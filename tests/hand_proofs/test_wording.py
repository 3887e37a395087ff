"""Sentences that a literal reader could take for something false."""

import re
from fractions import Fraction

import mpmath

import hdsym
from hdsym import Certificate

UNIT = {"interval": [0, 1]}


def said(system, brief=False, **claim):
    return " ".join(hdsym.explain(hdsym.prove(system, elementary=True, **claim), brief=brief).split())


def test_a_family_that_is_not_in_lowest_terms_keeps_its_terms_in_the_estimates():
    def inequality(formula):
        system = UNIT | {"maps": [formula], "n": "100.."}
        text = hdsym.explain(hdsym.prove(system, f="9 - x + x^2", domain=(0, 1), above="0.6"))
        return " ".join(text[text.index("The test function") :].split())

    text = inequality("(x + 1)/((x + 1)*(n + x))")
    assert "Leibniz" in text and text == inequality("1/(n + x)")


def test_a_remark_sums_over_the_words_and_says_where_each_acts():
    text = said(UNIT | {"maps": ["x/(1 + 2*x)", "(2 - x)/(3 - 2*x)"]}, brief=True, below="0.9")
    assert "sum of |U'|^t*f(U) over the maps U" in text
    assert "T_2^(n-1) o T_2 from I_1 to I_2" in text and "T_1^(n-1) o T_1 from I_2 to I_1" in text


def test_a_block_that_is_listed_twice_does_not_shift_the_numbers():
    assert "the jth different block" in said({"blocks": ["11", "11", "22", "2112"]}, below="0.35")


def test_the_values_that_make_a_partition_markov_are_enclosed():
    text = said(UNIT | {"expanding": "5*x*(1 - x) + sin(x)*(1 - x)/100"}, below="0.7")
    found = re.findall(r"F\((\S+)\) in \[(\S+), (\S+)\]", text)
    assert found and not re.search(r"F\(\S+\) ~=", text)
    for x, low, high in ([float(Fraction(number)) for number in each] for each in found):
        assert low <= 5 * x * (1 - x) + mpmath.sin(x) * (1 - x) / 100 <= high and not low < 1 < high


def test_the_margins_of_an_own_function_come_with_their_domain():
    even = [2, 4, 6, 8, 10]
    for result in hdsym.prove(even, f="3 - x"), hdsym.prove(even, f="3 - x", below="0.526"):
        ((domain,),) = result.certificate.domains().values()
        ends = re.search(r"(?:hold|3 - x) on \[(\S+), (\S+)\]", str(result)).groups()
        assert list(map(Fraction, ends)) == [domain.start, domain.end] and "L_t counts" not in str(result)
    assert not hdsym.check(Certificate.by_hand(even, upper={"t": "0.526", "f": "3 - x"}))


def test_a_ratio_says_which_transitions_it_counts():
    bound = {"t": 0, "f": 1, "ratio": "1.5"}  # With all of them, the ratio is 2 at the empty word.
    text = str(hdsym.check(Certificate.by_hand({"alphabet": [1, 2], "forbid": ["12"]}, upper=bound)))
    assert "L_t f / f < 1.5" in text and "L_t counts only the transitions that lie on a cycle" in text


def test_the_lemma_pairs_each_bound_on_a_pressure_with_its_inequality():
    lower, upper = ({"t": "1/2", "f": "3 - x", "pressure": p} for p in ("0", "0.2"))
    text = hdsym.table(Certificate.by_hand([1, 2], lower=lower, upper=upper), format="csv")
    assert "P(t) > log lambda if L_t f > lambda*f, and P(t) < log lambda if L_t f < lambda*f" in text


def test_a_hecke_group_has_a_tail_on_each_side():
    text = hdsym.table(hdsym.prove({"hecke": 3}, digits=2), format="csv")
    assert "The maps with |n| < " in text and "two tails" in text


def test_in_the_plane_only_the_images_of_the_pieces_are_said_to_be_apart():
    result = hdsym.prove({"disc": {"centre": 0, "radius": 1}, "maps": ["z/(4 + z/9) + 1/5", "z/4 - 1/5"]}, digits=1)
    text = hdsym.table(result, format="csv")  # The images of the disc share its centre, and no polygon can serve.
    assert "different maps send these parts to sets with disjoint interiors" in text
