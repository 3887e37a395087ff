"""TOML and JSON as people write them, to plain tables. A bare decimal stays text, so that it stays exact."""

import json
import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

from hdsym.inputs.values import located, without_underscores
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import unique_keys

Table = dict[str, Any]

_SYNONYMS = {"center": "centre", "r": "radius"}
# Words whose spelling is too far from the key's for a suggestion by likeness.
_MEANT = {"exclude": "forbid", "avoid": "forbid", "words": "forbid", "forbidden_words": "forbid", "g": "f"}
_MEANT |= dict.fromkeys(("pants", "pair_of_pants", "lengths"), "funnels")
_STRING_OR_COMMENT = (
    r'(?s)("""(?:[^"\\]+|\\.|"(?!""))*"{0,5}|' + r"'''(?:[^']+|'(?!''))*'{0,5}|"
    r""""(?:[^"\\\n]+|\\.)*"?|'[^'\n]*'?|#[^\n]*|[“„][^“„”"\n]*[”“]|‘[^‘’'\n]*’)"""
)
# An escape of TOML or JSON, unless it begins a LaTeX command; or else a lone backslash.
_BACKSLASH = r'(\\(?!t?frac|times|tan|theta|right|bmod|bar|begin|to\b)(?:[\\"/bfnrtuU]|[ \t]*\n))|\\'
# A value, or the whole part of one, and not a key.
_NUMBER_WITH_UNDERSCORE = r"(?<![\w.])[0-9]+(?:_[0-9]+)+(?![0-9_]|[A-Za-z_-]*[ \t]*=)"
_PASTED = str.maketrans(dict.fromkeys("\xa0\u2002\u2003\u2009\u202f\u3000\u200b\ufeff\f", " ") | {"−": "-"})


def is_json(text: str) -> bool:
    """By content: no TOML file starts with a brace."""
    return re.match(r"\s*\{", text) is not None


def without_fence(text: str) -> str:
    """Text that was copied from a Markdown page with its fence. The lines keep their numbers."""
    if text.startswith("```") and text.rstrip().endswith("\n```"):
        return text[text.index("\n") :].rstrip().removesuffix("```")
    return text


def parse_table(text: str, suffix: str = "") -> Table:
    """Repeated keys are errors. Keys keep their case: see `known_keys`."""
    text = without_fence(text)
    as_json = is_json(text) or (suffix == ".json" and not re.search(r"(?m)^[ \t]*\w+[ \t]*=", text))
    try:
        table = _json(_mended(text)) if as_json else _toml(_mended(text))
    except RecursionError:
        raise InputError("the file is nested too deeply") from None
    if not isinstance(table, dict):
        raise InputError('the file must hold one object with keys, such as {"alphabet": [1, 2]}')
    return table


def _mended(text: str) -> str:
    """Undo what pasting does: curly quotes, odd spaces between values, and LaTeX's backslashes in double quotes."""
    if text.isascii() and "\\" not in text:
        return text
    parts = re.split(_STRING_OR_COMMENT, text)
    parts[::2] = [between.translate(_PASTED) for between in parts[::2]]
    for index in range(1, len(parts), 2):
        part = parts[index]
        if part[0] in "“„‘" and len(part) > 1:
            part = f'"{part[1:-1]}"'
        if part[0] == '"':
            part = re.sub(_BACKSLASH, lambda match: match[1] or "\\\\", part)
        parts[index] = part
    return "".join(parts)


def _json(text: str) -> object:
    def integer(digits: str) -> int | str:
        return int(digits) if len(digits) < 600 else digits

    try:
        return json.loads(text, object_pairs_hook=unique_keys, parse_int=integer, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        near = text[max(0, error.pos - 25) : error.pos + 25].strip()
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}, near {excerpt(near)}: {error.msg}. "
            "JSON has double quotes, no comments and no comma after a last item; TOML is more forgiving"
        ) from None


def _toml(text: str) -> object:
    import tomllib

    bare = re.sub(_STRING_OR_COMMENT, "", text)
    # tomllib needs memory quadratic in the number of parts of a dotted key.
    if re.search(r"\.(?:[^.,=\n]*\.){20}", bare):
        raise InputError("a key is nested too deeply")
    for figures in re.findall(_NUMBER_WITH_UNDERSCORE, bare) if "_" in bare else ():
        without_underscores(figures)  # TOML would drop any underscore between two figures.
    try:
        return tomllib.loads(text, parse_float=lambda digits: digits.replace("_", ""))
    except tomllib.TOMLDecodeError as error:
        raise InputError(_toml_fault(str(error), text)) from None
    except ValueError:
        raise InputError("a bare whole number is too long for TOML; put it in quotes") from None


def _toml_fault(message: str, text: str) -> str:
    found = re.search(r"at line (\d+)", message)
    line = (text.split("\n")[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]).strip()
    advice = ""
    if message.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        advice = "; a key or a table is repeated"
    elif re.fullmatch(r"[0-9\s,]+", line) and "=" not in text:
        advice = "; a word list must have a name that ends in .data or .day"
    elif "{" in line and "=" not in text:
        advice = "; a file of Fractint must have a name that ends in .ifs"
    elif re.search(r"=\s*-?[0-9]+,[0-9]+$", line):
        advice = "; write a decimal with a point, and a list in brackets, such as [1, 2]"
    elif message.startswith(("Invalid value", "Expected newline", "Unclosed array", "Unclosed inline")):
        advice = '; formulas and text go in quotes, such as "5/6", and a list has commas between its items'
    elif message.startswith(("Expected '='", "Invalid statement")):
        advice = "; each line is key = value, and a comment starts with #"
    return f"not valid TOML: {message[:200]}, in {excerpt(line)}{advice}"


def plain_key(key: object) -> str:
    spelt = str(key).strip().lower().replace("-", "_").replace(" ", "_")
    return _SYNONYMS.get(spelt, spelt)


def known_keys(table: object, place: str, allowed: Collection[str], required: Collection[str] = ()) -> Table:
    """The table with its keys in lower case. No key is ever ignored: a dropped one would change the theorem."""
    if not isinstance(table, Mapping):
        raise InputError(f"{place} must be a table with the keys {', '.join(allowed)}")
    known: Table = {}
    for written, value in table.items():
        key = plain_key(written)
        if key not in allowed:
            advice = suggestion(key, allowed) or f"it takes {', '.join(allowed)}"
            raise InputError(f"{place} has the unknown key {excerpt(str(written))}; {advice}")
        if key in known:
            raise InputError(f"{place} has the key {key!r} twice, in different spellings")
        known[key] = value
    for key in required:
        if key not in known:
            raise InputError(f"{place} lacks the key {key!r}")
    return known


def read_keys(keys: Table, **readers: Callable[[Any], Any]) -> Table:
    """Each key that has a reader, as that reads it."""
    values = {}
    for key in (key for key in readers if key in keys):
        with located(key):
            values[key] = readers[key](keys[key])
    return values


def suggestion(word: str, choices: Collection[str]) -> str:
    """A question that offers the nearest choice, or nothing if none is near."""
    import difflib

    near = [_MEANT[word]] if _MEANT.get(word) in choices else difflib.get_close_matches(word[:100], list(choices), 1)
    return f"did you mean {near[0]!r}?" if near else ""
