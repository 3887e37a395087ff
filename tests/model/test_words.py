"""The automaton against lists of words made by brute force."""

import itertools
import random

from hdsym.checker.constants import sign
from hdsym.model.kinds import read_description
from hdsym.model.layout import Layout
from hdsym.model.shift import Shift, strong_components


def random_graph(generator):
    """Edges as (source, target), forbidden words (outermost letter first), and groups of edges to merge."""
    names = "AB"[: generator.randint(1, 2)]
    edges = [tuple(generator.choices(names, k=2)) for _ in range(generator.randint(2, 4))]
    numbers = range(1, len(edges) + 1)
    words = [tuple(generator.choices(numbers, k=generator.randint(1, 4))) for _ in range(generator.randint(0, 5))]
    parallel = [n for n in numbers if edges[n - 1] == edges[0]]
    merge = [tuple(generator.sample(parallel, generator.randint(2, len(parallel))))] if len(parallel) > 1 else []
    return names, edges, words, merge if generator.random() < 0.6 else []


def automaton_of(names, edges, layout, **keys):
    system = {
        "intervals": {name: ["0", "1"] for name in names},
        "edges": [{"from": source, "to": target, "map": "x/2"} for source, target in edges],
    }
    return Shift(read_description(system | keys).ifs(layout, "upper", sign))


def spelt(shift, length):
    """The word of each path from an empty word, with the state that it reaches."""
    paths = [((), state) for state in shift.starts.values()]
    for _ in range(length):
        paths = [((j, *word), target) for word, state in paths for j, target in shift.transitions[state].items()]
    return paths


def test_paths_spell_each_allowed_word_of_letters_once():
    generator = random.Random(1)
    for _ in range(200):
        names, edges, words, merge = random_graph(generator)
        layout = Layout(by_letter=generator.random() < 0.3, merge=tuple(merge))
        shift = automaton_of(names, edges, layout, forbid=[" ".join(map(str, word)) for word in words])
        letter = {entry: group[0] for group in merge for entry in group}
        allowed = {
            tuple(letter.get(entry, entry) for entry in word)
            for word in itertools.product(range(1, len(edges) + 1), repeat=5)
            if all(edges[outer - 1][0] == edges[inner - 1][1] for outer, inner in itertools.pairwise(word))
            and not any(word[start : start + len(bad)] == bad for bad in words for start in range(5))
        }
        paths = spelt(shift, 5)
        assert sorted(word for word, _ in paths) == sorted(allowed), (edges, words, merge)
        for word, state in paths[:20]:
            assert shift.interval[state] == edges[word[0] - 1][1]
            assert shift.state_named(" ".join(map(str, word))) == state
        assert all(shift.state_named(shift.name(state)) == state for state in range(len(shift.interval)))


def test_a_row_of_the_matrix_is_the_outer_letter():
    shift = automaton_of("A", [("A", "A")] * 2, Layout(), matrix=["1 0", "1 1"])
    assert sorted(word for word, _ in spelt(shift, 2)) == [(1, 1), (2, 1), (2, 2)]


def test_components_against_the_transitive_closure():
    generator = random.Random(2)
    for _ in range(200):
        size = generator.randint(1, 9)
        successors = [generator.choices(range(size), k=generator.randint(0, 3)) for _ in range(size)]
        reach = [{vertex, *others} for vertex, others in enumerate(successors)]
        for middle, vertex in itertools.product(range(size), repeat=2):
            if middle in reach[vertex]:
                reach[vertex] |= reach[middle]
        expected = {tuple(sorted(w for w in reach[v] if v in reach[w])) for v in range(size)}
        assert sorted(tuple(sorted(part)) for part in strong_components(successors)) == sorted(expected)


def test_a_long_cycle_needs_no_recursion():
    assert len(strong_components([[(vertex + 1) % 20_000] for vertex in range(20_000)])) == 1
