"""The search's account of itself, on the logger `hdsym`."""

import sys


def log(message: str, *values: object) -> None:
    """Whoever listens has imported `logging`, so nobody else pays for that import."""
    if logging := sys.modules.get("logging"):
        logging.getLogger("hdsym").info(message, *values)
