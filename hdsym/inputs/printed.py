r"""Test functions as they are printed: a column of coefficients, LaTeX tables, or the CSV of `hdsym table`.

A misreading cannot make a false theorem, since the checker judges whatever is read.
"""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from hdsym.inputs.formulas import interval_of
from hdsym.inputs.polynomials import rational_of
from hdsym.inputs.tables import Table, without_fence
from hdsym.inputs.values import located
from hdsym.model import limits
from hdsym.model.errors import InputError, excerpt

Grid = list[list[str]]

_BRACES = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_ENVIRONMENT = rf"(?s)\\begin\{{(tabular|longtable|array)\}}(?:\[\w\])?\s*{_BRACES}(.*?)\\end\{{\1\}}"
_DECORATION = (
    rf"\\(?:phantom|label|cline|caption(?:\[\])?){_BRACES}|\\addlinespace(?:\[\w*\])?|\\[,!]\s*|\$"
    r"|\\(?:hline|(?:top|mid|bottom)rule|end(?:firsthead|head|foot)|allowbreak)\s*"
)
_NAMES = r"[A-Za-z](?:_?\{?[0-9]+(?:[.,][0-9]+)?\}?)?(?:\(x\))?"  # Such as f, g_1 or f_{2,3}.
_LABEL = r"([A-Za-z])(?:\^\{?\(?([0-9]+)\)?\}?)?_?\{?([0-9]{1,9})\}?(?:\^\{?\(?([0-9]+)\)?\}?)?"  # a^j_k, or a_k^j.
_OUR_CSV = r'(?im)^"?table"? *([,;\t])\W*row\W+column\W+value\W*$'
_HEADINGS = "such as k and f (in the CSV of `hdsym table`, just table,row,column,value)"
# The columns that our tables of states and of functions may have, beside those with labels such as b_0.
_COLUMNS = {
    "state": ("state", "word", "interval", "function", "lower", "upper", "transitions", "images"),
    "function": ("function", "domain", "centre", "radius", "images", "at least", "coefficients"),
}


def is_printed(value: object) -> bool:
    """A formula of several lines has an x."""
    if not isinstance(value, str):
        return False
    is_column = "\n" in value.strip() and not re.search(r"(?m)^[^#\n]*(?<![A-Za-z])x(?<![A-Za-z]\(x)", value)
    return is_column or "\\begin" in value or re.search(_OUR_CSV, value) is not None


