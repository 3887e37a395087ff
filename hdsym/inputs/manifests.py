"""A manifest, to the jobs of a batch (docs/batches.md). Every fault is found here, before any job starts."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from itertools import count
from typing import Any, NamedTuple

from hdsym.checker.method import METHODS
from hdsym.inputs.claims import read_claim
from hdsym.inputs.files import FilePath, read_text, shown, suffix_of
from hdsym.inputs.formulas import constant_text
from hdsym.inputs.probabilities import with_stated_probabilities
from hdsym.inputs.sheets import is_sheet, read_sheet
from hdsym.inputs.sources import Source, is_file, read_source
from hdsym.inputs.spelling import one_line
from hdsym.inputs.sweeps import JOBS, instances, subsystems, values_of
from hdsym.inputs.systems import SPELLINGS, SYSTEM_KEYS, defining_key, describe, with_forbidden
from hdsym.inputs.tables import Table, known_keys, parse_table, plain_key, read_keys
from hdsym.inputs.values import is_list, kind_of, located, natural, text_of
from hdsym.model import limits, notation
from hdsym.model.description import Description
from hdsym.model.errors import InputError, excerpt
from hdsym.model.json_values import word_text

_LONGEST_TIMEOUT = 10**6


class Question(NamedTuple):
    """All that decides a job's answer. It is plain data, so that it can travel to another machine."""

    goal: str  # A key of GOALS.
    system: Description | None
    options: Table  # The value of the goal's own key, and those of the keys that it takes.


class Job(NamedTuple):
    name: str
    question: Question
    folder: str = ""
    note: str = ""
    timeout: float | None = None
    named: bool = False  # Whether the manifest chose the name.

    @property
    def label(self) -> str:
        """No two jobs of one folder have the same name."""
        return f"{self.folder}/{self.name}" if self.folder else self.name


class Manifest(NamedTuple):
    jobs: list[Job]
    files: list[str]  # Every file that was read.


# The keys that each kind of job takes. To add one, list it here, in _OPTIONS, and in ANSWERS of applications.batch.
GOALS = {
    "claim": ("digits", "method", "effort"),
    **dict.fromkeys(("above", "below"), ("elementary", "method", "effort")),
    **dict.fromkeys(("crossing", "pressure", "spectrum", "measure"), ("digits", "effort")),
    "digits": ("method", "effort"),  # Also the goal of a job that names none.
}


def _digits(value: object) -> int:
    digits = 0 if text_of(value).strip() == "0" else natural(value)
    limits.DIGITS.enforce(digits)
    return digits


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, not {kind_of(value)}")
    return value


def _true(value: object) -> bool:
    if not _flag(value):
        raise InputError("it must be true, or left out")
    return True


def _method(value: object) -> str:
    if (text := text_of(value)) not in METHODS:
        raise InputError(f"{excerpt(text)} is not one of {', '.join(METHODS)}")
    return text


def _seconds(value: object) -> float:
    text = text_of(value)
    if not (re.fullmatch(r"[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?", text) and 0 < float(text) <= _LONGEST_TIMEOUT):
        raise InputError(f"{excerpt(text)} is not a number of seconds from 0 to {_LONGEST_TIMEOUT}")
    return float(text)


def _line(value: object) -> str:
    text = one_line(text_of(value))
    if not text.isprintable():
        raise InputError(f"{excerpt(text)} has a character that cannot be printed")
    return text


def _folder(value: object) -> str:
    text = unicodedata.normalize("NFC", text_of(value))
    if text and not all(re.fullmatch(r"[^\W_](?:[\w.,+-]{0,98}[\w+-])?", p) for p in text.split("/")):
        raise InputError(f"{excerpt(text)} is not a plain folder inside the output, such as 'tables/first'")
    return text


_OPTIONS: dict[str, Callable[[Any], object]] = {
    "claim": lambda value: read_claim(value).text,
    **dict.fromkeys(("above", "below", "crossing", "pressure", "spectrum"), constant_text),
    "digits": _digits,
    "elementary": _flag,
    "measure": _true,
    "method": _method,
    "effort": natural,
}
_LABELS: dict[str, Callable[[Any], Any]] = {"name": _line, "note": _line, "folder": _folder, "timeout": _seconds}
# Each of these keys defines a system, and allows some others beside it.
_SOURCES = {key: (*spelling.others, "parameter") for key, spelling in SPELLINGS.items()}
_SOURCES |= {"system": ("forbid", "probabilities"), "subsets": ("forbid", "sizes")}
_SYSTEM_KEYS = (*(key for key in SYSTEM_KEYS if key != "name"), "system", "subsets", "sizes")
_JOB_KEYS = (*_SYSTEM_KEYS, *_OPTIONS, *_LABELS, "for")


