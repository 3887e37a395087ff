"""The parser of one command, with the arguments that several commands take."""

import argparse
import os
import re
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, NoReturn

from hdsym.api.arguments import LONGEST_TIMEOUT, constant_of
from hdsym.checker.method import METHODS
from hdsym.cli.progress import start_log
from hdsym.cli.running import Request
from hdsym.model.errors import InputError, excerpt

_NEGATIVE_CONSTANT = r"-(?:[^-A-Za-z]|pi|sqrt|exp|log|ln|(?:a|ar|arc)?(?:sin|cos|tan|cot|sec|csc)|phi|e\b)"
_ON_CHECKING = "how the inequality is checked (default: derivative if polynomials are carried, and else nodes)"


def epilog(examples: Iterable[str]) -> str:
    lines = "".join(f"  {line}\n" for line in examples)
    return f"examples:\n{lines}\nexit codes: 0 proved, 1 failed, 2 error, 3 undecided"


class Parser(argparse.ArgumentParser):
    """It reads `words`. The log that --verbose starts lasts as long as `run`."""

    def __init__(self, name: str, summary: str, words: list[str], run: ExitStack) -> None:
        # Asking for the terminal's width loads shutil.
        formatter = partial(argparse.RawDescriptionHelpFormatter, max_help_position=30, width=100)
        description = f"{summary[0].upper()}{summary[1:]}."
        super().__init__(f"hdsym {name}", description=description, formatter_class=formatter, allow_abbrev=False)
        self._words, self._run = words, run

    def error(self, message: str) -> NoReturn:
        message = message if message.isprintable() else excerpt(message, 1000)  # It may repeat the user's words.
        raise InputError(f"{message} (see `{self.prog} --help`)")

    def parse(self, *examples: str) -> Request:
        self.epilog, words = epilog(examples), self._words
        # argparse would take -1/2 for a flag. It takes " -1/2" for a value, and the readers ignore the space.
        end = words.index("--") if "--" in words else len(words)
        words[:end] = [f" {word}" if re.match(_NEGATIVE_CONSTANT, word) else word for word in words[:end]]
        given = self.parse_args(words, Request())
        if getattr(given, "verbose", False):
            start_log(self._run)
        return given

    def add_switch(self, flag: str, what: str) -> None:
        self.add_argument(flag, action="store_true", help=what)

    def add_system(self) -> None:
        what = "a system file, or an alphabet such as 1,2 or 1..5 or '1 mod 8'"
        self.add_argument("system", nargs="+", metavar="SYSTEM", help=what)

    def add_output(self, what: str, *, required: bool = False, metavar: str = "FILE") -> None:
        """Test it with `Request.require_output` before the work."""
        self.add_argument("-o", "--output", metavar=metavar, required=required, help=what)

    def add_json(self, *, and_whole: bool = False) -> None:
        self.add_switch("--json", "print one JSON object a line, even for an error")
        if and_whole:
            self.add_switch("--whole", "print a theorem's long lists whole, not as digests")

    def add_symbols(self) -> None:
        self.add_argument("--symbols", metavar="X,Y_2", help="what to call the sets (default: after their files)")

    def add_claim(self, what: str) -> None:
        text = f'{what}: an inequality between the dimensions, such as "X + Y < 0.9" (may be repeated)'
        self.add_argument("--claim", action="append", metavar="TEXT", help=text)

    def add_method(self, what: str = _ON_CHECKING) -> None:
        self.add_argument("--method", choices=METHODS, help=what)

    def add_verbose(self) -> None:
        self.add_argument("-v", "--verbose", action="store_true", help="log the search and the check on standard error")

    def add_budget(self) -> None:
        """--verbose, --effort, --jobs and --timeout."""
        self.add_verbose()
        group, cores = self.add_argument_group("budget"), usable_cores()
        add_number(group, "--effort", "multiply the work done before giving up by N", 1, default=1)
        add_number(group, "--jobs", "processes that share long work (default: the usable cores)", 1, default=cores)
        add_timeout(group, "end as undecided after this long")


def usable_cores() -> int:
    """The cores that this process may run on, and that its container's quota pays for."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError), open("/sys/fs/cgroup/cpu.max", "rb") as file:
        quota, period = map(int, file.read().split())
        cores = min(cores, -(-quota // period))
    return cores


def add_number(parser: argparse._ActionsContainer, flag: str, what: str, least: int = 0, **more: Any) -> None:
    def read(text: str) -> int:
        if not (re.fullmatch("[0-9]{1,18}", text.strip()) and int(text) >= least):
            raise argparse.ArgumentTypeError(f"{excerpt(text.strip())} is not a whole number of at least {least}")
        return int(text)

    parser.add_argument(flag, type=read, help=what, **{"metavar": "N", **more})


def add_timeout(parser: argparse._ActionsContainer, what: str) -> None:
    parser.add_argument("--timeout", type=_seconds, metavar="SECONDS", help=what)


def _seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= LONGEST_TIMEOUT:
            return float(text)
    raise argparse.ArgumentTypeError(f"{excerpt(text.strip())} is not a number of seconds from 0 to {LONGEST_TIMEOUT}")


def add_constant(parser: argparse._ActionsContainer, flag: str, what: str, required: bool = False) -> None:
    parser.add_argument(flag, action=Once, type=constant, metavar="T", help=what, required=required)


def constant(text: str) -> str:
    try:
        return constant_of(text.strip())
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


class Once(argparse.Action):
    """For a flag that states a claim. argparse would drop all but the last."""

    def __call__(
        self, parser: argparse.ArgumentParser, given: argparse.Namespace, value: object, flag: str | None = None
    ) -> None:
        if getattr(given, self.dest) not in (None, value):
            parser.error(f"{flag} is given twice; ask one question at a time, or use `hdsym batch`")
        setattr(given, self.dest, value)
