"""Against a real scheduler and worker processes, on loopback."""

import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from fibreplan.pipeline import check_design

distributed = pytest.importorskip("distributed")

THREE = "--vary", "design.reach_km=50,70,85"


@pytest.fixture
def cluster():
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        yield cluster


@pytest.fixture
def start_worker(cluster, tmp_path_factory):
    processes = []

    def start():
        flags = "--no-nanny --nthreads 1 --host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0"
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, *flags.split()]
        processes.append(subprocess.Popen(command, cwd=tmp_path_factory.mktemp("worker"), stderr=subprocess.DEVNULL))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


def once_a_job_runs(cluster, action):
    def watch():
        deadline = time.monotonic() + 60
        while not any(worker.processing for worker in list(cluster.scheduler.workers.values())):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        action()

    return ThreadPoolExecutor(1).submit(watch)


def test_a_lost_workers_scenario_goes_to_another(sweep, table, cluster, start_worker):
    first = start_worker()
    lost = once_a_job_runs(cluster, lambda: (first.kill(), start_worker()))
    outcome = sweep(*THREE, "--scheduler", cluster.scheduler_address)
    lost.result()
    assert outcome.status == 0, outcome.err
    assert [check_design(Path("output", row["scenario"])) for row in table()] == [[], [], []]


@pytest.mark.parametrize(("victim", "reason"), [("worker", "had no worker"), ("scheduler", "stopped answering")])
def test_a_cluster_that_is_lost_ends_the_sweep(sweep, table, cluster, start_worker, victim, reason):
    worker = start_worker()
    cluster.wait_for_workers(1, timeout=60)
    lost = once_a_job_runs(cluster, worker.kill if victim == "worker" else cluster.close)
    outcome = sweep(*THREE, "--scheduler", cluster.scheduler_address, "--wait", 1)
    lost.result()
    assert outcome.status == 1 and reason in table()[-1]["reason"]


def test_a_cluster_without_workers_is_not_awaited_for_ever(sweep, cluster):
    outcome = sweep(*THREE, "--scheduler", cluster.scheduler_address, "--wait", 0.3)
    assert outcome.status == 2 and "dask worker" in outcome.err and "Reading" not in outcome.err


def test_an_absent_scheduler_is_explained(sweep):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        outcome = sweep(*THREE, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "--wait", 0.3)
    assert outcome.status == 2 and "no Dask scheduler answers" in outcome.err


def test_absent_dask_is_explained(sweep, cluster, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "distributed", None)
        outcome = sweep(*THREE, "--scheduler", cluster.scheduler_address)
    assert outcome.status == 2 and "fibreplan[dask]" in outcome.err
