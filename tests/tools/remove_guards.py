"""Remove each guard of some source files in turn, and report those whose removal no test notices.

    python tests/tools/remove_guards.py hdsym/referee --call limit -- tests/referee tests/forgeries -k referee

Run it from the top of the repository. It works on a temporary copy. A guard is a `raise` statement, a statement that
calls `require` or a function named with --call, or the condition that `such_that` or `positive` adds to a reader.
A first run records the tests in which each guard fires. Only those can notice its removal, so only they are run without
it, until one fails. The tests are collected once, and each run is a fork of that process. The exit code is 0 if no
guard survives.
"""

import argparse
import ast
import os
import resource
import shutil
import signal
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

MEMORY = 4 * 2**30  # a removed limit may ask for any amount
SWITCH = """
if __import__("os").environ.get("REMOVED_GUARD") == {key!r}:
    pass
else:
    try:
        pass
    except BaseException:
        with open({log!r}, "a", encoding="utf-8") as _log:
            print({key!r}, __import__("os").environ.get("PYTEST_CURRENT_TEST", ""), sep="\\t", file=_log)
        raise
"""
READER = """
def {name}(checked, bare):
    def read(value, place):
        return bare(value, place)
        return checked(value, place)
    return read
"""


def name_called(node):
    return getattr(node.func, "id", getattr(node.func, "attr", None)) if isinstance(node, ast.Call) else None


def is_guard(node, calls):
    return isinstance(node, ast.Raise) or (isinstance(node, ast.Expr) and name_called(node.value) in calls)


def add_switches(path, calls, log):
    """Rewrite a file so that the environment can turn off any one guard. Gives the text of each, by its place."""
    source, guards, readers = path.read_text(encoding="utf-8"), {}, []

    def switch_for(node, without, within):
        guards[key := f"{path.as_posix()}:{node.lineno}"] = source.splitlines()[node.lineno - 1].strip()
        switch = ast.parse(SWITCH.format(key=key, log=str(log))).body[0]
        switch.body, switch.orelse[0].body = [without], [within]
        return switch

    class Rewriter(ast.NodeTransformer):
        def visit(self, node):
            if is_guard(node, calls):  # The arguments are still evaluated: a lost side effect is no catch.
                arguments = [] if isinstance(node, ast.Raise) else node.value.args
                return switch_for(node, ast.Expr(ast.Tuple(arguments, ast.Load())), node)
            self.generic_visit(node)
            if name_called(node) not in ("such_that", "positive"):
                return node
            readers.append(reader := ast.parse(READER.format(name=f"_reader_{len(readers)}")).body[0])
            reader.body[0].body = [switch_for(node, *reader.body[0].body)]
            return ast.Call(ast.Name(reader.name, ast.Load()), [node, node.args[0]], [])

    tree = Rewriter().visit(ast.parse(source))
    imports = [k for k, node in enumerate(tree.body, 1) if isinstance(node, ast.ImportFrom)]
    tree.body[(start := min(imports, default=0)) : start] = readers  # An import from __future__ must come first.
    path.write_text(ast.unparse(ast.fix_missing_locations(tree)), encoding="utf-8")
    return guards


def failure(items, removed, seconds):
    """None if these tests pass in a fork, and otherwise how they ended."""
    if (child := os.fork()) == 0:
        try:
            os.environ["REMOVED_GUARD"] = removed
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))
            for item, following in zip(items, [*items[1:], None], strict=True):
                if any(report.failed for report in runtestprotocol(item, log=False, nextitem=following)):
                    print(f"{item.nodeid} fails\n" * (not removed), end="", flush=True)
                    os._exit(1)
            os._exit(0)
        finally:
            os._exit(1)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return None if code == 0 else "caught by the time limit" if code == -signal.SIGXCPU else "caught"


class Trial:
    """A plugin for pytest, which takes the place of its run."""

    def __init__(self, guards, log, seconds):
        self.guards, self.log, self.seconds, self.survivors = guards, log, seconds, None

    def pytest_runtestloop(self, session):
        if session.testsfailed or failure(session.items, "", 10**6):
            pytest.exit("The tests must pass before any guard is removed.")
        fired = defaultdict(set)
        for key, _, test in (line.partition("\t") for line in self.log.read_text(encoding="utf-8").splitlines()):
            fired[key].add(test.rpartition(" (")[0])
        self.survivors = 0
        for key, text in self.guards.items():
            items = [item for item in session.items if fired[key] & {item.nodeid, ""}]  # "" is outside any test
            result = (failure(items, key, self.seconds) or "survives") if items else "survives (it fires in no test)"
            self.survivors += result.startswith("survives")
            if result != "caught":
                print(f"{key}: {result}: {text}", flush=True)
        caught = len(self.guards) - self.survivors
        print(f"{len(self.guards)} guards removed in turn: {caught} caught, {self.survivors} survive")
        return True


def main(argv):
    split = argv.index("--") if "--" in argv else len(argv)
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sources", nargs="+", help="Python files or folders; the arguments for pytest follow --")
    parser.add_argument("--call", action="append", default=["require"], help="another function that is a guard")
    parser.add_argument("--lines", type=int, nargs="+", help="try only the guards that start on these lines")
    parser.add_argument("--timeout", type=int, default=60, help="CPU seconds for the tests of one guard")
    options, home = parser.parse_args(argv[:split]), Path.cwd().resolve()
    paths = [Path(name).resolve().relative_to(home) for name in options.sources]
    paths = [file for path in paths for file in (sorted(path.rglob("*.py")) if path.is_dir() else [path])]
    with tempfile.TemporaryDirectory() as folder:
        tree, log = Path(folder, "tree"), Path(folder, "fired.log")
        shutil.copytree(home, tree, ignore=shutil.ignore_patterns(".*", "__pycache__"))
        log.touch()
        os.chdir(tree)
        sys.path.insert(0, str(tree))
        os.environ.update(PYTHONPATH=str(tree), PYTEST_DISABLE_PLUGIN_AUTOLOAD="1")
        guards = {key: text for path in paths for key, text in add_switches(path, options.call, log).items()}
        wanted = [key for key in guards if not options.lines or int(key.rpartition(":")[2]) in options.lines]
        trial = Trial({key: guards[key] for key in wanted}, log, options.timeout)
        pytest.main(["-q", "--capture=sys", "--tb=no", "-p", "no:cacheprovider", *argv[split + 1 :]], plugins=[trial])
        os.chdir(home)
    return 0 if wanted and trial.survivors == 0 else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
