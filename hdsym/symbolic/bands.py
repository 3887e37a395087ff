"""Moved to hdsym.symbolic.conversion."""

from hdsym.symbolic.conversion import bound_of

__all__ = ["bound_of"]