class PrintedFunctions:
    """A function's name is a letter and an index. What is read has the form of `f` in a hand-written certificate."""

    def __init__(self, text: object) -> None:
        if not isinstance(text, str):
            raise InputError("it must be the text of the tables")
        self.coefficients: dict[str, dict[int, Fraction]] = defaultdict(dict)
        self.placements: dict[str, Table] = {}
        self.states: dict[str, dict[str, str]] = defaultdict(dict)  # By letter: the function of each state.
        grids = list(_grids(without_fence(text.strip())))
        has_other_tables = "\\begin" in text and any(grid[0][0] == "function" for grid in grids)
        for header, *rows in grids:
            if header[0] in _COLUMNS:
                rows = [row for row in rows if row != header]
                if re.fullmatch(_NAMES, header[-1]) and header[-1][0] in "fg":  # A column for each function.
                    header, *rows = map(list, zip(header, *rows, strict=False))
                for column in header:
                    if column not in ("", *_COLUMNS[header[0]]) and not re.fullmatch(_LABEL, column):
                        raise InputError(f"the table of {header[0]}s has the unknown column {excerpt(column)}")
                for row in rows:
                    self._read_record(dict(zip(header, row, strict=False)), text)
            elif not has_other_tables or "".join(header[:2]).startswith(("kf", "kg")):
                self._read_coefficients([header, *rows])
        if not self.coefficients:
            raise InputError("there is no table of coefficients")
        if self.placements and (partial := self.placements.keys() ^ self.coefficients.keys()):
            raise InputError(f"the function {excerpt(min(partial))} lacks its domain or its coefficients")

    def _read_record(self, row: dict[str, str], text: str) -> None:
        """A row of our own tables. The text around them gives the variable, and any unit of the coefficients."""
        name, unit = _name(row.get("function", "")), re.search(r"in units of \$10\^\{(-[0-9]{1,3})\}", text)
        listed = [cell for key, cell in row.items() if re.fullmatch(_LABEL, key) and cell]
        for power, cell in enumerate(row["coefficients"].split(",") if "coefficients" in row else listed):
            self._add(name, power, cell)
            self.coefficients[name][power] *= Fraction(10) ** int(unit[1] if unit else 0)
        if given := [key for key in ("domain", "centre", "radius") if key in row]:
            if given not in (["domain"], ["domain", "centre", "radius"]):
                raise InputError(f"the function {excerpt(name)} needs a domain, and a centre and a radius or neither")
            self.placements[name] = {key: row[key] for key in given}
            if "centre" not in row and not re.search(r"b_\{?1\}?\*?x", text):
                if "p - q" not in text:
                    raise InputError("the tables need the paragraph before them, which says what the variable is")
                low, high = map(rational_of, interval_of(row["domain"]))
                self.placements[name] |= {"centre": (low + high) / 2, "radius": (high - low) / 2}
        elif "state" in row:
            word, interval = row.get("word", "empty").replace("\\#", "#"), re.sub("[{}]", "", row.get("interval", "I"))
            for column in (k for k in ("function", "lower", "upper") if row.get(k, "") not in ("", "none", "--")):
                if not re.fullmatch(_NAMES, row[column]):
                    raise InputError(f"the state {excerpt(row['state'])} has {excerpt(row[column])} as its function")
                name = _name(row[column])  # Bounds that share some functions call them all f.
                self.states["g" if column == "upper" else name[0]][f"@{interval}" if word == "empty" else word] = name

    def _read_coefficients(self, grid: Grid) -> None:
        """A number belongs to the heading above it. Its power is in the label before it, or else is the next one."""
        headings: list[str] = []
        for row in grid:
            is_heading = all(re.fullmatch(rf"|{_NAMES}(?:, ?{_NAMES})*", cell) for cell in row)
            if is_heading and (headings or row is grid[0]):
                headings = ["k" if cell == "K" else cell for cell in row]
                continue
            label, place = None, f"the row {excerpt(' '.join(filter(None, row)))}"
            row = [f"a_{cell}" if headings[column : column + 1] == ["k"] else cell for column, cell in enumerate(row)]
            if re.fullmatch(_LABEL, next(filter(None, reversed(row)))):
                raise InputError(f"{place} has no number after its last label or power")
            for column, cell in enumerate(row):
                if found := re.fullmatch(_LABEL, cell.removesuffix(".0")):
                    label = found
                elif cell and not (label and label[1] == "s"):  # The s_j of Pollicott and Vytnova bound f_j below.
                    above = [heading for heading in headings[: column + 1] if heading not in ("", "k")]
                    names = above[-1] if above else label[1] + (label[2] or label[4] or "") if label else "f"
                    with located(place):
                        if not label and len(row) > max(len(headings), 1):
                            raise InputError(f"a table of coefficients needs headings {_HEADINGS}, or labels as a_0")
                        for name in map(_name, re.findall(_NAMES, names)):
                            self._add(name, int(label[3]) if label else len(self.coefficients[name]), cell)

    def _add(self, name: str, power: int, cell: str) -> None:
        limits.DEGREE.enforce(power)
        if re.search(r"[0-9.]\s*[-+−–]\s*[0-9.]|^\([0-9.]+\)$", cell):
            raise InputError(f"{excerpt(cell)} is not one number with its sign")
        if power in self.coefficients[name]:
            raise InputError(f"{name} has its coefficient of degree {power} twice; give the tables of one theorem only")
        self.coefficients[name][power] = rational_of(cell)

    def by_letter(self) -> Table:
        """Of two letters in our own tables, f is for the lower bound and g for the upper."""
        found = {name[0]: self.named(name[0]) for name in (*self.coefficients, *self.states)}
        return {"lower": found["f"], "upper": found["g"]} if self.placements and found.keys() == {"f", "g"} else found

    def named(self, reference: object) -> Any:
        """All the functions of a letter, by index; or one, such as g_1 or g_1(-x); or a table of these."""
        if isinstance(reference, Mapping):
            return {key: self.named(value) for key, value in reference.items()}
        name, mirrored, rest = _name(str(reference)).partition("(-x)")
        if name in self.states and not mirrored:
            return {state: self._pieces(own, False) for state, own in self.states[name].items()}
        indexed = {own[1:]: own for own in self.coefficients if own[0] == name and own[1:].isdigit()}
        return self.named(indexed) if indexed and not mirrored else self._pieces(name + rest, bool(mirrored))

    def _pieces(self, name: str, mirrored: bool) -> list[Table]:
        names = [own for own in self.coefficients if own.partition(".")[0] == name]
        if len(name) == 1 and not names:  # The one function of our own tables is f1, if it has pieces.
            names = [own for own in self.coefficients if own.startswith(f"{name}1.")]
        if not names or (mirrored and self.placements):
            raise InputError(
                f"{excerpt(name)} is none of the printed functions, {excerpt(', '.join(self.coefficients))}"
            )
        pieces = []
        for own in sorted(names, key=lambda own: (len(own), own)):
            terms = self.coefficients[own]
            values = [terms.get(k, 0) * (-1) ** (k * mirrored) for k in range(max(terms) + 1)]
            pieces.append({"coefficients": values, **self.placements.get(own, {})})
        return pieces


