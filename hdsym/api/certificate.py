"""A certificate, as a Python user holds it."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Protocol

from hdsym.api.system import System, SystemLike, system_of
from hdsym.inputs.files import shown, write_atomically
from hdsym.model.certificate import CertificateData, read_certificate, read_header
from hdsym.model.errors import InputError
from hdsym.model.json_values import parse_json
from hdsym.model.measure import MeasureData, read_measure
from hdsym.model.parameter import ParameterData, has_parameter, read_parameter_certificate
from hdsym.model.spectrum import CLAIM, SpectrumData, read_spectrum

if TYPE_CHECKING:
    import sympy

Content = CertificateData | SpectrumData | MeasureData | ParameterData


class Certificate:
    """The data of a proof. Holding one proves nothing: `hdsym.check` does.

    `Certificate(text)` reads the JSON format, and `str(certificate)` gives it back.
    """

    def __init__(self, text: str) -> None:
        value = parse_json(text)
        claim = read_header(value)
        read = read_spectrum if claim == CLAIM else read_measure if claim == "measure" else read_certificate
        self._content: Content = (read_parameter_certificate if has_parameter(value) else read)(value)
        self._text = text

    @property
    def _data(self) -> CertificateData:
        """The content, for code that needs it to be about one limit set."""
        if isinstance(self._content, SpectrumData):
            raise InputError(
                "this certificate is about the Markov spectrum, not about one limit set; check, referee, convert, "
                "bundle and the export to the referee take it, and `hdsym spectrum --plot FOLDER` draws many"
            )
        if isinstance(self._content, MeasureData):
            raise InputError(
                "this certificate is about a measure, not about the dimension or the pressure of a set; check, "
                "referee, convert, bundle, table, transfer and the export to the referee take it"
            )
        if isinstance(self._content, ParameterData):
            takers = "check, referee, convert, bundle, table, plot, audit, corollaries and the export to the referee"
            self._content.description.refuse(f"{takers} take this certificate, but all else is")
        return self._content

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Certificate:
        """Read a file in the JSON format, or a hand-written one."""
        from hdsym.inputs.sources import certificate_text

        return cls(certificate_text(path))

    @classmethod
    def by_hand(cls, system: SystemLike | None = None, **keys: object) -> Certificate:
        """Your own test functions, with the keys of a hand-written certificate::

            Certificate.by_hand(alphabet=[2, 4, 6, 8, 10], lower={"t": "1/2", "f": 8 - 2 * x})

        A `system`, given as for `prove`, takes the place of the keys that would define one. Functions in the form that
        `test_functions` returns get their domains as in `prove`, unless the keys give some.
        """
        from hdsym.api.own_functions import certificate_by_hand

        return cls(certificate_by_hand(system, keys).to_text())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON format. The file is replaced whole or not at all."""
        write_atomically(path, self._text)

    @property
    def system(self) -> System:
        return system_of((self._data if isinstance(self._content, SpectrumData) else self._content).description)

    def test_functions(self, side: str | None = None) -> dict[str, sympy.Expr]:
        """The test function of each state, in the symbol `hdsym.symbolic.x`.

        `side` is "lower" or "upper"; by default, the first that is present. A function of several pieces is a
        `Piecewise`. In the plane they are polynomials in `hdsym.symbolic.z` and its conjugate.
        """
        from hdsym.symbolic.conversion import functions_of

        return functions_of(self._data, self._side(side))

    def domains(self, side: str | None = None) -> dict[str, list[sympy.Interval]]:
        """For each state of `test_functions`, the domain of each of its pieces."""
        from hdsym.api.own_functions import domains_of

        return domains_of(self._data, self._side(side))

    def rounded(self, denominator: int) -> Certificate:
        """A copy whose coefficients, in each piece's own variable, are the nearest multiples of 1/denominator.

        It is checked again, and InputError says why if it is no longer a proof. Its p̂_j are made anew, if it had any.
        """
        from hdsym.api.own_functions import rounded

        self._side(None)
        return Certificate(rounded(self._data, denominator).to_text())

    def _side(self, side: str | None) -> str:
        bounds = self._data.bounds()
        if not bounds:
            raise InputError("the certificate of a countable set has no test function")
        if side and side not in bounds:
            raise InputError(f"the certificate has no {side} bound")
        return side or next(iter(bounds))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Certificate) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        content = self._content
        subject = f"d({content.threshold})" if isinstance(content, SpectrumData) else self.system
        subject = f"a measure on {subject}" if isinstance(content, MeasureData) else subject
        return f"<hdsym.Certificate about {subject}, {len(self._text):,} bytes>"


class HasCertificate(Protocol):
    """A Result."""

    @property
    def certificate(self) -> Certificate | None: ...


CertificateLike = Certificate | HasCertificate | os.PathLike[str] | str


def certificate_of(certificate: CertificateLike) -> Certificate:
    if isinstance(certificate, os.PathLike | str):
        return Certificate.load(certificate)
    held = getattr(certificate, "certificate", certificate)
    if isinstance(held, Certificate):
        return held
    if held is not certificate:
        raise InputError(f"this result has no certificate: {getattr(certificate, 'reason', None) or 'none was kept'}")
    raise InputError(f"expected a Certificate, a Result or a path, not a {type(certificate).__name__}")


def name_of(source: object, number: int) -> str:
    """For a message about one of several certificates."""
    return shown(source) if isinstance(source, str | os.PathLike) else f"certificate {number}"


def placed(name: str | None, message: str) -> str:
    """With the name of the certificate at fault in front, unless it says which file could not be read."""
    return message if name is None or f"read {name}:" in message else f"{name}: {message}"


@contextmanager
def about(name: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        error.args = (placed(name, str(error)),)  # It keeps its class, and so its verdict.
        raise
