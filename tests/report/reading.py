"""Reads the tables back as a reader would, with nothing from hdsym.

Each reader returns a list of tables. A table is a list of rows, and a row maps headings to cells in plain text.
"""

import csv
import html
import io
import re


def _rows(header, lines):
    return [{head: cell for head, cell in zip(header, line, strict=True) if cell} for line in lines]


def read_csv(text):
    tables = {}
    for record in csv.DictReader(io.StringIO(text)):
        if record["table"] not in ("text", "caption"):
            first = {"states": "state", "functions": "function", "margins": "function", "coefficients": "k"}
            first |= {"intervals": "interval", "terms": "i", "partition": "segment"}
            key = record["table"].removeprefix("lower ").removeprefix("upper ").removeprefix("derivative ")
            rows = tables.setdefault(record["table"], {})
            row = rows.setdefault(record["row"], {first.get(key, key): record["row"]})
            row[record["column"]] = record["value"].removeprefix("'")
    return [list(rows.values()) for rows in tables.values()]


def read_markdown(text):
    def plain(cell):
        cell = html.unescape(re.sub(r"\\(.)", r"\1", cell.strip()))
        return re.sub(r"(?<=\d{10}) (?=\d)", "", cell)

    tables = []
    for block in text.split("\n\n"):
        if block.startswith("|"):
            header, _, *lines = (
                [plain(cell) for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in block.splitlines()
            )
            tables.append(_rows(header, lines))
    return tables


_LATEX = [
    (r"\$\\phantom\{-\}\$|\\allowbreak(\{\}|\s)|\\,", ""),
    (r"\\cdot\s10\^\{(-?\d+)\}", r"e\1"),
    (r"_\{(\d+),(\d+)\}", r"\1.\2"),
    (r"(?<=I)_\{(\d+)\}", r"_\1"),
    (r"_\{(\d+)\}", r"\1"),
    (r"\\hat p", "phat"),
    (r"\\to\s", "->"),
    (r"\\text\{--\}", ".."),
    (r"\\ge ", ">="),
    (r"\\le\s", "<="),
    (r"\\gamma\s", "gamma"),
    (r"\\;|~|\n", " "),
    (r"\\([_$])|\$|``|''|\{\}", r"\1"),
    (r"\\textbar", "|"),
    (r"^\s*--\s*$", "none"),
]


def read_latex(text):
    def cells(line):
        found = line.split(" & ")
        for pattern, replacement in _LATEX:
            found = [re.sub(pattern, replacement, cell) for cell in found]
        return [cell.strip() for cell in found]

    tables = []
    for source in re.findall(r"\\begin\{longtable\}(.*?)\\end\{longtable\}", text, re.S):
        header = re.search(r"\\toprule\n(.*?) \\\\\n", source, re.S)[1]
        lines = re.split(r" \\\\\*?(?: \\addlinespace\[3pt\])?\n", source.partition("\\endfoot\n")[2])[:-1]
        tables.append(_rows(cells(header), map(cells, lines)))
    return tables


READERS = {"latex": read_latex, "markdown": read_markdown, "csv": read_csv}


def rows_with(tables, heading):
    return [row for table in tables for row in table if heading in row]


def pieces_of(tables):
    """By name, each piece in the JSON form of a certificate."""
    pieces = {}
    for row in rows_with(tables, "domain"):
        ends = [end.strip() for end in row["domain"][1:-1].split(",")]
        scale = {"centre": row.get("centre", "0"), "radius": row.get("radius", "1")}
        pieces[row["function"]] = {"domain": ends, **scale, "coefficients": []}
    for row in rows_with(tables, "k"):
        for names, value in row.items():
            for name in (name for name in names.split(", ") if name in pieces):
                assert len(pieces[name]["coefficients"]) == int(row["k"])
                pieces[name]["coefficients"].append(value)
    return pieces


def states_of(tables, side, known_up_to=False):
    """The rows of the states that have a function for that side, with its name under "function"."""
    found = [table for table in tables if "transitions" in table[0]]
    if not found:
        names = {name.partition(".")[0] for name in pieces_of(tables)}
        return [{"state": "1", "function": min(names) if side == "lower" else max(names)}]
    rows = found[-1 if known_up_to and side == "upper" else 0]
    return [{"function": row.get(side)} | row for row in rows if row.get(side) != "none"]


def functions_of(tables, side, system):
    """The list `f` of a certificate."""
    pieces, functions = pieces_of(tables), []
    names = {row["interval"]: row["name"] for row in rows_with(tables, "name")}
    for row in states_of(tables, side, "known_up_to" in system):
        name = row.get("word", "empty")
        if name == "empty":
            interval = row.get("interval", "I")
            name = "@" + names.get(interval, interval.removeprefix("I_"))
        own = [piece for key, piece in pieces.items() if key.partition(".")[0] == row["function"]]
        functions.append({"states": [name], "pieces": own})
    return functions
