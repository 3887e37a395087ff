"""A document as LaTeX. Every column has a stated width, so one run of pdflatex is enough."""

import re
from collections import Counter
from collections.abc import Sequence

from hdsym.report.document import DASH, Block, Paragraph, Table, converted, plain
from hdsym.report.typesetting import UNBROKEN, escape, typeset
from hdsym.version import __version__

BIBTEX = f"""\
@misc{{pollicott-vytnova,
  author = {{Pollicott, Mark and Vytnova, Polina}},
  title = {{Hausdorff dimension estimates applied to {{Lagrange}} and {{Markov}} spectra,
    {{Zaremba}} theory, and limit sets of {{Fuchsian}} groups}},
  year = {{2020}},
  howpublished = {{arXiv:2012.07083}}
}}
@misc{{hdsym,
  key = {{hdsym}},
  title = {{{{hdsym}}: proved bounds on the {{Hausdorff}} dimension of limit sets}},
  note = {{Software, version {__version__}}}
}}
"""
_PACKAGES = r"\usepackage{amsmath,array,booktabs,longtable}"
_PREAMBLE = rf"""\documentclass[a4paper]{{article}}
\IfFileExists{{lmodern.sty}}{{\usepackage[T1]{{fontenc}}\usepackage{{lmodern}}}}{{}}
\usepackage[margin=25mm]{{geometry}}
{_PACKAGES}
\begin{{document}}
"""
_END_OF_PROOF = r"\hspace*{0pt plus 1filll}\mbox{\fboxsep=0pt\fbox{\phantom{\rule{1.2ex}{1.2ex}}}}"
_ROOM_FOR_A_START = r"\par\penalty0\ifdim\dimexpr\pagegoal-\pagetotal<8\baselineskip\newpage\fi"
_ONE_LINE = 56  # The longest plain formula that surely fits in a displayed line of amsart at 12 points.
_SHORT_INTERVAL = re.compile(r"(\[[^][$]{1,12},)\\allowbreak (?=[^][$]{1,12}\])")  # In prose it need not break.
_DIGEST = re.compile(r"\b[0-9a-f]{16}\b")
_FEW_FORMULAS = 16  # A theorem with more cannot be justified without wide gaps.
# Tables are in 9-point type whatever the class, and widths are in its digits, which are half an em wide.
_TABLE_TYPE, _SMALL_TYPE = r"\fontsize{9}{10.5}\selectfont", r"\fontsize{8}{9.2}\selectfont"
_LONG_TABLE, _SMALL_GAIN = 30, 1.08  # A table of more rows is in the small type, whose digits are narrower by this.
_FEW_BROKEN = 1.2  # Lines for each row.
_ROOM = {True: 97, False: 74}  # The standalone page, and the text of a plain article at 10 points.
_GUTTER, _HEADING_WIDTH = 2.1, 20
_LINES = {True: 70, False: 58}  # Of a table, on those pages.
_TALLEST_CELL = 20  # In lines. A row cannot break across pages, so a table with a taller one becomes a list.
_SHORT_TABLE = 14  # A table of at most this many lines stays on one page.


def standalone(body: str) -> str:
    """A whole document."""
    return f"{_PREAMBLE}{body.strip()}\n\\end{{document}}\n"


def to_latex(blocks: Sequence[Block], label: str, is_standalone: bool) -> str:
    """The label of a theorem or a table is `label`, a colon and its key, with a number from the second such on."""
    parts, seen = [], Counter[str]()
    for block in blocks:
        seen[block.key] += 1
        name = f"{label}:{block.key.replace(' ', '-')}" + f"-{seen[block.key]}" * (seen[block.key] > 1)
        if isinstance(block, Paragraph):
            parts.append(_paragraph(block, name))
        else:
            second = f"}}\\label{{{name.removesuffix(block.key.split()[-1])}{block.second_key}" * bool(block.second_key)
            first, *others = block.divided(_widths(block), room := _ROOM[is_standalone])
            parts.append(_table(first, name + second, room) + "".join(_table(part, "", room) for part in others))
    body = "\n".join([*parts, f"% BibTeX entries for the method and the program:\n\\iffalse\n{BIBTEX}\\fi\n"])
    return standalone(body) if is_standalone else f"% Needs {_PACKAGES}\n{body}"


def fits(table: Table, is_standalone: bool) -> bool:
    """Whether nearly every row takes one line."""
    return 0 < sum(_measured(table, _ROOM[is_standalone])[1]) < _FEW_BROKEN * len(table.rows)


