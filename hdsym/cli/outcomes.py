"""What a command has to say about one system or file, as text or JSON, and the exit code that goes with it."""

import json
import os
import sys
from collections.abc import Iterable
from typing import NamedTuple

from hdsym.api.result import Result
from hdsym.inputs.files import shown
from hdsym.model.errors import EXIT_CODES, NotProved

_WORST_FIRST = tuple(EXIT_CODES[verdict] for verdict in ("error", "failed", "undecided", "proved"))


class Outcome(NamedTuple):
    """Plain data, so that it can come back from another process."""

    fields: dict[str, object]  # The object that --json prints. It has a "verdict".
    text: str
    certificate: str | None = None

    @property
    def code(self) -> int:
        return EXIT_CODES[str(self.fields["verdict"])]


def outcome_of(result: Result, *, keep_certificate: bool = False, whole: bool = False) -> Outcome:
    certificate = str(result.certificate) if keep_certificate and result.certificate is not None else None
    return Outcome(result.to_json(), result._text(whole), certificate)


def refusal(verdict: str, reason: str, witness: str | None = None) -> Outcome:
    result = Result(verdict=verdict, reason=reason, witness=witness)
    return Outcome(result.to_json(), reason if verdict == "error" else str(result))


def failure(error: Exception) -> Outcome:
    """No accident may read as "proved" or "failed", since both state a fact."""
    if sys.flags.dev_mode:
        import traceback

        traceback.print_exception(error)
    if isinstance(error, NotProved):
        return refusal(error.verdict, str(error), error.witness)
    if isinstance(error, MemoryError):
        return refusal("undecided", "there is not enough memory; ask for fewer digits, or try --jobs 1")
    if isinstance(error, OSError):
        return refusal("error", str(error))
    place, frame = "", error.__traceback__
    while frame:
        place = f"{os.path.basename(frame.tb_frame.f_code.co_filename)}, line {frame.tb_lineno}"
        frame = frame.tb_next
    return refusal(
        "error",
        f"a fault in hdsym itself ({type(error).__name__} in {place}: {str(error)[:300]}); "
        "please report it, with the output of the same command under `python -X dev -m hdsym`",
    )


def show(outcome: Outcome, *, as_json: bool = False, file: str | None = None, heading: bool = False) -> int:
    """Print an outcome and return its exit code. `heading` puts the file's name above a result in text."""
    if as_json:
        print(json.dumps(({} if file is None else {"file": file}) | outcome.fields), flush=True)
    elif outcome.fields["verdict"] == "error":
        place = "" if file is None or f"read {shown(file)}:" in outcome.text else f"{shown(file)}: "
        note(f"hdsym: error: {place}{outcome.text}")
    elif heading and file is not None:
        print(f"{shown(file)}: {outcome.fields['verdict']}\n{outcome.text}\n", flush=True)
    else:
        print(outcome.text, flush=True)
    return outcome.code


def worst(codes: Iterable[int]) -> int:
    """The exit code for several files: error outranks failed, which outranks undecided."""
    return min(codes, key=_WORST_FIRST.index)


def note(message: str) -> None:
    """A remark for the user that is no part of the answer."""
    if sys.stderr is not None:  # With None, print would turn to standard output.
        print(message, file=sys.stderr, flush=True)
