"""Which of the two stand-alone checkers a file is for. Each refuses the other's files, so no verdict rests on this."""

import json
import os
from collections.abc import Callable
from contextlib import suppress

_PLANAR_KEYS = ("gaussian", "disc", "reflections", "schottky", "julia")
_LARGEST_FILE = 256 * 2**20


def is_planar(text: str | bytes) -> bool:
    try:
        system = json.loads(text, parse_int=str, parse_float=str)["system"]
        return isinstance(system, dict) and any(key in system for key in _PLANAR_KEYS)
    except (ValueError, TypeError, KeyError, RecursionError):
        return False


def is_planar_file(path: str) -> bool:
    """A pipe is not looked into, since it can be read only once."""
    with suppress(OSError, ValueError):
        if os.path.isfile(path) and os.path.getsize(path) <= _LARGEST_FILE:
            with open(path, "rb") as file:
                return is_planar(file.read())
    return False


def referee_main(for_the_plane: bool) -> Callable[[list[str]], int]:
    if for_the_plane:
        from hdsym.referee_plane import main
    else:
        from hdsym.referee import main
    return main
