"""The second checker, for Python. It runs in a process of its own, since it changes settings of the interpreter."""

import io
import json
import os
import tempfile
from contextlib import redirect_stdout
from functools import partial

from hdsym.api.certificate import Certificate
from hdsym.api.result import Result
from hdsym.inputs.files import write_atomically
from hdsym.model.errors import InputError
from hdsym.model.numbers import parse_rational
from hdsym.processes import Died, within
from hdsym.referee_choice import is_planar, referee_main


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
    lower, upper = (parse_rational(fields[side]) if fields.get(side) else None for side in ("lower", "upper"))
    return Result(verdict="proved", theorem=fields["theorem"], lower=lower, upper=upper, certificate=certificate)


def _examine(text: str, _: object) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as output:
        write_atomically(path := os.path.join(folder, "certificate.json"), text)
        referee_main(is_planar(text))(["--json", "--", path])
    fields: dict[str, str] = json.loads(output.getvalue())
    return fields
