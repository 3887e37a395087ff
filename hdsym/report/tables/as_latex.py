"""A document as LaTeX. Every column has a stated width, so one run of pdflatex is enough."""

import re
from collections.abc import Sequence

from hdsym.report import latex
from hdsym.report.tables.document import BLANK, Block, Paragraph, Table, Text

# Widths are in digits of the tables' 9-point type, which are half an em wide.
_PAGE_ROOM, _ARTICLE_ROOM = 97, 74  # The standalone page, and the text of a plain article.
_GUTTER = 2.7
_TALLEST_CELL = 20  # In lines. A row cannot break across pages, so a table with a taller one becomes a list.
_SHORT_TABLE = 14  # A table of at most this many lines stays on one page.
_HEADING_WIDTH = 20
_NO_SIGN = r"$\phantom{-}$"
_NEEDS = "% Needs \\usepackage{amsmath,array,booktabs,longtable}\n"


def to_latex(blocks: Sequence[Block], standalone: bool) -> str:
    room = _PAGE_ROOM if standalone else _ARTICLE_ROOM
    body = "\n".join(_paragraph(block) if isinstance(block, Paragraph) else _tables(block, room) for block in blocks)
    return latex.standalone(body) if standalone else _NEEDS + body


def _paragraph(paragraph: Paragraph) -> str:
    if paragraph.key == "theorem":
        return paragraph.text.latex
    return f"\\begin{{sloppypar}}\\medskip\\noindent\n{paragraph.text.latex}\n\\end{{sloppypar}}\n"


def _width(text: Text) -> float:
    """An estimate that errs on the wide side."""
    plain = text.plain
    if text.latex.startswith("``"):  # A user's name, whose letters may all be wide or be shown as code points.
        return 3 + sum(2.1 if char.isascii() else 9 for char in plain)
    digits, narrow, branches = (len(re.findall(kind, plain)) for kind in ("[0-9]", r"[ .,;'|\[\]()]", "[a-ln-vx-z/]"))
    signs = len(plain) - digits - narrow - branches
    extras = 1.6 * text.latex.count(r"\phantom") + 0.34 * text.latex.count(r"\,") + 2 * text.latex.count(r"\cdot")
    return 0.5 + digits + 0.7 * narrow + 1.15 * branches + 1.8 * signs + extras


def _widths(table: Table) -> list[float]:
    """Of the columns, each with its gutter."""
    columns = (table.column(index) for index in range(len(table.header)))
    return [_GUTTER + max([min(_width(head), _HEADING_WIDTH), *map(_width, cells)]) for head, *cells in columns]


def _fitted(widths: list[float], room: float) -> list[float]:
    """Narrow the widest columns until all fit."""
    for index, width in enumerate(sorted(widths)):
        share = room / (len(widths) - index)
        if width > share:
            return [min(each, share) for each in widths]
        room -= width
    return widths


def _aligned(table: Table) -> Table:
    """Where some cells of a column begin with a minus, the others leave room for one."""
    columns = [table.column(index) for index in range(len(table.header))]
    for column in columns:
        if any(cell.latex.startswith("$-") for cell in column):
            column[:] = [
                cell if cell == BLANK or cell.latex.startswith("$-") else cell._replace(latex=_NO_SIGN + cell.latex)
                for cell in column
            ]
    header, *rows = map(list, zip(*columns, strict=True))
    return table._replace(header=header, rows=rows)


def _tables(table: Table, room: float) -> str:
    table = _aligned(table)
    parts = table.divided(_widths(table), room)
    return "".join(_table(part, room, continued=index > 0) for index, part in enumerate(parts))


def _table(table: Table, room: float, continued: bool) -> str:
    widths = _fitted(_widths(table), room)
    header_height, *heights = (
        max(_width(cell) // (width - _GUTTER + 0.01) + 1 for cell, width in zip(row, widths, strict=True))
        for row in (table.header, *table.rows)
    )
    if max(header_height, *heights) > _TALLEST_CELL:
        return _as_list(table, continued)
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{(width - _GUTTER) / 2:.2f}em}}" for width in widths)
    heading = f"\\toprule\n{_row(table.header)} \\\\\n\\midrule\n"
    again = "\\caption[]{(continued)} \\\\\n"
    # Keep a short table whole, and leave no lone row at either end of a long one.
    last, whole = len(table.rows) - 1, sum(heights) <= _SHORT_TABLE
    spacing = r" \addlinespace[3pt]" if max(heights) > 1 else ""
    body = "".join(
        f"{_row(row)} \\\\{'*' * (whole or index in (0, last - 1, last))}{spacing}\n"
        for index, row in enumerate(table.rows)
    )
    return (
        "\\begingroup\\small\\setlength{\\tabcolsep}{0.65em}\\setlength{\\LTcapwidth}{0.9\\linewidth}\n"
        + "\\addtocounter{table}{-1}\n" * continued
        + f"\\begin{{longtable}}{{@{{}}{columns}@{{}}}}\n"
        + (again if continued else f"\\caption{{{table.caption.latex}}} \\\\\n")
        + f"{heading}\\endfirsthead\n{again}{heading}\\endhead\n\\bottomrule\n\\endfoot\n"
        + f"{body}\\end{{longtable}}\n\\endgroup\n"
    )


def _row(cells: Sequence[Text]) -> str:
    return " & ".join(cell.latex for cell in cells)


def _as_list(table: Table, continued: bool) -> str:
    """A paragraph for each row, with the heading before each cell."""
    caption = f"\\refstepcounter{{table}}\\par\\medskip\\noindent\\tablename~\\thetable: {table.caption.latex}\n"
    items = "".join(
        "\\item\\relax "
        + ";\\quad\n".join(
            f"{head.latex}: {cell.latex}" for head, cell in zip(table.header, row, strict=True) if cell != BLANK
        )
        + "\n"
        for row in table.rows
    )
    shape = r"\raggedright\small\setlength{\leftmargin}{2em}\setlength{\itemindent}{-2em}"
    return f"{'' if continued else caption}\\begin{{list}}{{}}{{{shape}}}\n{items}\\end{{list}}\n"
