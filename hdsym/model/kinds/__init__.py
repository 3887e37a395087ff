"""The kinds of system. Each module is named after the key that defines its kind, and calls its class KIND."""

import os

KINDS = tuple(sorted(name[:-3] for name in os.listdir(__path__[0]) if name.endswith(".py") and name[0].isalpha()))
