"""Runs jobs on a Dask cluster, which gives the job of a lost worker to another."""

import logging
import time
import warnings
from contextlib import suppress
from typing import Any

from ..support.errors import InputError
from ..support.report import log
from .job import Answers, Failure, Jobs, WorkersLostError, work

_CONNECT_S = 10
_POLL_S = 0.2


def run_on_cluster(jobs: Jobs, address: str, workers: int | None, patience_s: float) -> Answers:
    """`workers` limits the jobs that are out at once. `patience_s` is how long the cluster may be without a worker."""
    client = _connect(address, min(patience_s, _CONNECT_S))
    running: dict[str, Any] = {}
    try:
        try:
            _await_threads(client, address, patience_s)
        except WorkersLostError as error:
            raise InputError(str(error)) from None
        room = 1
        while True:
            while len(running) < room and (job := next(jobs, None)):
                running[job[0]] = _submit(client, job[1], address)
            if not running:
                return
            done = [name for name, future in running.items() if future.done()]
            for name in done:
                yield name, _answer(running.pop(name), patience_s)
            if not done:
                time.sleep(_POLL_S)
                threads = _await_threads(client, address, patience_s)
                room = min(threads, workers or threads)
    finally:
        with suppress(Exception):  # the scheduler may be gone
            client.close(timeout=2)


def _connect(address: str, timeout_s: float) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with: pip install 'fibreplan[dask]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks of what is reported here
    try:
        return Client(address, timeout=timeout_s, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({error}). Give the address that "
            "`dask scheduler` prints, such as tcp://127.0.0.1:8786."
        ) from None


def _await_threads(client: Any, address: str, patience_s: float) -> int:
    """How many jobs the cluster can run at once, as soon as it can run any."""
    deadline = time.monotonic() + patience_s
    announced = False
    while True:
        try:
            threads = client.sync(client.scheduler.ncores, callback_timeout=max(patience_s, _CONNECT_S))
        except Exception:
            raise _scheduler_lost(address) from None
        if threads:
            return sum(threads.values())
        if time.monotonic() > deadline:
            raise WorkersLostError(
                f"The cluster had no worker for {patience_s:g} s. Start one with `dask worker {address}`, "
                "or raise --wait."
            )
        if not announced:
            announced = True
            log.info(f"The cluster has no worker; waiting up to {patience_s:g} s for one")
        time.sleep(_POLL_S)


def _submit(client: Any, job: bytes, address: str) -> Any:
    # The job travels within its task: data that was scattered beforehand would be lost with its worker.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            return client.submit(work, job, pure=False)
        except Exception:
            raise _scheduler_lost(address) from None


def _answer(future: Any, patience_s: float) -> bytes | Failure:
    from distributed import KilledWorker

    try:
        return future.result(timeout=max(patience_s, _CONNECT_S))
    except KilledWorker:
        return Failure("Each worker that ran it died, perhaps for lack of memory. Raise their --memory-limit.")
    except Exception as error:
        return Failure(f"The cluster gave no design ({type(error).__name__}: {error}).")


def _scheduler_lost(address: str) -> WorkersLostError:
    return WorkersLostError(f"The scheduler at {address} stopped answering. Start it again.")