def _name(text: str) -> str:
    return re.sub(r"[\s_{}]|\(x\)", "", text).replace(",", ".")


def _grids(text: str) -> Iterator[Grid]:
    """Each table as rows of cells, without its empty rows."""
    if header := re.search(_OUR_CSV, text):
        grids = _csv_grids(text[header.end() :], header[1])
    elif "\\begin" in text:
        text = re.sub(r"(?<!\\)%.*\n? *", "", text)
        grids = [_latex_grid(body) for _, body in re.findall(_ENVIRONMENT, text)]
        grids += map(_list_grid, re.findall(r"(?s)\\begin\{list\}(.*?)\\end\{list\}", text))
    else:
        text = re.sub(r'(?m)^ *#.*|"', "", text)
        marks = "\t=;" + "," * bool(re.search(r"(?m)^[A-Za-z]\w* *, *[A-Za-z]", text))  # 0,9 may be one number.
        gap = rf" *[{marks}] *|(?<=[\w}}]) +(?=[-+−–]?[0-9.]|[A-Za-z])"
        grids = [[re.split(gap, line.strip().rstrip(",;")) for line in text.split("\n")]]
    return filter(None, ([row for row in grid if any(row)] for grid in grids))


def _latex_grid(body: str) -> Grid:
    body = re.sub(
        rf"\\multicolumn\{{(\d\d?)\}}{_BRACES}({_BRACES})", lambda m: m[2][1:-1] + "&" * (int(m[1]) - 1), body
    )
    rows = re.split(r"\\\\\*?(?:\[\w*\])?|\\(?= *\n)", body)  # In double quotes, TOML has halved the backslashes.
    rows = [re.sub(r"(?:\s|\\;|~)+", " ", re.sub(_DECORATION, "", row)) for row in rows]
    return [[cell.strip() for cell in row.split("&")] for row in rows]


def _list_grid(body: str) -> Grid:
    """Our own tables become lists if their numbers are very long, with the heading before each cell."""
    items = (_latex_grid(item.replace(";\\quad", "&"))[0] for item in body.split("\\item\\relax")[1:])
    rows = [dict(cell.partition(": ")[::2] for cell in item) for item in items]
    header = list(dict.fromkeys(heading for row in rows for heading in row))
    return [header, *([row.get(heading, "") for heading in header] for row in rows)]


def _csv_grids(text: str, separator: str) -> list[Grid]:
    """It has one record for each cell."""
    corners = {"states": "state", "lower states": "state", "upper states": "state", "functions": "function"}
    corners["coefficients"] = "k"
    try:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        records = [[cell.strip().removeprefix("'") for cell in record] for record in reader]
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}") from None
    others = {"text", "caption", "margins", *(cells[1] for cells in records if cells[1:] and cells[0] == "caption")}
    tables: dict[str, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for cells in filter(any, records):
        place = f"the record {excerpt(separator.join(cells))}"
        if cells[0] in corners:
            if len(cells) < 4 or not cells[3] or any(cells[4:]) or cells[2] in tables[cells[0]][cells[1]]:
                raise InputError(f"{place} is repeated, or has not four cells")
            tables[cells[0]][cells[1]][cells[2]] = cells[3]
        elif cells[0] not in others and any(cells[2:]) and not re.fullmatch(_OUR_CSV, separator.join(cells)):
            raise InputError(f"{place} names no table that is known or has a caption")
    if "functions" not in tables:
        raise InputError("the records of the table 'functions' are missing")
    return [[[corners[key], *row], [name, *row.values()]] for key, rows in tables.items() for name, row in rows.items()]
