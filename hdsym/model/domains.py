"""Moved to hdsym.model.ifs."""

from hdsym.model.ifs import LINE, PLANE, Interval

__all__ = ["LINE", "PLANE", "Interval"]
