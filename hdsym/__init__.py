"""Proved bounds on the Hausdorff dimension of limit sets, with exact rational certificates.

    >>> import hdsym
    >>> result = hdsym.prove([1, 2], digits=20)
    >>> hdsym.check(result.certificate).verdict
    'proved'

The names in `__all__`, and those of `hdsym.symbolic`, are the public interface. All other modules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from hdsym.version import __version__ as __version__

if TYPE_CHECKING:
    from hdsym.api.certificate import Certificate as Certificate
    from hdsym.api.explaining import explain as explain
    from hdsym.api.exporting import export as export
    from hdsym.api.proving import measure as measure
    from hdsym.api.proving import pressure as pressure
    from hdsym.api.proving import prove as prove
    from hdsym.api.reporting import plot as plot
    from hdsym.api.reporting import table as table
    from hdsym.api.result import Result as Result
    from hdsym.api.system import System as System
    from hdsym.api.verifying import check as check
    from hdsym.applications.audit import Audit as Audit
    from hdsym.applications.audit import audit as audit
    from hdsym.applications.consequences.deriving import corollaries as corollaries
    from hdsym.applications.consequences.findings import Corollaries as Corollaries
    from hdsym.applications.periodic_points import Estimate as Estimate
    from hdsym.applications.periodic_points import estimate as estimate
    from hdsym.applications.spectrum import spectrum as spectrum
    from hdsym.model.errors import InputError as InputError

# Each name is loaded on first use, so that a command starts quickly.
_HOMES = {
    "api.certificate": ("Certificate",),
    "api.explaining": ("explain",),
    "api.exporting": ("export",),
    "api.proving": ("measure", "pressure", "prove"),
    "api.reporting": ("plot", "table"),
    "api.result": ("Result",),
    "api.system": ("System",),
    "api.verifying": ("check",),
    "applications.audit": ("Audit", "audit"),
    "applications.consequences.deriving": ("corollaries",),
    "applications.consequences.findings": ("Corollaries",),
    "applications.periodic_points": ("Estimate", "estimate"),
    "applications.spectrum": ("spectrum",),
    "model.errors": ("InputError",),
}

if not TYPE_CHECKING:
    __all__ = sorted(["__version__", *(name for names in _HOMES.values() for name in names)])

    def __getattr__(name: str) -> object:
        if name == "symbolic":
            return import_module("hdsym.symbolic")
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"hdsym.{module}"), name)
        raise AttributeError(f"module 'hdsym' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "symbolic"]
