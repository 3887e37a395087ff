"""The maps, the states and the operator L_t, so that the appendix needs no other page."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from hdsym.checker.proof import CheckedSystem
from hdsym.model.certificate import CertificateData
from hdsym.model.ifs import IFS, Branch, BranchFamily
from hdsym.model.json_values import parse_word
from hdsym.model.layout import Layout
from hdsym.model.moebius import IDENTITY
from hdsym.report.tables.contents import Side
from hdsym.report.tables.document import (
    DASH,
    Block,
    Paragraph,
    Table,
    Text,
    formula,
    indexed,
    integer,
    interval,
    joined,
    say,
)
from hdsym.report.theorem import interval_name_latex, matrix_latex, word_latex


def _interval_name(certificate: CertificateData, name: str) -> Text:
    return Text(interval_name_latex(name), name) if certificate.description.edges else indexed("I", int(name))


def describe_maps(certificate: CertificateData, ifs: IFS) -> list[Block]:
    description = certificate.description
    if description.alphabet:
        text = say("The maps are $T_j(x) = 1/(j + x)$ on $[0, 1]$, one for each digit~$j$.")
        if description.known_up_to:
            text = say(
                "# A lower bound uses only the digits up to #, and an upper bound adds all larger integers.",
                text,
                integer(description.known_up_to),
            )
    elif description.hecke:
        text = say(
            r"The maps are $T_j(x) = -1/(x + jw)$ on $[-1, 1]$, one for each integer $j \ne 0$. "
            "Their limit set has the dimension of~$X$."
        )
    elif description.maps or description.edges:
        merged = [say("The maps # are equal, and count once.", _numbers(group)) for group in ifs.merge]
        return [Paragraph("maps", joined(merged))] if merged else []
    else:
        return _group_maps(certificate, ifs)
    return [Paragraph("maps", text)]


def _group_maps(certificate: CertificateData, ifs: IFS) -> list[Block]:
    is_schottky = bool(certificate.description.generators)
    outer = next((branch.target for branch in ifs.branches if branch.moebius == IDENTITY), None)

    def shown(branch: Branch) -> Text:
        if is_schottky or branch.target == outer:
            return formula(branch.formula)
        reflection = indexed("R", int(branch.target))
        if branch.source == outer:
            return say("#$($#$(x))$", reflection, indexed("R", int(branch.source)))
        return say("#$(x)$", reflection)

    text = _schottky_text(certificate.layout) if is_schottky else _reflection_text(certificate, outer)
    intervals = [[_interval_name(certificate, name), interval(ends)] for name, ends in ifs.intervals.items()]
    branches = [
        [integer(branch.symbol), *(_interval_name(certificate, end) for end in (branch.source, branch.target))]
        + [shown(branch)]
        for branch in ifs.branches
    ]
    return [
        Paragraph("maps", text),
        Table("intervals", say("The intervals."), [say("interval"), say("ends")], intervals),
        Table("maps", say("The maps."), [say("$j$"), say("from"), say("to"), say("$T_j(x)$")], branches),
    ]


def _reflection_text(certificate: CertificateData, outer: str | None) -> Text:
    text = say(
        "The reflection in the half-circle over $I_i = [p, q]$ acts on the real line by "
        "$R_i(x) = ((p + q)x - 2pq)/(2x - p - q)$. The maps $T_j$ between these intervals are tabulated."
    )
    if certificate.description.angle:
        return say(r"The point $\exp(i\theta)$ of the circle is sent to $x = \tan(\theta/2)$. #", text)
    if outer:
        i = int(outer)
        return say("# The outside of # is carried to its inside by #.", text, indexed("I", i), indexed("R", i))
    return text


def _schottky_text(layout: Layout) -> Text:
    sentences = [say(r"Call the generators $\gamma_i$.")]
    if layout.moves:
        moves = []
        for i, *j in layout.moves:
            old = indexed(r"\gamma", i)
            moves.append(say("# by ##", old, old, indexed(r"\gamma", *j)) if j else say("# by its inverse", old))
        sentences.append(say("Replace, in turn, #; this keeps the group.", joined(moves, ", ")))
    if layout.chart:
        rows = ", ".join(f"[{left}, {right}]" for left, right in layout.chart)
        chart = Text(f"${matrix_latex(layout.chart)}$", f"[{rows}]")
        sentences.append(say(r"Replace each $\gamma_i$ by $C \gamma_i C^{-1}$, where $C$ is #.", chart))
    sentences.append(
        say(
            r"The maps into the ping-pong intervals $I_{2i-1}$ and $I_{2i}$ are $\gamma_i$ and its inverse; "
            "all these maps $T_j$ are tabulated."
        )
    )
    return joined(sentences)


def has_states(system: CheckedSystem) -> bool:
    """False if any map may follow any other."""
    shift = system.shift
    return len(shift.interval) > 1 or len(shift.transitions[0]) < len(shift.branches)


def describe_states(system: CheckedSystem) -> Text:
    text = say(
        r"The table of states says which maps may follow one another. An entry $j \to s'$ in the row of the state "
        "$s$ means that $T_j$ may be applied to a point in state~$s$, and that the image is in state~$s'$."
    )
    if len(system.shift.interval) > len(system.ifs.intervals):
        text = say(
            "# The word of a state is a shortest composition that leads to it, with its outermost map first.",
            text,
        )
    if list(map(len, system.components)) != [len(system.shift.interval)]:
        text = say("# States and transitions that lie on no cycle do not change the result, and are left out.", text)
    return text


def define_operator(sides: Sequence[Side]) -> Paragraph:
    system = sides[-1].system
    if any(has_states(side.system) for side in sides):
        text = say(
            r"# A test function $f$ has a component $f^s$ for each state, and the transfer operator is "
            r"\[(L_t f)^s(x) = \sum_{j \to s'} |T_j'(x)|^t\,f^{s'}(T_j(x)),\] "
            "with one term for each map in the row of~$s$. The same table names the components.",
            describe_states(system),
        )
    else:
        text = say(r"The transfer operator is \[(L_t f)(x) = \sum_j |T_j'(x)|^t\,f(T_j(x)).\]")
    if _leaves_states_out(sides):
        text = say(
            "# The lower bound uses only the states that have a function for it, and the terms that lead to those.",
            text,
        )
    if any(index for side in sides for _, index in side.piece_names):
        text = say(
            "# A function may have several pieces, numbered by a second index. For $x$ in the domain $D$ of a piece, "
            "the term of $T_j$ uses the first piece whose domain contains $T_j(D)$.",
            text,
        )
        if system.ifs.families:
            text = say(
                r"# For $|j| \ge M$, where $M$ is #, it uses the first whose domain contains $0$ and $T_M(D)$#.",
                text,
                integer(system.ifs.families[0].cutoff),
                say(", or $T_{-M}(D)$ if $j < 0$" * (len(system.ifs.families) > 1)),
            )
    return Paragraph("operator", text)


def _leaves_states_out(sides: Sequence[Side]) -> bool:
    return any(len(side.function_at) < sum(map(len, side.system.components)) for side in sides)


def state_table(certificate: CertificateData, system: CheckedSystem, sides: Sequence[Side]) -> Table:
    """The states that these sides use, or with no side, all states on cycles."""
    shift = system.shift
    component = {state: index for index, part in enumerate(system.components) for state in part}
    states = sorted({state for side in sides for state in side.function_at} or component)
    numbers = {state: number for number, state in enumerate(states, 1)}
    columns = {"state": [integer(number) for number in numbers.values()]}
    if len(shift.interval) > len(system.ifs.intervals):
        columns["word"] = [_word(shift.name(state)) for state in states]
    if len(system.ifs.intervals) > 1:
        columns["interval"] = [_interval_name(certificate, shift.interval[state]) for state in states]
    for side in sides:
        heading = "function" if side.function_at == sides[0].function_at == sides[-1].function_at else side.name
        columns[heading] = [side.function_at.get(state, DASH) for state in states]
    columns["transitions"] = []
    for state in states:
        by_target = defaultdict(list)
        for entry, target in shift.transitions[state].items():
            if target in numbers and component[target] == component[state]:
                by_target[numbers[target]].append(entry)
        moves = [_transition(system, entries, target) for target, entries in by_target.items()]
        columns["transitions"].append(joined(moves, "; "))
    caption = say(
        r"The states#, with #their transitions $j \to s'$.",
        say(f" of the {sides[0].name} bound" if certificate.description.known_up_to else ""),
        say("their test functions and " * bool(sides)),
    )
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    key = f"{sides[0].name} states" if certificate.description.known_up_to else "states"
    return Table(key, caption, list(map(say, columns)), rows)


def _word(name: str) -> Text:
    return say("empty") if name.startswith("@") else Text(f"${word_latex(parse_word(name))}$", name)


def _transition(system: CheckedSystem, entries: list[int], target: int) -> Text:
    tails = [entry for entry in entries if isinstance(system.shift.branches[entry], BranchFamily)]
    branches = [entry for entry in entries if entry not in tails]
    parts = [_numbers(branches)] * bool(branches) + [say(r"digits~$\ge$~#", integer(entry)) for entry in tails]
    return say(r"#~$\to$~#", joined(parts, ", "), integer(target))


def _numbers(numbers: Sequence[int]) -> Text:
    """Runs of four or more are written as ranges."""
    parts = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [integer(number) for _, number in pairs]
        parts += [say("#--#", run[0], run[-1])] if len(run) > 3 else run
    return joined(parts, ", ")
