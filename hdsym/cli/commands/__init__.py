"""The commands. `run_NAME(parser)` declares its flags, reads them, does the work and returns the exit code."""
