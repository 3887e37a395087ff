"""Moved to hdsym.model.certificate."""

from hdsym.model.certificate import describe_set

__all__ = ["describe_set"]
