"""Strict readers for JSON values. Each takes the value and its place in the file, for messages."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from hdsym.model import limits
from hdsym.model.alphabet import Alphabet, parse_alphabet
from hdsym.model.errors import InputError, excerpt
from hdsym.model.grammar import parse_constant, parse_formula
from hdsym.model.numbers import parse_natural, parse_rational, rational_text

T = TypeVar("T")
Reader = Callable[[object, str], T]
Readers = Mapping[str, Reader[Any]]
Word = tuple[int, ...]
Pair = tuple[str, str]
Matrix = tuple[Pair, Pair]


class DiscText(NamedTuple):
    """A disc of the plane, by the text of two constants."""

    centre: str
    radius: str


class OneLine(list[str]):
    """A list that is written on one line however long it is. The plane has too many numbers to give each a line."""


def unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    table: dict[str, object] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {excerpt(key)} is repeated")
        table[key] = value
    return table


def parse_json(text: str) -> object:
    """JSON without numbers or repeated keys, which other readers might take differently."""

    def no_number(token: str) -> None:
        raise InputError(f"the number {excerpt(token)} must be written as a string in a certificate")

    limits.FILE_BYTES.enforce(len(text))
    try:
        return json.loads(
            text, object_pairs_hook=unique_keys, parse_int=no_number, parse_float=no_number, parse_constant=no_number
        )
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def table(value: object, place: str, required: Collection[str], optional: Collection[str] = ()) -> dict[str, object]:
    if not isinstance(value, dict):
        raise InputError(f"{place} must be an object")
    for key in value:
        if key not in required and key not in optional:
            raise InputError(f"{place} has the key {excerpt(key)}; it takes {', '.join([*required, *optional])}")
    for key in required:
        if key not in value:
            raise InputError(f"{place} lacks the key {key!r}")
    return value


def record(make: Callable[..., T], optional: Readers | None = None, /, **required: Reader[Any]) -> Reader[T]:
    """For an object with these keys and no others. `make` is given those that are present."""
    readers = {**required, **(optional or {})}

    def read_record(value: object, place: str) -> T:
        data = table(value, place, required, optional or ())
        return make(**{key: read(data[key], f"{place}.{key}") for key, read in readers.items() if key in data})

    return read_record


def object_or(read_object: Reader[Any], read_other: Reader[Any]) -> Reader[Any]:
    return lambda value, place: (read_object if isinstance(value, dict) else read_other)(value, place)


def such_that(read: Reader[T], holds: Callable[[T], object], demand: str) -> Reader[T]:
    """A value of which this does not hold is refused, with the demand after its place."""

    def read_checked(value: object, place: str) -> T:
        if not holds(found := read(value, place)):
            raise InputError(place + demand)
        return found

    return read_checked


def positive(read: Reader[Fraction]) -> Reader[Fraction]:
    return such_that(read, lambda number: number > 0, " must be positive")


def list_of(read: Reader[T], least: int = 1, count: Callable[[int], None] | None = None) -> Reader[tuple[T, ...]]:
    """`count` may refuse the length of the list, before any item is read."""

    def read_list(value: object, place: str) -> tuple[T, ...]:
        if not isinstance(value, list) or len(value) < least:
            raise InputError(f"{place} must be a list" + (f" of at least {least}" if least else ""))
        if count:
            count(len(value))
        return tuple([read(item, f"{place}[{index}]") for index, item in enumerate(value, 1)])

    return read_list


def polynomial(read: Reader[T], degree: limits.Limit) -> Reader[tuple[T, ...]]:
    return list_of(read, count=lambda length: degree.enforce(length - 1))


def pair_of(read: Reader[T]) -> Reader[tuple[T, T]]:
    def read_pair(value: object, place: str) -> tuple[T, T]:
        if not isinstance(value, list) or len(value) != 2:
            raise InputError(f"{place} must be a list of two")
        return read(value[0], f"{place}[1]"), read(value[1], f"{place}[2]")

    return read_pair


def string_as(parse: Callable[[str], T]) -> Reader[T]:
    def read_string(value: object, place: str) -> T:
        if not isinstance(value, str):
            raise InputError(f"{place} must be a string")
        try:
            return parse(value)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None

    return read_string


def kept_as_text(parse: Callable[[str], object]) -> Reader[str]:
    return string_as(lambda text: (parse(text), text)[1])


def true(value: object, place: str) -> bool:
    if value is not True:
        raise InputError(f"{place} must be true, or left out")
    return True


def _parse_name(text: str) -> str:
    # A line break or an escape code in a name could forge a line of output.
    if not (1 <= len(text) <= 200 and text.isprintable()):
        raise InputError("a name must be 1 to 200 printable characters on one line")
    return text


def parse_word(text: str) -> Word:
    limits.STATES.enforce(text.count(" "))
    return tuple(map(parse_natural, text.split(" ")))


def word_text(word: tuple[int | str, ...]) -> str:
    return " ".join(map(str, word))


def plain(value: Any) -> Any:
    """A value for JSON: a named tuple as an object, a word or a number as a string, and any other tuple as a list."""
    if value is None or isinstance(value, str | bool | dict | OneLine):
        return value
    if hasattr(value, "to_json"):
        return value.to_json()
    if isinstance(value, Alphabet) or not isinstance(value, tuple | list):
        return rational_text(value) if isinstance(value, Fraction) else str(value)
    if hasattr(value, "_asdict"):
        return {key: plain(item) for key, item in value._asdict().items()}
    is_word = value and not isinstance(value[0], str | tuple | list)
    return word_text(tuple(value)) if is_word else list(map(plain, value))


def written(**keys: Any) -> dict[str, Any]:
    """An object for JSON, without the keys whose values are None, false or empty. The number 0 stays."""
    return {key: text for key, value in keys.items() if (text := plain(value))}


def number_texts(values: Iterable[Fraction]) -> list[str]:
    return [rational_text(value, scientific=True) for value in values]


string: Reader[str] = string_as(str)
name: Reader[str] = string_as(_parse_name)
natural: Reader[int] = string_as(parse_natural)
rational: Reader[Fraction] = string_as(parse_rational)
word: Reader[Word] = string_as(parse_word)
words = list_of(word, least=0)
alphabet = string_as(parse_alphabet)
formula = kept_as_text(parse_formula)
constant = kept_as_text(parse_constant)
interval: Reader[Pair] = pair_of(constant)
matrix: Reader[Matrix] = pair_of(interval)
