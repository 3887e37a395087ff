"""Trusted: formulas, what a description means, and the certificate format."""
