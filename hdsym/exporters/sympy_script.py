"""A script or notebook that proves one certificate with sympy and python-flint alone.

The proof is the fixed text of sympy_template.txt, and only its data come from the certificate. They are written from
parsed numbers and formulas, never from the text of a file.
"""

import io
import json
import re
import runpy
import sys
import tempfile
import textwrap
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from flint import ctx

from hdsym.checker.constants import sign
from hdsym.checker.method import CheckOptions
from hdsym.checker.proof import Proof, establish
from hdsym.exporters.scripts import accuracy_bits, filled, named_functions, opening_notes, pieces_of, word_of
from hdsym.inputs.files import suffix_of
from hdsym.model.certificate import CertificateData, Function, PieceData
from hdsym.model.errors import InputError
from hdsym.model.formula import FUNCTIONS, Formula, number
from hdsym.model.grammar import parse_constant
from hdsym.model.ifs import IFS, Interval
from hdsym.model.json_values import Word
from hdsym.model.kinds.continued_fractions import Blocks
from hdsym.model.numbers import bit_size, rational_text
from hdsym.model.shift import Shift
from hdsym.search.numbers import bits_below

_MOST_MAPS = 1000
_LONGEST_NUMBER = 4000  # Python refuses to read many more digits.
_LARGEST_FORMULA = 2000
_QUICK_WORK = 3 * 10**7


def files(certificate: CertificateData, proof: Proof, name: str, options: CheckOptions) -> dict[str, str]:
    if suffix_of(name) not in (".py", ".ipynb", ""):
        raise InputError("the name of a sympy proof must end in .py or .ipynb")
    if name.removesuffix(".py") in {"sympy", "flint", "mpmath", "gmpy2", *sys.stdlib_module_names} and "." in name:
        raise InputError(f"a script called {name} would hide the library of that name from itself; choose another")
    text = _tried_script(certificate, proof, options)
    return {name: _notebook(text) if suffix_of(name) == ".ipynb" else text}


def _tried_script(certificate: CertificateData, proof: Proof, options: CheckOptions) -> str:
    """The script, once it has been seen to succeed. Its methods are plainer than the checker's, and prove less."""
    text = script(certificate, proof)
    options.progress("trying the script", 0, 1)
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()), ctx.workprec(ctx.prec):
        Path(folder, "proof.py").write_text(text, encoding="utf-8")
        try:
            runpy.run_path(str(Path(folder, "proof.py")))
            return text
        except ArithmeticError as fault:
            step = str(fault).removeprefix("NOT PROVED: ")
    if establish(certificate.description, certificate.layout, next(iter(certificate.bounds()), "upper")).hulls:
        raise _uncovered("maps that are smooth, invariant or contracting only along admissible words")
    raise _uncovered(f"this certificate, as its plainer methods cannot show that {step}")


def is_quick(proof: Proof) -> bool:
    """Whether the script would end within about a minute."""
    operators = {operator for margins in proof.margins.values() for operator, _ in margins}
    lengths = [len(piece.coefficients) for operator in operators for _, piece in operator.terms]
    return sum((length + 10) ** 3 for length in lengths) <= _QUICK_WORK


def script(certificate: CertificateData, proof: Proof | None = None) -> str:
    """The text, whether or not the certificate is true. The checker's proof only guides it."""
    description, paragraphs, data = certificate.description, opening_notes(certificate), _data(certificate, proof)
    if description.IS_GROUP:
        paragraphs.append(
            "This script proves the bounds for the limit set of the group's coding system, which is the maps in its "
            "data. That the two sets have one dimension is shown in hdsym's specification, and not here. "
            + description.derivation(certificate.layout)
        )
    elif isinstance(description, Blocks):
        paragraphs.append(
            "This script proves the bounds for the set of all ends of such concatenations. It contains X and lies in "
            "finitely many Möbius images of X, so the two have one dimension."
        )
    if certificate.carried():
        paragraphs.append("The script builds its own p̂_j, and neither uses nor confirms those in the certificate.")
    comments = "\n#\n".join(filled(text, 120, "# ", "# ") for text in paragraphs)
    template = Path(__file__).with_name("sympy_template.txt").read_text(encoding="utf-8")
    return template.replace("# @DATA", data).replace("# @THEOREM", comments)


def _uncovered(what: str) -> InputError:
    return InputError(f"the sympy proof does not cover {what}; `hdsym referee` does")


def require_covered(certificate: CertificateData) -> IFS:
    """The system, as finitely many Möbius maps of intervals. Raises InputError if it is of another kind."""
    description, layout = certificate.description, certificate.layout
    description.require_line("the sympy proof works")
    side = "upper" if certificate.upper else "lower"
    ifs = description.ifs(layout, side, sign)
    if ifs.forward:
        raise _uncovered("expanding maps")
    if ifs.families and description.digits and description.index_sets[0].largest() is not None:
        ifs = description.ifs(layout._replace(cutoff=None), side, sign)
    if ifs.families or layout.parabolic:
        raise _uncovered("systems with infinitely many branches, or with a parabolic point")
    if ifs.graph and not isinstance(description, Blocks):
        raise _uncovered("this kind of shift")
    if not all(branch.moebius for branch in ifs.branches):
        raise _uncovered("maps that are not Möbius")
    if len(ifs.branches) > _MOST_MAPS:
        raise _uncovered(f"systems of more than {_MOST_MAPS:,} maps")
    return ifs


