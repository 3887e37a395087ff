"""The search in the plane: a cover by discs, and an eigenfunction on it. Untrusted."""
