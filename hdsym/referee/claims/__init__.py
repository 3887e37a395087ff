"""The claims other than `dimension`, which is in core/bounds.py."""
