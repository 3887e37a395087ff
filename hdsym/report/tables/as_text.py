"""A document as Markdown or CSV."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from hdsym.model.numbers import DECIMAL
from hdsym.report.tables.document import BLANK, Block, Paragraph, Table

_ROOM = 100  # Characters in a line of a Markdown table.
_LONG_DIGITS = re.compile(r"[0-9]{41,}")
# What could start HTML, an entity, code, mathematics, a link or a template.
_ACTIVE = re.compile(r"[&\\`$@]|<(?![ =]|$)|(?<=\])[(\[]|:(?=//)|(?<=www)\.|\{(?=[{%])", re.IGNORECASE)
_MARKS = re.compile(r"[*~|]|(?<![0-9A-Za-z])_|_(?![0-9A-Za-z(])")


def _markdown(text: str) -> str:
    inert = _ACTIVE.sub(lambda match: f"&#{ord(match[0])};", text)
    return _LONG_DIGITS.sub(lambda match: " ".join(re.findall(".{1,10}", match[0])), _MARKS.sub(r"\\\g<0>", inert))


def _markdown_tables(table: Table) -> Iterator[str]:
    yield f"**Table.** {_markdown(table.caption.plain)}"
    widths = [3 + max(len(cell.plain) for cell in table.column(index)) for index in range(len(table.header))]
    for part in table.divided(widths, _ROOM):
        header, *rows = ([_markdown(cell.plain) for cell in row] for row in (part.header, *part.rows))
        yield "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def to_markdown(blocks: Sequence[Block]) -> str:
    parts: list[str] = []
    for block in blocks:
        if isinstance(block, Paragraph):
            parts.append("**Theorem.** " * (block.key == "theorem") + _markdown(block.text.plain))
        else:
            parts += _markdown_tables(block)
    return "\n\n".join(parts) + "\n"


_NUMBER = re.compile(rf"-?({DECIMAL}|[0-9]+/[0-9]+)")
# Some spreadsheets split a line at semicolons, so a cell may begin after one.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[-=+@＝＋－＠])""")


def _inert(cell: str) -> str:
    """With an apostrophe before what a spreadsheet would run."""
    return cell if _NUMBER.fullmatch(cell) else _FORMULA_START.sub(r"\1'", cell)


def to_csv(blocks: Sequence[Block]) -> str:
    """One record for each cell, so that all the tables make one rectangle."""
    records = [("table", "row", "column", "value")]
    for block in blocks:
        if isinstance(block, Paragraph):
            records.append(("text", block.key, "", block.text.plain))
            continue
        records.append(("caption", block.key, "", block.caption.plain))
        for name, *cells in block.rows:
            filled = ((head, cell) for head, cell in zip(block.header[1:], cells, strict=True) if cell != BLANK)
            records += [(block.key, name.plain, head.plain, cell.plain) for head, cell in filled]
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(_inert, record) for record in records)
    return stream.getvalue()
