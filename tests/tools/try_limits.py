"""Pass each stated limit through the command, under caps on memory and processor time.

python -m tests.tools.try_limits
"""

import json
import os
import random
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

MEMORY_CAP = 2 * 2**30
SECONDS_CAP = 60


class Case(NamedTuple):
    named: str  # What the refusal must say.
    content: Callable[[], str | int]  # The file's text, or its size in zero bytes.
    command: tuple[str, ...] = ("check",)
    cheap: bool = True


def certificate(system=None, t="1", pieces=None, **layout):
    f = [{"states": ["@I"], "pieces": pieces or [{"coefficients": ["1"]}]}]
    head = {"format": "hdsym-certificate", "version": "1", "claim": "dimension"}
    return json.dumps(head | {"system": system or {"alphabet": "1, 2"}, "layout": layout, "upper": {"t": t, "f": f}})


def by_hand(system='alphabet = "1, 2"', t="1", f='"1"'):
    return f'{system}\n[upper]\nt = "{t}"\nf = {f}\n'


def random_word(length, letters=2):
    generator = random.Random(1)
    return " ".join(str(generator.randint(1, letters)) for _ in range(length))


def generators(moves):
    system = {"generators": [[["pi", "1"], ["1", "2"]], [["2", "pi"], ["1", "3"]]]}
    intervals = [[str(2 * k), str(2 * k + 1)] for k in range(4)]
    return certificate(system, intervals=intervals, moves=["1 2", "2 1"] * (moves // 2))


PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)
PROVE = ("prove",)
CASES = {
    "file": Case("size of the file", lambda: 2**28 + 1),
    "formula length": Case("length of a formula", lambda: certificate(t="1+" * 50_000 + "1")),
    "formula length, by hand": Case("length of a formula", lambda: by_hand(t="1+" * 50_000 + "1")),
    "nesting": Case("depth of a formula", lambda: certificate(t="(" * 5000 + "1" + ")" * 5000)),
    "chain": Case("depth of a formula", lambda: by_hand(t="pi" + "+pi" * 5000)),
    "derived formula": Case("operations in a derived formula", lambda: generators(40)),
    "expanded polynomial": Case("operations in a derived formula", lambda: by_hand(f='"(1/3 + x)^9999"'), cheap=False),
    "digits in a number": Case("digits in a number", lambda: certificate(t="1e-99999999999")),
    "digits in all": Case(
        "digits in all coefficients", lambda: certificate(pieces=[{"coefficients": ["1e49999"] * 40_000}]), cheap=False
    ),
    "digits in all, by hand": Case("digits in all coefficients", lambda: by_hand(f=json.dumps(["1e49999"] * 500))),
    "exact value": Case("size in bits", lambda: certificate(t="(9^9999)^9999")),
    "real value": Case("size in bits", lambda: certificate(t="exp(exp(exp(exp(9))))")),
    "exponent": Case("size of an exponent", lambda: certificate(t="9^9^9^9")),
    "t": Case("size of t", lambda: certificate(t="1001")),
    "degree": Case("degree of a polynomial", lambda: certificate(pieces=[{"coefficients": ["1"] * 50_002}])),
    "degree, by hand": Case("degree of a polynomial", lambda: by_hand(f='"(x^9999)^9999"')),
    "degree asked": Case("degree of a polynomial", lambda: "alphabet = [1, 2]", ("prove", "--degree", "50001")),
    "pieces": Case("number of pieces", lambda: certificate(pieces=[{"coefficients": ["1"]}] * 40_001)),
    "digits of an alphabet": Case("maps or single digits", lambda: certificate({"alphabet": "1..1000000000000"})),
    "maps": Case("maps or single digits", lambda: json.dumps({"interval": [0, 1], "maps": ["x/3"] * 100_001}), PROVE),
    "cutoff": Case("the cutoff", lambda: certificate({"alphabet": "n^2"}, cutoff="1000001")),
    "digit": Case("logarithm of a digit", lambda: f'alphabet = "1, {10**101}"', PROVE),
    "power": Case("exponent k", lambda: 'alphabet = "n^101"', PROVE),
    "progressions": Case(
        "number of progressions",
        lambda: certificate({"alphabet": ", ".join(f"{p}.. step {p}" for p in PRIMES)}, cutoff="4"),
    ),
    "primality": Case("tested for primality", lambda: certificate({"alphabet": f"{2**89 - 1}, primes"}, cutoff="4")),
    "moves": Case("moves of generators", lambda: generators(42)),
    "states": Case(
        "number of states passes",
        lambda: certificate({"alphabet": "1, 2", "forbid": [random_word(600_000), random_word(600_001)]}),
        cheap=False,
    ),
    "states times branches": Case(
        "states times branches",
        lambda: certificate({"alphabet": "1..5000", "forbid": [random_word(5000, 5000)]}),
        cheap=False,
    ),
    "states times branches, by letter": Case(
        "states times branches", lambda: certificate({"alphabet": "1..5000"}, by_letter=True)
    ),
    "names of states": Case(
        "names of all states", lambda: by_hand(f'alphabet = [1, 2]\nforbid = ["{random_word(50_000)}"]'), cheap=False
    ),
    "digits asked": Case("digits asked for", lambda: "alphabet = [1, 2]", ("prove", "--digits", "20001")),
    "items": Case("items in a list", lambda: json.dumps({"alphabet": [1] * 1_000_001}), PROVE),
    "nested lists": Case("nested too deeply", lambda: "alphabet = " + "[" * 100_000, PROVE),
    "dotted key": Case("nested too deeply", lambda: "a." * 100_000 + "a = 1", PROVE),
}


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS_CAP, SECONDS_CAP))


def attempt(case, folder):
    """The exit code, what the command said, and the resources that it used."""
    path, content = Path(folder) / "input", case.content()
    path.write_text(content if isinstance(content, str) else "")
    if isinstance(content, int):
        os.truncate(path, content)
    command = [sys.executable, "-m", "hdsym", *case.command, str(path), "--jobs", "1"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, preexec_fn=cap
    ) as child:
        said = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    return child.returncode, said, usage


def main():
    faults = 0
    for name, case in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            code, said, usage = attempt(case, folder)
        refused = code == 2 and case.named in said
        faults += not refused
        ending = "refused" if refused else f"NOT REFUSED: exit {code}, {said[-300:]}"
        print(f"{name}: {usage.ru_utime + usage.ru_stime:.1f} s, {usage.ru_maxrss // 1024} MB, {ending}", flush=True)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
