"""The `hdsym` command: finds the subcommand, loads only that, and turns every ending into an exit code."""

import atexit
import gc
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, suppress

from hdsym.cli.flags import Parser, epilog
from hdsym.cli.progress import progress_line
from hdsym.cli.running import failure, note, show
from hdsym.inputs.values import Remark
from hdsym.model.errors import InputError, excerpt
from hdsym.version import build

# Each with its module in hdsym.cli.commands, and its summary.
COMMANDS = {
    "prove": ("proving", "prove bounds on the dimension of a limit set"),
    "check": ("checking", "prove a certificate's statement again, from the file alone"),
    "referee": ("checking", "check certificates with the second, independent checker"),
    "pressure": ("proving", "prove bounds on the pressure P(t)"),
    "measure": ("proving", "prove the Lyapunov exponent, entropy and dimension of a measure"),
    "convert": ("checking", "turn a certificate from TOML into JSON, or back"),
    "bundle": ("checking", "pack certificates, the referee and the specification for a paper"),
    "export": ("writing", "write a proof of a certificate for another program to check"),
    "table": ("writing", "write the tables of a certificate for an appendix"),
    "explain": ("writing", "write a proof that a reader can check by hand"),
    "plot": ("writing", "draw a certificate"),
    "batch": ("batch", "prove many systems, to a folder and a summary"),
    "audit": ("proving", "compare published claims with proved bounds"),
    "corollaries": ("checking", "derive the consequences of proved bounds"),
    "spectrum": ("proving", "prove bounds for the Markov and Lagrange spectra"),
}
_EXAMPLES = ["prove 1,2 --digits 50 -o e2.json", "check e2.json", "prove 1..5 --above 5/6", "prove --help"]
_INTERRUPTED, _BROKEN_PIPE = 130, 141


def _overview() -> str:
    commands = "".join(f"  {name:<13}{summary}\n" for name, (_, summary) in COMMANDS.items())
    return (
        "usage: hdsym COMMAND ...\n       hdsym --version\n\n"
        "Proved bounds on the Hausdorff dimension of limit sets, with exact rational certificates.\n\n"
        f"commands:\n{commands}\n{epilog(f'hdsym {words}' for words in _EXAMPLES)}"
    )


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["help"]:
        words = [*words[1:2], "--help"]
    if not words:
        print(_overview(), file=sys.stderr)
        return 2
    name, *rest = words
    if name in ("-h", "--help", "--version"):
        print(f"hdsym {build()}" if name == "--version" else _overview())
        return 0
    if name not in COMMANDS:
        from hdsym.inputs.tables import suggestion

        advice = suggestion(name, COMMANDS) or f"the commands are {', '.join(COMMANDS)}"
        raise InputError(f"{excerpt(name)} is not a command; {advice}")
    module, summary = COMMANDS[name]
    with progress_line(f"hdsym {name}"), ExitStack() as run:
        command = getattr(importlib.import_module(f"hdsym.cli.commands.{module}"), f"run_{name}")
        code: int = command(Parser(name, summary, rest, run))
    return code


def _answered(words: list[str]) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", Remark)
            warnings.showwarning = lambda message, *_: note(f"hdsym: note: {message}")
            return _dispatch(words)
    except SystemExit as stop:  # From --help.
        return 0 if stop.code in (0, None) else 2
    except BrokenPipeError:
        raise
    except Exception as error:
        return show(failure(error), as_json="--json" in words)


def main(argv: Sequence[str] | None = None) -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are small, and --jobs has the other cores.
    if argv is None:  # The process is ours. Looking for garbage among the modules takes a fifth of a short proof.
        gc.set_threshold(20_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = _answered(list(sys.argv[1:] if argv is None else argv))
        print(end="", flush=True)
        return code
    except KeyboardInterrupt as interrupt:
        with suppress(OSError):
            print(". ".join(["hdsym: interrupted", *interrupt.args]), file=sys.stderr)
        return _INTERRUPTED
    except OSError as error:
        # Python flushes both streams again as it ends, and would complain a second time.
        with suppress(OSError):
            if not isinstance(error, BrokenPipeError):
                print(f"hdsym: error: cannot write the output: {error.strerror}", file=sys.stderr, flush=True)
        for descriptor in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        return _BROKEN_PIPE if isinstance(error, BrokenPipeError) else 2
