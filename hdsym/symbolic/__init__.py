"""The transfer operator of a system, as sympy expressions in the symbols x and t (docs/symbolic.md).

    >>> from hdsym.symbolic import transfer, x
    >>> transfer([1, 2], 1)
    (x + 2)**(-2*t) + (x + 1)**(-2*t)

Only the names in `__all__` are public.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hdsym.symbolic.conversion import t, x, z
    from hdsym.symbolic.images import derivative_polynomials, ratio_derivative, transfer

__all__ = ["derivative_polynomials", "ratio_derivative", "t", "transfer", "x", "z"]


def __getattr__(name: str) -> object:
    """sympy is loaded on first use, since the method `derivative`, which lives here too, does without it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hdsym.symbolic import conversion, images

    return getattr(conversion if name in ("t", "x", "z") else images, name)


def __dir__() -> list[str]:
    return list(__all__)