def _data(certificate: CertificateData, proof: Proof | None) -> str:
    description, ifs = certificate.description, require_covered(certificate)
    shift, numbers = Shift(ifs), {name: k for k, name in enumerate(ifs.intervals, 1)}  # Their names are free text.
    branches = shift.branches
    intervals = (f"{numbers[name]}: {_tuple(ends)}" for name, ends in ifs.intervals.items())
    maps = (f"{T.symbol}: ({numbers[T.source]}, {numbers[T.target]}, {_tuple(T.moebius or ())})" for T in ifs.branches)
    forbidden = {w for w in ifs.forbidden if all(branches[a].source == branches[b].target for a, b in pairwise(w))}
    blocks = _words(description.blocks) if isinstance(description, Blocks) else "[(j,) for j in MAPS]"
    merged = {symbol: group[0] for group in ifs.merge for symbol in group[1:]}
    shortness = max([0, *(bits_below(piece.radius) for piece in pieces_of(certificate))])
    lines = [
        f"INTERVALS = {_lines('{}', intervals)}",
        f"MAPS = {_lines('{}', maps)}",
        f"FORBIDDEN = set({_words(sorted(forbidden))})",
        f"BLOCKS = {blocks}",
        f"MERGED = {merged}  # Equal maps that count as one.",
        f"REMEMBERED = {'list(MAPS)' if ifs.by_letter else '[]'}  # Maps after which a state is kept apart.",
        f"BITS = {accuracy_bits(certificate, proof) + shortness}  # The accuracy aimed at.",
        "# A test function serves the states that its (interval, word) pairs lead to. Each of its pieces is the",
        '# polynomial with the coefficients "f" in (x − centre)/radius, on its domain.',
    ]

    def function(f: Function) -> str:
        words = {name: word_of(name) for name in f.states}
        states = [(numbers[branches[word[-1]].source if word else name[1:]], word) for name, word in words.items()]
        home = ifs.intervals[shift.interval[shift.state_named(f.states[0])]]
        return _lines("()", [_words(states), _lines("[]", (_piece(piece, home) for piece in f.pieces))])

    named, bounds = named_functions(certificate, shift, proof), []
    lines += [f"{name} = {_lines('[]', map(function, own))}" for name, own in dict(named.values()).items()]
    for side, bound in certificate.bounds().items():
        pressure = "None" if bound.pressure is None else _python(number(bound.pressure))
        t = _python(parse_constant(bound.t))
        bounds.append(f'{{"side": "{side}", "t": {t}, "pressure": {pressure}, "f": {named[side][0]}}}')
    return "\n".join([*lines, f"BOUNDS = {_lines('[]', bounds)}"])


def _piece(piece: PieceData, home: Interval) -> str:
    entries = {
        "domain": _tuple(map(parse_constant, piece.domain) if piece.domain else home),
        "centre": _python(number(piece.centre)),
        "radius": _python(number(piece.radius)),
        "f": _lines("[]", map(_quoted, piece.coefficients)),
    }
    return _lines("{}", (f'"{key}": {text}' for key, text in entries.items()))


def _lines(brackets: str, items: Iterable[str]) -> str:
    listed = list(items)
    if sum(len(item) + 2 for item in listed) <= 80:
        return brackets[0] + ", ".join(listed) + brackets[1]
    return brackets[0] + "\n" + "".join(textwrap.indent(item, "    ") + ",\n" for item in listed) + brackets[1]


def _words(words: Sequence[Word] | Sequence[tuple[int, Word]]) -> str:
    return _lines("[]", map(repr, words))


def _tuple(constants: Iterable[Formula]) -> str:
    return f"({', '.join(map(_python, constants))})"


def _quoted(value: Fraction) -> str:
    if bit_size(value) > _LONGEST_NUMBER * 10 // 3:
        raise _uncovered(f"numbers of more than {_LONGEST_NUMBER:,} digits")
    return f'"{rational_text(value, scientific=True)}"'


def _python(constant: Formula) -> str:
    """An exact sympy expression."""
    if constant.size > _LARGEST_FORMULA:
        raise _uncovered(f"constants of more than {_LARGEST_FORMULA:,} operations")
    if constant.value is not None:
        text = _quoted(constant.value)
        return f"Rational({text if constant.integer is None else constant.integer})"
    if constant.op == "pi":
        return "sympy.pi"
    parts = list(map(_python, constant.args))
    if constant.op in FUNCTIONS:
        return f"sympy.{constant.op}({parts[0]})"
    if constant.op == "^" and constant.args[1].value == Fraction(1, 2):
        return f"sympy.sqrt({parts[0]})"
    if constant.op not in ("+", "-", "*", "/", "^"):
        raise _uncovered("a constant that is defined as a root of an equation")
    return f"({parts[0]} {constant.op.replace('^', '**')} {parts[1]})"


def _notebook(text: str) -> str:
    """The script's cells begin at its lines `# %%`."""
    cells = []
    for index, (marker, body) in enumerate(re.findall(r"^# %%(.*)\n((?:(?!# %%).*\n)*)", text, re.MULTILINE)):
        cell: dict[str, object] = {"cell_type": "code", "execution_count": None, "outputs": []}
        if marker:  # Its formulas are plain text, which Markdown would take for emphasis.
            cell, body = {"cell_type": "markdown"}, f"```text\n{re.sub('(?m)^# ?', '', body).strip()}\n```"
        cells.append(cell | {"id": f"cell-{index}", "metadata": {}, "source": body.strip().splitlines(keepends=True)})
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    return json.dumps({"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}, indent=1) + "\n"