def read_manifest(path: FilePath) -> Manifest:
    """Files that the manifest names are found from its own folder, and are read now."""
    manifest = Manifest([], [os.fspath(path)])
    suffix = suffix_of(path)
    text = read_text(path, code_page=suffix in (".csv", ".tsv"))
    rows = read_sheet(text, [key for key in _JOB_KEYS if key != "for"]) if is_sheet(text, suffix) else {}
    table = {"job": list(rows.values())} if rows else _with_singular(parse_table(text, suffix))
    defaults = known_keys(table, "the manifest", (*_JOB_KEYS, "job"))
    listed = "job" in defaults
    entries, defaults = (defaults.pop("job"), defaults) if listed else ([defaults], {})
    if isinstance(entries, Mapping):  # [job] for [[job]]
        entries = [entries]
    if not (is_list(entries) and entries):
        raise InputError("the key 'job' must list at least one job, as [[job]] tables or as systems in quotes")
    JOBS.enforce(len(entries))
    unused = set(defaults)
    for job_place, entry in zip(rows or (f"job {n}" for n in count(1)), entries, strict=False):
        own = known_keys(entry if isinstance(entry, Mapping) else {"system": entry}, job_place, _JOB_KEYS)
        place = job_place + (f" ({excerpt(own['name'])})" if "name" in own else "") if listed else "the manifest"
        with located(place):
            inherited = _inherited(defaults, own)
            unused -= set(inherited)
            for label, keys in instances(inherited | own):
                manifest.jobs.extend(_jobs(keys, label, os.path.dirname(path), manifest.files))
                JOBS.enforce(len(manifest.jobs))
    if ignored := sorted(unused & {*_SYSTEM_KEYS, *_OPTIONS} - {"digits"}):
        raise InputError(f"the key {ignored[0]!r} at the top of the manifest applies to none of its jobs")
    return manifest._replace(jobs=_with_distinct_names(manifest.jobs))


def _with_singular(table: Table) -> Table:
    """`jobs` and `systems` are natural names for the list."""
    lists = [key for key in table if plain_key(key) in ("job", "jobs", "systems")]
    if len(lists) > 1:
        raise InputError(f"the manifest has both {excerpt(lists[0])} and {excerpt(lists[1])}; give one list of jobs")
    if lists and isinstance(table[lists[0]], int):
        raise InputError(f"the key {excerpt(lists[0])} lists the jobs; the number of processes is the flag --jobs")
    return {"job" if key in lists else key: value for key, value in table.items()}


def _goal(keys: Table) -> str:
    goals = [goal for goal in GOALS if goal in keys and goal != "digits"]
    if len(goals) > 1:
        raise InputError(f"it has both {goals[0]!r} and {goals[1]!r}; give one of them")
    return goals[0] if goals else "digits"


def _inherited(defaults: Table, own: Table) -> Table:
    """The defaults that suit a job. Its own system, or its own goal, takes the place of the manifest's."""
    goal = _goal(own)
    if goal == "digits" and ("digits" not in own or "digits" in GOALS[_goal(defaults)]):
        goal = _goal(defaults)
    suited = {goal, *GOALS[goal], *_LABELS, "for"}
    if goal != "spectrum":  # That alone has no system.
        sources = [key for key in _SOURCES if key in own] or [key for key in _SOURCES if key in defaults]
        # Dropping one of these would change the set or the measure, so a system that cannot have it is an error.
        suited |= {"forbid", "matrix", "known_up_to", "probabilities"}
        suited.update(sources, *(_SOURCES[key] for key in sources))
    return {key: value for key, value in defaults.items() if key in suited}


