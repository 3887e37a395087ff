"""Batches on a real Dask scheduler, with workers in processes of their own. All of it stays on 127.0.0.1."""

import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, contextmanager

import pytest

from hdsym.applications.batch import cluster
from hdsym.applications.batch.folder import JOURNAL
from hdsym.cli.main import main
from hdsym.model.errors import InputError

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")  # It comes with Dask.

# The last job must be ended by its timeout, inside a Dask worker.
MANIFEST = """
digits = 12
job = [{ subsets = "1..6" }, { name = "late", alphabet = "1,2", digits = 20000, timeout = 0.2 }]
"""
WORKER = """
import asyncio, sys
from distributed import Worker

async def serve():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=2, dashboard=False, dashboard_address="127.0.0.1:0",
                      local_directory=".", name=sys.argv[2], death_timeout=60) as worker:
        await worker.finished()

asyncio.run(serve())
"""


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != JOURNAL}


@contextmanager
def worker_in(folder, scheduler):
    command = [sys.executable, "-c", WORKER, scheduler.scheduler_address, folder.name]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    with subprocess.Popen(command, cwd=folder, env=environment) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "scheduler_port": 0, "protocol": "tcp://", "dashboard_address": None}
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_kwargs=http, **options) as local:
        yield local


@pytest.fixture
def manifest(tmp_path):
    (tmp_path / "manifest.toml").write_text(MANIFEST)
    return str(tmp_path / "manifest.toml")


def test_a_cluster_that_loses_a_worker_gives_the_local_certificates(scheduler, manifest, tmp_path):
    with ExitStack() as stack:
        workers = {}
        for name in ("first", "second"):
            (tmp_path / name).mkdir()
            workers[name] = stack.enter_context(worker_in(tmp_path / name, scheduler))
        wait_for(lambda: len(scheduler.scheduler.workers) == 2)
        for process in (psutil.Process(), *(psutil.Process(worker.pid) for worker in workers.values())):
            assert {link.laddr.ip for link in process.net_connections("tcp")} == {"127.0.0.1"}
        (doomed,) = (state for state in scheduler.scheduler.workers.values() if state.name == "first")
        journal, busy = tmp_path / "remote" / JOURNAL, []

        def kill_one():
            wait_for(lambda: journal.exists() and journal.read_bytes().count(b"\n") > 8 and doomed.processing)
            busy.append(journal.read_bytes().count(b"\n"))
            workers["first"].kill()

        killer = threading.Thread(target=kill_one)
        killer.start()
        code = main(["batch", manifest, "-o", str(tmp_path / "remote"), "--scheduler", scheduler.scheduler_address])
        killer.join()
        assert busy[0] < 64
        assert [state.name for state in scheduler.scheduler.workers.values()] == ["second"]
    assert code == main(["batch", manifest, "-o", str(tmp_path / "local"), "--jobs", "2"]) == 3
    assert contents(tmp_path / "remote") == contents(tmp_path / "local")
    assert len(contents(tmp_path / "remote")) == 63 + 1
    assert not [path for name in workers for path in (tmp_path / name).rglob("*.json")]


def test_a_worker_that_lacks_hdsym_ends_the_batch(scheduler, manifest, tmp_path, capsys):
    (tmp_path / "hdsym.py").write_text("raise ModuleNotFoundError('hdsym is not installed')")
    with worker_in(tmp_path, scheduler):
        assert main(["batch", manifest, "-o", str(tmp_path / "out"), "--scheduler", scheduler.scheduler_address]) == 2
    assert "hdsym is not installed" in capsys.readouterr().err


def test_a_scheduler_that_goes_away_ends_the_batch(scheduler, manifest, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 2)
    closer = threading.Thread(target=lambda: (wait_for(lambda: scheduler.scheduler.tasks), scheduler.close()))
    closer.start()
    assert main(["batch", manifest, "-o", str(tmp_path / "out"), "--scheduler", scheduler.scheduler_address]) == 2
    closer.join()
    errors = capsys.readouterr().err
    assert "no worker yet" in errors
    assert "run the same command again" in errors


def test_a_scheduler_that_is_not_there(manifest, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert main(["batch", manifest, "-o", str(tmp_path / "out"), "--scheduler", address]) == 2
    assert "cannot reach a Dask scheduler" in capsys.readouterr().err


@pytest.mark.parametrize("address", ["", "tcp://", "127.0.0.1", "tcp://:1", "127.0.0.1:port"])
def test_no_part_of_an_address_has_a_default(address):
    with pytest.raises(InputError, match="HOST:PORT"):
        cluster.require_cluster(address)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "find_spec", lambda name: None)
    with pytest.raises(InputError, match="the extra `cluster`: install it with pip install distributed"):
        cluster.require_cluster("")


def test_a_worker_with_another_version_refuses():
    with pytest.raises(InputError, match="a worker has hdsym"):
        cluster._ask("0", None, None)


def test_a_job_that_outlives_its_workers_is_recorded():
    class Future:
        def result(self):
            raise distributed.KilledWorker("job", None, 3)

    assert cluster._answer_of(Future()).accident == "crash"
