"""Trusted: the hypotheses and inequalities behind a certificate, in ball arithmetic."""
