"""The theorem in LaTeX: the sentence of hdsym.model.statement, in another notation."""

import re
from collections.abc import Sequence

from hdsym.model.certificate import CertificateData
from hdsym.model.formula import Formula
from hdsym.model.json_values import Matrix, word_text
from hdsym.model.notation import Notation, Part
from hdsym.model.statement import bound_texts, state_subject
from hdsym.report.latex import digits_latex, escape, formula_latex, interval_latex, stated_latex

_SIGNS = {"{": r"\{", "}": r"\}", "...": r"\dots ", "<=": r"\le ", ">=": r"\ge ", "*": "", ", ": r",\allowbreak "}
_COMMA = ",\\allowbreak\n"
_FEW_FORMULAS = 16  # A longer list cannot be justified without wide gaps.
_SHORT_CLAIM = 60  # Characters of bounds that fit in one displayed line.
_SMALL_MATRIX, _UNBROKEN_WORD, _UNBROKEN_MAP = 40, 24, 32  # In characters.


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [",\n".join(items[:-1]), items[-1]]))


def word_latex(word: Sequence[int]) -> str:
    """Letters with spaces between them, for math mode. Only a long word may break."""
    space = r"\;" if len(word_text(tuple(word))) <= _UNBROKEN_WORD else "\\;\\allowbreak\n"
    return space.join(digits_latex(str(branch)) for branch in word)


def interval_name_latex(name: str) -> str:
    """For text mode."""
    return f"${name}$" if len(name) == 1 and name.isascii() and name.isalpha() else f"``{{}}{escape(name)}{{}}''"


def matrix_latex(matrix: Matrix) -> str:
    """For math mode. One with long entries is a list of rows, which can break."""
    if all(len(left + right) <= _SMALL_MATRIX for left, right in matrix):
        rows = r" \\ ".join(" & ".join(map(stated_latex, row)) for row in matrix)
        return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"
    return f"[{_COMMA.join(map(interval_latex, matrix))}]"


class LatexNotation(Notation):
    """For text mode. No list is abridged."""

    def math(self, *parts: Part) -> str:
        return f"${''.join(map(_part_latex, parts))}$"

    def matrix(self, rows: Matrix) -> str:
        return f"${matrix_latex(rows)}$"

    def finite_set(self, members: Sequence[int]) -> str:
        return r"$\{" + _COMMA.join(digits_latex(str(n)) for n in members) + r"\}$"

    def listed(self, items: Sequence[str]) -> str:
        return listed(items)


def _part_latex(part: Part) -> str:
    if isinstance(part, Formula):
        # Braces keep a short formula on one line.
        return f"{{{formula_latex(part)}}}" if len(str(part)) <= _UNBROKEN_MAP else formula_latex(part)
    if not isinstance(part, str):
        return word_latex(part) if isinstance(part, tuple) else digits_latex(str(part))
    for plain, latex in _SIGNS.items():
        part = part.replace(plain, latex)
    return re.sub(r"\^([0-9]+)", r"^{\1}", re.sub(r"(?<=[A-Za-z])([0-9]+)", r"_{\1}", part))


def _claim_latex(certificate: CertificateData) -> str:
    quantity, values, length = r"\dim_H X", {}, 0
    for side, bound in certificate.bounds().items():
        text = bound_texts(certificate)[side]
        values[side], length = stated_latex(text), length + len(text)
        if bound.pressure is not None:
            quantity, length = f"P({stated_latex(bound.t)})", length + len(bound.t)
    if length <= _SHORT_CLAIM:
        chain = " < ".join(filter(None, [values.get("lower"), quantity, values.get("upper")]))
        return rf"\[ {chain}. \]" if "upper" in values else rf"\[ {quantity} > {values['lower']}. \]"
    lines = [f"${quantity} {'>' if side == 'lower' else '<'} {value}$" for side, value in values.items()]
    return "\\begin{list}{}{\\raggedright}\n\\item " + ",\n\\item ".join(lines) + ".\n\\end{list}"


def theorem_latex(certificate: CertificateData, empty: bool = False) -> str:
    """A paragraph headed "Theorem". `empty` says that the automaton of a countable set has no cycle."""
    text = state_subject(certificate, LatexNotation())
    if certificate.claim == "countable":
        text += rf" Then $X$ is {'empty' if empty else 'finite or countable'}, and $\dim_H X = 0$."
    else:
        text += f" Then\n{_claim_latex(certificate)}"
    ragged = "\\raggedright" * (text.partition(" Then")[0].count("$") > 2 * _FEW_FORMULAS)
    return f"\\begin{{sloppypar}}{ragged}\n\\noindent\\textbf{{Theorem.}}\n{text}\n\\end{{sloppypar}}\n"