def _jobs(keys: Table, label: str, base: str, files: list[str]) -> Iterator[Job]:
    """The jobs of one table, whose parameters have the values that `label` shows."""
    thresholds = keys.get("spectrum")
    if isinstance(thresholds, list) or (isinstance(thresholds, str) and ".." in thresholds):
        with located("spectrum"):
            values = values_of(thresholds)
        for value in values:
            renamed = {"name": f"{text_of(keys['name'])} {value}"} if "name" in keys else {}
            yield from _jobs(keys | {"spectrum": constant_text(value)} | renamed, label, base, files)
        return
    with located(label) if label else nullcontext():
        goal, options, labels = _goal(keys), read_keys(keys, **_OPTIONS), read_keys(keys, **_LABELS)
        allowed = (goal, *GOALS[goal], *_LABELS, *_SYSTEM_KEYS * (goal != "spectrum"))
        for key in (key for key in keys if key not in allowed):
            advice = "; it needs 'above' or 'below'" if key == "elementary" else ""
            raise InputError(f"the key {key!r} does not go with {goal!r}{advice}")
        table = {key: keys[key] for key in _SYSTEM_KEYS if key in keys}
        systems = [(None, None, "")] if goal == "spectrum" else _systems(table, base, files)
    chosen, asked = labels.pop("name", ""), "" if goal in ("digits", "claim") else goal
    if asked and goal != "measure":
        asked += f" {notation.constant_text(options[goal])}"
    for system, digits, title in systems:
        if system and system.probabilities and goal != "measure":
            raise InputError("the system has probabilities, which go only with measure = true")
        if digits is not None and goal == "digits":
            options = {"digits": digits} | options
        if chosen:
            name = f"{chosen} {title}" if "subsets" in keys else chosen
        else:
            name = " ".join(filter(None, [title, label if system and not system.digits else "", asked]))
        yield Job(name, Question(goal, system, options), named=bool(chosen), **labels)


def _systems(table: Table, base: str, files: list[str]) -> Sequence[tuple[Description | None, int | None, str]]:
    """Each with the accuracy that its word list asks for, and a name for it."""
    kind = defining_key(table, _SOURCES)
    if kind == "subsets":
        subsets = subsystems(table["subsets"], table.get("sizes"), table.get("forbid"))
        return [(system, None, _title(system)) for system in subsets]
    if kind != "system":
        system = describe(table)
        return [(system, None, _title(system) if system.kind in table else kind)]
    with located("system"):
        (system, digits), title = _named_system(table["system"], base, files)
    if "forbid" in table:
        system = with_forbidden(system, table["forbid"])
    if "probabilities" in table:
        written = None if title else table["system"]  # Only a file has a title.
        system = with_stated_probabilities(system, table["probabilities"], written)
    return [(system, digits, title or _title(system))]


def _named_system(value: object, base: str, files: list[str]) -> tuple[Source, str]:
    if not isinstance(value, str):
        return Source(describe(value if isinstance(value, Mapping) else {"alphabet": value})), ""
    path = os.path.join(base, value)
    if is_file(path):
        files.append(path)
        with located(shown(path)):
            stem, ending = os.path.splitext(os.path.basename(path))
            return read_source(path), _line(f"{stem} {ending.partition('#')[2]}".strip())
    if is_file(value):
        raise InputError(f"cannot read {shown(path)}: no such file; a path starts from the folder of the manifest")
    return read_source(value), ""


def _title(system: Description) -> str:
    if system.name:
        return system.name
    title = str(system.digits).replace(", ", ",") if system.digits else system.kind
    if len(system.forbid) > 8:
        return f"{title} without {len(system.forbid)} words"
    words = [word_text(word).replace(" ", "" if max(word) < 10 else "_") for word in system.forbid]
    return f"{title} without {','.join(words)}" if words else title


def _with_distinct_names(jobs: list[Job]) -> list[Job]:
    taken: set[tuple[str, str]] = set()
    for job in (job for job in jobs if job.named):
        if (job.folder, job.name) in taken:
            raise InputError(f"two jobs have the name {excerpt(job.name)}; in a sweep, put each {{parameter}} in it")
        taken.add((job.folder, job.name))
    distinct, counts = [], dict[tuple[str, str], int]()
    for job in jobs:
        name, plain = job.name, (job.folder, job.name)
        while not job.named and (job.folder, name) in taken:
            counts[plain] = counts.get(plain, 1) + 1
            name = f"{job.name} ({counts[plain]})"
        taken.add((job.folder, name))
        distinct.append(job._replace(name=name))
    return distinct
