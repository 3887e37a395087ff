"""Give the referee damaged certificates of every kind, and report any answer that is not a clean verdict.

python -m tests.referee.fuzz SEED CPU_SECONDS
"""

import json
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.forgeries.registry import VALID
from tests.guards.mutations import places
from tests.guards.verdicts import is_stray
from tests.referee.names import referee

TESTS = Path(__file__).parents[1]
PATTERNS = ["formats/*/certificates/*.json", "families/certificates/*.json"]
ODD_VALUES = [None, True, False, 0, 1.5, [], {}, [[]], [""], "", " ", "lower", "@", "0", "-1", "x", "\ud800", "\0", "٣"]
TOKENS = [
    *'0129*+-/^()., @#xne"\n',
    "..",
    " step ",
    "pi",
    "sqrt(",
    "log(",
    "tan(",
    "^n",
    "n^",
    "primes",
    "e999",
    "9" * 120,
]
SECONDS_FOR_A_FILE = 0.3


class Slow(BaseException):
    """Not an Exception, which the referee would turn into a verdict."""


def interrupt(*_):
    raise Slow


def samples():
    texts = [case.data for case in VALID.values()]
    texts += [path.read_bytes() for pattern in PATTERNS for path in sorted(TESTS.glob(pattern))]
    return [text for text in texts if len(text) < 20_000]


def damaged(sample, others, generator):
    certificate = json.loads(sample)
    for _ in range(generator.choice([1, 1, 2, 3])):
        container, key, _ = generator.choice(list(places(certificate)))
        value, way = container[key], generator.random()
        if way < 0.55 and isinstance(value, str):
            at = generator.randint(0, len(value))
            container[key] = value[:at] + generator.choice(["", *TOKENS]) + value[at + generator.randint(0, 2) :]
        elif way < 0.7:
            container[key] = json.loads(json.dumps(generator.choice(ODD_VALUES)))
        elif way < 0.8:
            del container[key]
        else:
            donor, name, _ = generator.choice(list(places(json.loads(generator.choice(others)))))
            keep_name = isinstance(container, dict) and isinstance(name, str) and way < 0.9
            container[name if keep_name else key] = donor[name]
    data = bytearray(json.dumps(certificate).encode(generator.choice(["utf-8"] * 8 + ["utf-8-sig", "utf-16"])))
    if generator.random() < 0.1:
        at = generator.randrange(len(data))
        data[at : at + generator.choice([0, 1, 9, len(data)])] = generator.randbytes(generator.randint(0, 2))
    return bytes(data)


def main(seed, seconds):
    generator, texts, counts = random.Random(seed), samples(), Counter()
    sys.setrecursionlimit(4000)
    signal.signal(signal.SIGVTALRM, interrupt)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "certificate.json"
        while time.process_time() < seconds:
            path.write_bytes(damaged(generator.choice(texts), texts, generator))
            try:
                signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS_FOR_A_FILE)
                result = referee.examine(str(path))
                signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            except Slow:
                result = {"verdict": "cut short"}
            if is_stray(result.get("reason", "")):
                print(result["reason"], path.read_bytes(), flush=True)
                result["verdict"] = "unclean"
            counts[result["verdict"]] += 1
    print(dict(counts))
    return 1 if counts["unclean"] else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), float(sys.argv[2])))
