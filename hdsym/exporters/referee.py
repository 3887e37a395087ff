"""The second checker as one file, joined from the modules of `hdsym.referee` that some certificates need."""

import ast
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from hdsym import referee
from hdsym.referee.core import basics, command
from hdsym.version import __version__

_PACKAGE = "hdsym.referee."
_LONG = 20_000  # Bytes of a certificate, from which the fast paths are worth reading.
_LABORIOUS = {"kinds.expanding", "kinds.mod", "options.parabolic"}  # Even if short.
# Each is asked for after the reading, or brings speed, if the other module is there.
_ASKED_LATE = {
    "arithmetic.fast": "core/basics",
    "arithmetic.enclosures": "core/line",
    "formulas.identities": "formulas/expressions",
    "formulas.angles": "formulas/trigonometry",
    "maps.fixed_points": "maps/conditions",
    "maps.overlaps": "maps/smoothness",
    "maps.nonnegative": "maps/smoothness",
}
_OPENING = '''\
"""An independent checker for hdsym certificates, which needs only Python 3.11 and gmpy2. Run it with --help.

It is joined from modules of hdsym {version}, and refuses a certificate that needs another. "Section" and "condition"
refer to certificate.md. Exit codes: 0 proved, 1 failed, 2 error, 3 undecided."""

{imports}

try:
    import gmpy2
    from gmpy2 import mpfr, mpq, mpz
except ImportError:
    print(f'error: gmpy2 is missing. Install it with: {{sys.executable}} -m pip install "gmpy2>=2.3"', file=sys.stderr)
    sys.exit(2)
'''


def modules_for(certificate: bytes) -> set[str]:
    """The modules, such as `kinds.alphabet`, that the whole referee asks for on this certificate.

    A long one is only read, and gets the fast paths and what a check may ask for.
    """
    basics.NEEDED.clear()
    for module in [module for name, module in sys.modules.items() if name.startswith(_PACKAGE)]:
        for name, item in vars(module).items():
            if hasattr(item, "cache_clear") and name not in ("number", "check_library"):
                item.cache_clear()  # A remembered answer asks for nothing. Numbers must stay the same objects.
    with tempfile.TemporaryDirectory() as folder, suppress(basics.Stop, basics.TooWide, ModuleNotFoundError):
        (path := Path(folder, "certificate.json")).write_bytes(certificate)
        (command.examine if len(certificate) < _LONG else command.read_certificate)(str(path), False)
    names = {basics.PROVIDED[name].__module__.removeprefix(_PACKAGE) for name in basics.NEEDED} | {"core.command"}
    if names & _LABORIOUS:
        names.add("arithmetic.fast")
    if len(certificate) >= _LONG:
        text = assembled(names)
        names.update(name for name, asker in _ASKED_LATE.items() if f"# {asker}.py" in text)
    return names


def assembled(modules: Iterable[str]) -> str:
    """These modules and those that they import, each after its imports. Only their import statements are moved."""
    texts: dict[str, str] = {}
    imports: dict[str, set[str]] = defaultdict(set)

    def add(module: str) -> None:
        file = f"{module.replace('.', '/')}.py"
        if file in texts:
            return
        lines = (Path(referee.__file__).parent / file).read_text(encoding="utf-8").split("\n")
        docstring, *body = ast.parse("\n".join(lines)).body
        statements: list[Any] = [node for node in body if isinstance(node, ast.Import | ast.ImportFrom)]
        for node in statements:
            origin = getattr(node, "module", "")
            if origin.startswith(_PACKAGE):
                add(origin.removeprefix(_PACKAGE))
            elif "gmpy2" not in (origin, node.names[0].name):
                imports[origin].update(alias.name for alias in node.names)
        code = "\n".join(lines[statements[-1].end_lineno :]).lstrip("\n")
        texts[file] = "\n".join([f"\n# {file}", *lines[: docstring.end_lineno], code])

    for module in sorted(modules):
        add(module)
    top = [f"from {origin} import {', '.join(sorted(imports[origin]))}" for origin in sorted(imports) if origin]
    top.insert(1, f"import {', '.join(sorted(imports['']))}")  # After __future__.
    opening = _OPENING.format(version=__version__, imports="\n".join(top))
    return f'{opening}{"".join(texts.values())}\nif __name__ == "__main__":\n    sys.exit(main())\n'
