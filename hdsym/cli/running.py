"""What the commands share: work under a time limit, its verdict as text or JSON, and the files that it writes."""

import inspect
import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any, TypeVar

from hdsym.api.certificate import Certificate, placed
from hdsym.api.result import Result, unproved, worst
from hdsym.checker.method import Progress
from hdsym.cli.progress import hidden, report
from hdsym.inputs.files import require_writable, shown, suffix_of, write_atomically
from hdsym.model.errors import EXIT_CODES, InputError, NotProved

T = TypeVar("T")
# An ending that promises a format, which other programs will expect to find inside.
_FORMAT_ENDING = (
    r"\.(?:pdf|e?ps|dvi|png|jpe?g|gif|svg|tiff?|webp|docx?|xls[xm]?|pptx?|od[tsp]|rtf|html?|xml|ya?ml|ipynb|nb|py|v"
    r"|tex|bib|md|markdown|rst|typ|[ct]sv|json|toml|data|day|zip|tar|t?gz|bz2|xz|7z|rar)"
)
CERTIFICATE_ENDINGS, PICTURE_ENDINGS = (".json", ".toml"), (".png", ".pdf", ".svg")


class Request(Namespace):
    """The flags of one command, as they were given."""

    def keywords(self, function: Callable[..., object]) -> dict[str, Any]:
        """Those that are named after arguments of a function, but for those that a command attends to itself."""
        names = inspect.signature(function).parameters.keys() - {"system", "forbid", "timeout"}
        return {name: value for name, value in vars(self).items() if name in names}

    def call(self, function: Callable[..., T], *positional: object, **more: object) -> T | Result:
        return attempt(partial(function, *positional, **more, **self.keywords(function)), self.timeout)

    def require_output(self, inputs: Iterable[str], endings: Collection[str], advice: str = "") -> None:
        """Refuse, too, a name that promises a format other than those of `endings`."""
        ending = os.path.splitext(self.output or "")[1].lower()
        if ending not in endings and re.fullmatch(_FORMAT_ENDING, ending):
            names = " or ".join(endings)
            raise InputError(f"this command writes no {ending} file; end the name after -o in {names}{advice}")
        require_file(self.output, inputs)

    def picture_format(self, inputs: Iterable[str] = ()) -> str:
        if (ending := suffix_of(self.output or "")) not in PICTURE_ENDINGS:
            raise InputError(f"the picture needs -o, and its name must end in one of {', '.join(PICTURE_ENDINGS)}")
        require_file(self.output, inputs)
        return ending[1:]

    def write(self, content: str | bytes) -> None:
        with hidden():  # The path may lead to the terminal.
            write_atomically(self.output, content)

    def save(self, certificate: Certificate) -> None:
        """In the JSON format, or in its TOML form if the name asks for that."""
        text = str(certificate)
        if suffix_of(self.output) == ".toml":
            import tomli_w

            text = tomli_w.dumps(json.loads(text))
        self.write(text)

    def note_written(self, subject: str, ending: str = ".") -> None:
        note(f"{subject} written to {shown(self.output)}{ending}")


def require_file(path: str | None, inputs: Iterable[str] = (), flag: str = "-o") -> None:
    if path is None:
        return
    if path == "-":
        raise InputError(f"{flag} takes the name of a file; for standard output, give /dev/stdout")
    require_writable(path)
    if os.path.isfile(path) and any(os.path.isfile(name) and os.path.samefile(name, path) for name in inputs):
        raise InputError(f"{flag} would overwrite the input {shown(path)}; choose another name")


def attempt(work: Callable[..., T], timeout: float | None) -> T | Result:
    """What `work(progress=…)` returns, or else the Result of what it raises. With a timeout, it must be picklable."""
    try:
        if timeout is None:
            return _outcome(work, report)
        from hdsym.processes import Late, within

        try:
            return within(timeout, partial(_outcome, work), report)
        except Late:
            return Result(verdict="undecided", reason=f"there was no answer in {timeout:g} seconds; raise --timeout")
        except NotProved as accident:
            return failure(accident)
    finally:
        report("", 0, 0)


def _outcome(work: Callable[..., T], progress: Progress) -> T | Result:
    try:
        return work(progress=progress)
    except Exception as error:
        return failure(error.with_traceback(None) if isinstance(error, MemoryError) else error)


def failure(error: Exception) -> Result:
    if sys.flags.dev_mode:
        import traceback

        traceback.print_exception(error)
    return unproved(error)


def show(
    result: Result, as_json: bool = False, *, whole: bool = False, file: str | None = None, heading: bool = False
) -> int:
    """Print a result and return its exit code. `heading` puts the file's name above a result in text."""
    name = None if file is None else shown(file)
    if as_json:
        print(json.dumps(({} if file is None else {"file": file}) | result.to_json()), flush=True)
    elif result.verdict == "error":
        note(f"hdsym: error: {placed(name, str(result.reason))}")
    elif heading:
        print(f"{name}: {result.verdict}\n{result._text(whole)}\n", flush=True)
    else:
        print(result._text(whole), flush=True)
    return EXIT_CODES[result.verdict]


def exit_code(verdicts: Iterable[str]) -> int:
    return EXIT_CODES[worst(verdicts)]


def note(message: str) -> None:
    """A remark for the user that is no part of the answer."""
    if sys.stderr is not None:  # With None, print would turn to standard output.
        print(message, file=sys.stderr, flush=True)
