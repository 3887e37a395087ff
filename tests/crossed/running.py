"""Running the command in this process, and telling a refusal from a crash."""

import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout

from hdsym.cli.main import main
from tests.guards.verdicts import is_stray

# Python's own words, where a number or a sentence belongs.
DEBRIS = re.compile(r"\b(None|nan|NaN|Fraction\(|Traceback|object at 0x)|hdsym\.(model|checker|report)\b")


class Refused(Exception):
    """The command ended with `error` or `undecided`, and gave this reason."""


def run(*words, code=0):
    """The standard output of a command that ends with this exit code."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        actual = main(list(map(str, words)))
    said = out.getvalue() + err.getvalue()
    assert "a fault in hdsym" not in said and not is_stray(said), said
    if actual in (2, 3):
        raise Refused(" ".join(said.split()))
    assert actual == code, said
    return out.getvalue() if "--json" in words else sensible(out.getvalue())


def run_json(*words, code=0):
    return json.loads(run(*words, "--json", code=code))


def sensible(text):
    assert not (found := DEBRIS.search(text)), text[max(found.start() - 80, 0) : found.end() + 80]
    return text


def plain(text):
    """Without line breaks, spaces and Markdown's escapes."""
    return re.sub(r"[\s\\]", "", text)
