"""The second checker, for Python. It runs in a process of its own, since it changes settings of the interpreter."""

import os
import tempfile
from functools import partial
from typing import Any

from hdsym.api.certificate import Certificate
from hdsym.api.result import OF_A_MEASURE, Result
from hdsym.inputs.files import write_atomically
from hdsym.model.errors import InputError
from hdsym.model.measure import Bounds
from hdsym.model.numbers import parse_rational
from hdsym.processes import Died, within
from hdsym.referee import examine


def referee_verdict(certificate: Certificate) -> Result:
    """The theorem and the bounds are the referee's own. It reads the certificate's text afresh."""
    try:
        fields = within(None, partial(_examine, str(certificate)))
    except Died as accident:
        return Result(verdict="undecided", reason=str(accident))
    if fields["verdict"] == "error":
        raise InputError(fields["reason"])
    if fields["verdict"] != "proved":
        return Result(verdict=fields["verdict"], reason=fields["reason"])
    bounds = _ends(fields)
    bounds |= {name: Bounds(**_ends(fields[name])) for name in OF_A_MEASURE if fields.get(name)}
    if fields.get("crossings") is not None:
        bounds["crossings"] = tuple(Bounds(**_ends(each)) for each in fields["crossings"])
    return Result(verdict="proved", theorem=fields["theorem"], certificate=certificate, **bounds)


def _ends(fields: dict[str, str]) -> dict[str, Any]:
    return {side: parse_rational(fields[side]) if fields.get(side) else None for side in ("lower", "upper")}


def _examine(text: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        write_atomically(path := os.path.join(folder, "certificate.json"), text)
        return examine(path)
