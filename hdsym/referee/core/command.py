"""The command."""

import argparse
import json
import re
import signal
import sys
from _thread import interrupt_main
from collections import Counter
from functools import partial
from itertools import islice
from threading import Timer
from typing import Any, cast

from hdsym.referee.core.basics import EXIT_CODES, LIMITS, PROVIDED, Claim, Stop, TooWide, limit, need, require
from hdsym.referee.core.reading import quote, read_text


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, times in Counter(key for key, _ in pairs).items():
        require(times == 1, f"the key {quote(key)} is repeated")
    return dict(pairs)


def read_certificate(path: str, whole: bool) -> Claim:
    try:
        with open(path, "rb") as file:
            data = b"".join(islice(iter(partial(file.read, 2**20), b""), LIMITS["bytes in a file"] // 2**20 + 1))
        limit("bytes in a file", len(data))
        require(data[:2] != b"PK", "this is a zip archive: unpack it, and give the .json certificates in it")
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        advice = "`hdsym prove` writes one for a system, and `hdsym convert` for a proof written by hand"
        require(text.lstrip()[:1] == "{" or path.endswith(".json"), f"this is not a JSON certificate: {advice}")
        keys = json.loads(text, object_pairs_hook=without_repeats)
    except (OSError, ValueError, RecursionError) as error:
        raise Stop("error", f"cannot read a JSON certificate: {error}") from None
    require(isinstance(keys, dict), "a certificate must be an object")
    read_text(keys.get("format"), 'the format "hdsym-certificate"', "hdsym-certificate")
    read_text(keys.get("version"), 'the version "1", "2" or "3"', "1|2|3")
    claim = read_text(keys.get("claim"), "a claim", "[a-z]{1,20}") + " with subranges" * ("subranges" in keys)
    return cast(Claim, need(f"the claim {claim}")(keys, whole))


def examine(path: str, whole: bool = True) -> dict[str, str]:
    """The only way to the verdict `proved`."""
    try:
        PROVIDED.get("the trial of gmpy2", bool)()  # present if more than sums and products of exact numbers are used
        checks, theorem = read_certificate(path, whole)
        for check in checks:
            check()
        return {"verdict": "proved", **theorem}
    except (Stop, TooWide) as stop:
        return {"verdict": stop.args[0], "reason": stop.args[1]}
    except ModuleNotFoundError as error:
        return {"verdict": "error", "reason": str(error)}
    except Exception as error:  # never a proof
        return {"verdict": "undecided", "reason": f"the checker gave up, out of memory or by a fault in it: {error!r}"}


def examine_within(path: str, whole: bool, seconds: float) -> dict[str, str]:
    signal.signal(signal.SIGABRT, lambda *_: sys.exit(3))  # a signal that every system has
    (timer := Timer(seconds, interrupt_main, [signal.SIGABRT])).start()
    try:
        return examine(path, whole)
    except SystemExit:
        return {"verdict": "undecided", "reason": f"no answer in {seconds:g} seconds"}
    finally:
        timer.cancel()


def verdict_line(result: dict[str, str]) -> str:
    """One line of ASCII. A file's name is quoted unless it is one word, so that it cannot pose as a verdict."""
    name = result["file"] if re.fullmatch("[!#-~]+", result["file"]) else json.dumps(result["file"])
    line = f"{name}: {result['verdict']}: {result.get('theorem') or result['reason']}"
    return re.sub("[^ -~]", lambda match: ascii(match[0])[1:-1], line)


def main(argv: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="referee", description="Check hdsym certificates with gmpy2 alone.")
    parser.add_argument("files", nargs="+", metavar="FILE", help="a JSON certificate")
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help="give up on a file after this long")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each file")
    parser.add_argument("--whole", action="store_true", help="print long lists in full, as --json does")
    options = parser.parse_args(argv)
    whole, seconds, verdicts = options.whole or options.json, options.timeout, list[str]()
    if seconds is not None and not 0 < seconds <= 10**6:
        parser.error("--timeout must be above 0 and at most 1000000")
    try:
        for path in options.files:
            result = {"file": path, **(examine_within(path, whole, seconds) if seconds else examine(path, whole))}
            verdicts.append(result["verdict"])
            print(json.dumps(result) if options.json else verdict_line(result), flush=True)
    except KeyboardInterrupt:
        print(f"referee: interrupted, with {len(verdicts)} of {len(options.files)} files checked", file=sys.stderr)
        return 130
    except OSError:  # the output is closed
        verdicts.append("undecided")
    return EXIT_CODES[max(verdicts, key=list(EXIT_CODES).index)]
