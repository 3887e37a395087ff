"""What only a real process shows: signals, pipes, terminals, imports and the time limit."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from hdsym import InputError
from hdsym.checker.parallel import map_range
from hdsym.cli.running import attempt
from hdsym.processes import within
from tests.cli import works

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs Unix processes")

HDSYM = [sys.executable, "-m", "hdsym"]
PATIENCE = 60
ROOT = Path(__file__).parents[2]
# The command, with a check that starts a worker, says so, and then never returns from one library call.
STUCK = """
import sys
from hdsym.cli.commands import checking
from hdsym.cli.main import main
from tests.cli.works import stuck

checking.check = stuck
sys.exit(main(sys.argv[1:]))
"""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def start_stuck(seconds):
    command = [sys.executable, "-c", STUCK, "check", "any", "--json", "--timeout", seconds]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=ROOT)


def test_a_timeout_ends_a_library_call_and_its_workers():
    with start_stuck("0.7") as process:
        out, _ = process.communicate(timeout=PATIENCE)  # The pipes end only when every process that has them does.
    assert (process.returncode, json.loads(out)["verdict"]) == (3, "undecided")
    assert "raise --timeout" in out


@pytest.mark.parametrize(("sent", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_nothing_outlives_the_command(sent, code):
    with start_stuck("110") as process:
        assert process.stderr.readline() == "started\n"
        process.send_signal(sent)
        out, err = process.communicate(timeout=PATIENCE)
    assert (process.returncode, out) == (code, "") and "Traceback" not in err


def test_an_answer_comes_back_with_its_progress_and_warnings():
    steps = []
    with pytest.warns(UserWarning, match="mind"):
        assert within(PATIENCE, works.talkative, lambda *step: steps.append(step)) == "long " * 10**6
    assert steps == [("working", 1, 2)]


def test_an_error_comes_back():
    with pytest.raises(InputError, match="unusable") as caught:
        within(PATIENCE, works.refuse)
    assert caught.value.witness == "1/2"


def test_no_thread_waits_while_the_child_works():
    assert within(PATIENCE, works.count_threads) == 1


@pytest.mark.parametrize("die", [works.vanish, works.leave, works.be_killed, works.vanish_before_a_fork])
def test_a_child_that_dies_is_undecided(die):
    result = attempt(die, PATIENCE)
    assert result.verdict == "undecided" and "died" in result.reason


def test_pipes_are_read_under_a_time_limit():
    text = b'alphabet = [1, 2]\n[upper]\nt = 2\nf = "2 - x"'
    reading, writing = os.pipe()
    os.write(writing, text)
    os.close(writing)
    command = [*HDSYM, "check", "/dev/stdin", f"/dev/fd/{reading}", "--timeout", "60"]
    done = subprocess.run(command, input=text, capture_output=True, pass_fds=[reading])
    os.close(reading)
    assert done.returncode == 0 and b"2 of 2 proved" in done.stdout


@pytest.mark.parametrize("flags", [[], ["--timeout", "60"]])
def test_verbose_logs_the_search_on_standard_error(flags):
    done = subprocess.run([*HDSYM, "prove", "1,2", "--json", "--verbose", *flags], capture_output=True, text=True)
    assert json.loads(done.stdout)["verdict"] == "proved"
    assert "degree" in done.stderr and done.stderr.count("the checker says: proved") == 1


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_is_quiet(unbuffered):
    reading, writing = os.pipe()
    os.close(reading)
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run([*HDSYM, "--help"], stdout=writing, stderr=subprocess.PIPE, env=environment)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_an_answer_that_cannot_be_printed_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*HDSYM, "prove", "1,2", "--digits", "2"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "No space left" in done.stderr and "Traceback" not in done.stderr


def test_an_ascii_console_and_a_piped_file():
    text = """intervals = { "Möbius" = [0, 1] }
edges = [{ from = "Möbius", to = "Möbius", map = "x/2" }]
upper = { t = 2, f = -1 }""".encode()
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*HDSYM, "check", "/dev/stdin"], input=text, capture_output=True, env=environment)
    assert done.returncode == 1 and rb"M\xf6bius" in done.stdout


def test_a_proof_by_nodes_loads_nothing_heavy(tmp_path):
    script = (
        "import sys; from hdsym.cli.main import main\n"
        "assert main(['prove', '1,2', '--method', 'nodes', '-o', 'e2.json']) == main(['check', 'e2.json']) == 0\n"
        "print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    heavy = {"sympy", "numpy", "scipy", "mpmath", "multiprocessing", "tomllib", "difflib", "tempfile", "shutil"}
    heavy |= {"logging", "subprocess"}
    assert heavy & set(done.stdout.splitlines()[-1].split()) == set()


def descendants(pid):
    children = [int(word) for file in Path(f"/proc/{pid}/task").glob("*/children") for word in file.read_text().split()]
    return [process for child in children for process in (child, *descendants(child))]


def is_running(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] not in "ZX"
    return False


@pytest.mark.skipif(not os.path.exists(f"/proc/self/task/{os.getpid()}/children"), reason="needs Linux")
@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGKILL])
@pytest.mark.parametrize("starter", works.STARTERS)
def test_no_child_outlives_its_parent(starter, sent, tmp_path):
    script = f"from tests.cli.works import STARTERS; STARTERS[{starter!r}]({str(tmp_path)!r})"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=ROOT) as process:
        wait_until((tmp_path / "started").exists)
        family = descendants(process.pid)
        process.send_signal(sent)
        process.communicate(timeout=PATIENCE)
    assert family
    wait_until(lambda: not any(map(is_running, family)))


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_only_linux_forks(platform, monkeypatch):
    monkeypatch.setattr(sys, "platform", platform)
    assert set(map_range(lambda _: os.getpid(), 4, jobs=2)) == {os.getpid()}
