"""Proofs of one certificate for other programs to check. Nothing here is trusted: the other program concludes."""