def pages(blocks: Sequence[Block], is_standalone: bool) -> int:
    """An estimate."""
    room, lines = _ROOM[is_standalone], 0.0
    for block in blocks:
        if isinstance(block, Paragraph):
            lines += 2 + len(block.text) / room
        else:
            for part in block.divided(_widths(block), room):
                lines += 6 + sum(1 + sum(map(_width, row)) // room for row in part.rows)
    return round(lines / _LINES[is_standalone])


def _text(text: str) -> str:
    return converted(
        text,
        prose=lambda words: _DIGEST.sub(r"\\texttt{\g<0>}", escape(words)).replace(" QED", _END_OF_PROOF),
        verbatim=lambda words: f"``{{}}{escape(words)}{{}}''",
        math=lambda formula: f"${typeset(formula)}$",
        display=_display,
    )


def _display(lines: str) -> str:
    """Unless it is one short line, it is set as a list, where TeX breaks it at its signs to fit the page."""
    if len(lines) > _ONE_LINE:
        lines = re.sub(r"^(.*) < (dim_H \w+|P\(.*\)) < ", r"\2 > \1,\n\2 < ", lines)
    if "\n" not in lines and len(lines) <= _ONE_LINE:
        return f"\n\\[ {typeset(lines)} \\]\n"
    formulas = [f"$\\displaystyle {typeset(line[:-1])}{line[-1]}$" for line in lines.split("\n")]
    items, indent = "".join(f"\\item {formula}\n" for formula in formulas), r"\leftmargin=4em\itemindent=-2em"
    if "dim_H" not in lines and max(map(len, lines.split("\n"))) <= _ONE_LINE:  # They share lines where they fit.
        items, indent = (
            "\\item " + "\\qquad\n".join(rf"\mbox{{{each}}}" for each in formulas) + "\n",
            r"\leftmargin=2em",
        )
    layout = rf"\raggedright{indent}\itemsep=0pt\lineskip=3pt\lineskiplimit=3pt"
    return f"\\par\\nopagebreak\n\\begin{{list}}{{}}{{{layout}}}\n{items}\\end{{list}}\n"


def _paragraph(paragraph: Paragraph, label: str) -> str:
    key, text = paragraph.key.split()[-1], _SHORT_INTERVAL.sub(r"\1", _text(paragraph.text).strip())
    if key == "heading":
        return rf"{_ROOM_FOR_A_START}\bigskip\noindent{{\large\bfseries\boldmath {_text(paragraph.title)}\par}}" + "\n"
    if key in ("theorem", "lemma", "corollary"):
        ragged = r"\raggedright" * (key == "theorem" and paragraph.text.count("$") > 2 * _FEW_FORMULAS)
        return (
            f"\\ifdefined\\{key}\\else\\newtheorem{{{key}}}{{{paragraph.title}}}\\fi\n"
            f"\\begin{{{key}}}\\label{{{label}}}\\sloppy{ragged}\n{text}\n\\end{{{key}}}\n"
        )
    title = f"\\textbf{{{_text(paragraph.title)}.}}\n" * bool(paragraph.title)
    return f"\\begin{{sloppypar}}\\addvspace{{\\medskipamount}}\\noindent\n{title}{text}\n\\end{{sloppypar}}\n"


def _width(cell: str) -> float:
    """An estimate that errs on the wide side."""
    text = re.sub("alpha|beta|gamma|delta|kappa|omega|sigma|varepsilon|pi", "m", plain(cell)).replace(" -> ", "ooo")
    text = text if "$" in cell else re.sub("[fijlrt]", ".", text)
    if _DIGEST.fullmatch(cell):
        return 17.5
    if not cell.isprintable():  # A user's name, whose letters may all be wide or be shown as code points.
        return 3 + sum(2.1 if char.isascii() else 9 for char in plain(cell))
    digits, narrow, letters = (len(re.findall(kind, text)) for kind in ("[0-9]", r"[ .,;'|\[\]()_]", "[a-ln-vx-z/]"))
    signs, latex = len(text) - digits - narrow - letters, _text(cell)
    extras = 0.34 * latex.count(r"\,") + 2 * latex.count(r"\cdot")
    return 0.5 + digits + 0.62 * narrow + 0.4 * text.count("(") + 1.15 * letters + 1.8 * signs + extras


def _widths(table: Table) -> list[float]:
    """Of the columns, each with its gutter."""
    return [
        _GUTTER + max([min(_width(head), _HEADING_WIDTH), *(_width(cell) + _indent(cell, signed) for cell in cells)])
        for (head, *cells), signed in zip(table.columns(), _signed(table), strict=True)
    ]


def _signed(table: Table) -> list[bool]:
    return [any(cell.startswith("$-") for cell in column) and not _are_integers(column) for column in table.columns()]


def _are_integers(column: Sequence[str]) -> bool:
    """Of unequal lengths, so that they read best with their units in line."""
    return len(set(map(len, column[1:]))) > 2 and all(
        re.fullmatch(r"(\$-?[0-9]{1,40}\$)?", cell) for cell in column[1:]
    )


def _indent(cell: str, is_signed: bool) -> float:
    """Where some cells of a column begin with a minus, the others leave room for one."""
    return 1.6 if is_signed and cell and not cell.startswith("$-") else 0


def _fitted(widths: list[float], room: float) -> list[float]:
    """Narrow the widest columns until all fit."""
    for index, width in enumerate(sorted(widths)):
        share = room / (len(widths) - index)
        if width > share:
            return [min(each, share) for each in widths]
        room -= width
    return widths


def _measured(table: Table, room: float) -> tuple[list[float], list[float]]:
    """The widths of the columns, and the heights of the rows. There are no heights if it cannot be set as a table."""
    wanted = _widths(table)
    widths = _fitted(wanted, room * (_SMALL_GAIN if len(table.rows) > _LONG_TABLE else 1) + _GUTTER)
    heights = [
        max(_width(cell) // (width - _GUTTER + 0.01) + 1 for cell, width in zip(row, widths, strict=True))
        for row in (table.header, *table.rows)
    ]
    numbers = (map(len, re.findall(r"[0-9.]+", " ".join(column))) for column in table.columns())
    unbroken = (1.1 * max((size for size in sizes if size <= UNBROKEN + 1), default=0) + 5 for sizes in numbers)
    is_cramped = any(width < min(needs) for width, *needs in zip(widths, wanted, unbroken, strict=True))
    return widths, [] if is_cramped or max(heights) > _TALLEST_CELL else heights[1:]


def _table(table: Table, label: str, room: float) -> str:
    """Without a label, it continues the table before it. Without a caption it is part of the text."""
    (widths, heights), signed = _measured(table, room), _signed(table)
    if not heights:
        return _as_list(table, label)

    def line(row: Sequence[str]) -> str:
        return " & ".join(
            r"$\phantom{-}$" * bool(_indent(cell, sign)) + ("--" if cell == DASH else _text(cell))
            for cell, sign in zip(row, signed, strict=True)
        )

    sides = ["right", *("left" if _are_integers(column) else "right" for column in table.columns()[1:])]
    columns = "".join(
        rf">{{\ragged{side}\arraybackslash}}p{{{(width - _GUTTER) / 2:.2f}em}}"
        for side, width in zip(sides, widths, strict=True)
    )
    heading = f"\\toprule\n{line(table.header)} \\\\\n\\midrule\n"
    again = "\\caption[]{(continued)} \\\\\n" * bool(table.caption)
    # Keep a short table whole, and leave no lone row at either end of a long one.
    last, whole = len(table.rows) - 1, sum(heights) <= _SHORT_TABLE
    spacing = r" \addlinespace[3pt]" if sum(heights) >= _FEW_BROKEN * len(heights) else ""
    body = "".join(
        f"{line(row)} \\\\{'*' * (whole or index in (0, last - 1, last))}{spacing}\n"
        for index, row in enumerate(table.rows)
    )
    return (
        f"\\begingroup{_SMALL_TYPE if len(table.rows) > _LONG_TABLE else _TABLE_TYPE}"
        + "\\hyphenpenalty=10000\\setlength{\\tabcolsep}{0.5em}\\setlength{\\LTcapwidth}{0.9\\linewidth}\n"
        + "\\addtocounter{table}{-1}\n" * (not (label and table.caption))
        + f"\\LTpre={8 if table.caption else 4}pt\\LTpost={8 if table.caption else 4}pt\n"
        + f"\\begin{{longtable}}{{@{{}}{columns}@{{}}}}\n"
        + (f"\\caption{{{_text(table.caption)}}}\\label{{{label}}} \\\\\n" if label else again) * bool(table.caption)
        + f"{heading}\\endfirsthead\n{again}{heading}\\endhead\n\\bottomrule\n\\endfoot\n"
        + f"{body}\\end{{longtable}}\n\\endgroup\n"
    )


def _as_list(table: Table, label: str) -> str:
    """A paragraph for each row, with the heading before each cell."""
    caption = rf"\refstepcounter{{table}}\label{{{label}}}\par\medskip\noindent\tablename~\thetable: "
    pairs = ([pair for pair in zip(table.header, row, strict=True) if pair[1]] for row in table.rows)
    rows = (";\\quad\n".join(f"{_text(head)}: {_text(cell)}" for head, cell in row) for row in pairs)
    items = "".join(f"\\item\\relax {row}\n" for row in rows)
    shape = rf"\raggedright{_TABLE_TYPE}\leftmargin=2em\itemindent=-2em"
    return (
        f"{caption}{_text(table.caption)}\\nopagebreak\n" * bool(label and table.caption)
        + f"\\begin{{list}}{{}}{{{shape}}}\n{items}\\end{{list}}\n"
    )
