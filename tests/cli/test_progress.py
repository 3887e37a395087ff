"""The line of progress, on a real terminal."""

import os
import select
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import pytest

from hdsym.cli.main import COMMANDS
from hdsym.cli.painter import line

pytestmark = pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")

PATIENCE = 60
# A command whose work reports nothing, and waits for its input inside one call that stops every thread.
SILENT = """
import ctypes, importlib, sys
from hdsym.cli.main import COMMANDS, main

def run(parser):
    {before}
    ctypes.PyDLL(None).getchar()
    print("done")
    return 0

importlib.import_module("hdsym.cli.commands." + COMMANDS["{name}"][0]).run_{name} = run
sys.exit(main(["{name}"]))
"""


@contextmanager
def on_a_terminal(*words):
    """The process, and a function that reads the terminal up to a text, or until nobody has it open."""
    screen, terminal = os.openpty()
    seen = bytearray()

    def read(until=None):
        with suppress(OSError):
            while not (until and until.encode() in seen):
                assert select.select([screen], [], [], PATIENCE)[0]
                if not (more := os.read(screen, 4096)):
                    break
                seen.extend(more)
        return seen.decode()

    streams = {"stdin": subprocess.PIPE, "stdout": terminal, "stderr": terminal}
    with subprocess.Popen([sys.executable, *words], start_new_session=True, **streams) as process:
        os.close(terminal)
        try:
            yield process, read
        finally:
            process.kill()
            os.close(screen)


def displayed(output):
    """What stays on the screen."""
    rows = []
    for row in output.split("\n"):
        shown = ""
        for part in row.split("\r"):
            shown = part + shown[len(part) :]
        rows.append(shown.rstrip())
    return rows


@pytest.mark.parametrize(
    "name", [name if name in ("referee", "plot") else pytest.param(name, marks=pytest.mark.slow) for name in COMMANDS]
)
def test_every_command_shows_life_and_leaves_only_its_answer(name):
    with on_a_terminal("-c", SILENT.format(name=name, before="")) as (process, read):
        assert f"\rhdsym {name} [" in read("]")
        process.stdin.close()
        assert displayed(read()) == ["done", ""] and process.wait() == 0


@pytest.mark.parametrize(
    ("sent", "left"), [(signal.SIGINT, ["hdsym: interrupted", ""]), (signal.SIGTERM, [""]), (signal.SIGKILL, [""])]
)
def test_the_line_and_its_painter_go_with_the_command(sent, left):
    before = "from hdsym.cli.progress import report; report('weighing', 1, 4); print('first')"
    with on_a_terminal("-c", SILENT.format(name="convert", before=before)) as (process, read):
        assert "hdsym convert: weighing |" in read("1/4")
        (os.killpg if sent == signal.SIGINT else os.kill)(process.pid, sent)
        assert displayed(read()) == ["first", *left]


@pytest.mark.parametrize("flags", [[], ["--timeout", "100"]])
def test_a_real_search_names_its_stage(flags):
    words = ["-m", "hdsym", "prove", "1,2", "--digits", "4000", "--jobs", "1", *flags]
    with on_a_terminal(*words) as (_, read):
        assert "hdsym prove: searching" in read("searching")


@pytest.mark.parametrize("width", [9, 30, 79, 300])
@pytest.mark.parametrize("step", [b"0 0 \n", b"0 1 checking\n", b"7 9 Coq compiles the library, once\n"])
def test_the_line_fits_and_keeps_its_clock(step, width):
    text = line("hdsym export", step, 65, width)
    assert len(text) <= width and text.endswith(" [01:05]")


def test_a_stage_that_is_over_is_not_named():
    assert line("hdsym table", b"9 9 checking\n", 4, 79) == "hdsym table [00:04]"
