"""Local processes, and a real Dask cluster on loopback."""

import itertools
import math
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
from functools import partial

import pytest
from support import model

from relcalc.backends.montecarlo import sampling_plan
from relcalc.backends.montecarlo.lives import simulate
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.reader import read_text
from relcalc.numerics.times import Times
from relcalc.workers import cluster, streaming
from relcalc.workers.opening import open_workers
from relcalc.workers.streaming import WorkerError

LIVES = "system: {k_of_n: {k: 20, n: 30, of: {weibull: {shape: 2, scale: 1}}}}"
REPAIRS = "system: {parallel: {n: 2, crews: 1, of: {exponential: {rate: 1}, repair: {fixed: {time: 1}}}}}"


class Notes(list):
    warn = list.append


def figures(workers=None, progress=None):
    found = simulate(model(LIVES).system, Sampling(350_000, 7, (0.6,), workers, progress), Notes())
    failure, survival = found.at(Times.of([0.5, 0.6]))[1::-1]
    return found.moments, failure.tolist(), found.quantiles(failure / 2, survival + failure / 2).tolist()


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setattr(sampling_plan, "_CHUNK_WORK", 1)  # many chunks from few histories
    return figures()


def test_one_job_needs_no_workers():
    with open_workers(1) as workers:
        assert workers is None


def test_a_pool_gives_the_same_figures_to_the_last_bit(alone):
    with open_workers(2) as workers:
        assert figures(workers) == alone

        def long_run(sampling):
            evaluator = Evaluator("montecarlo", sampling)
            return evaluator.availability(model(REPAIRS).system, over_time=False).answer.long_run

        assert long_run(Sampling(100_000, workers=workers)) == long_run(Sampling(100_000))
    assert not multiprocessing.active_children()


def test_a_pool_streams_in_order_and_passes_errors_on():
    with open_workers(2) as workers:
        tasks = itertools.count()
        assert list(itertools.islice(workers.map(math.factorial, tasks), 5)) == [1, 1, 2, 6, 24]
        assert next(tasks) < 20

        with pytest.raises(InputError) as error:
            list(workers.map(read_text, ["system: [unclosed"]))
        assert error.value.problems[0].place.line in (1, 2)

        with pytest.raises(WorkerError, match="died"):
            list(workers.map(os._exit, [1]))


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
def test_ctrl_c_ends_a_pool_quietly():
    script = """
import time
from relcalc.workers.opening import open_workers
try:
    with open_workers(2) as workers:
        for _ in workers.map(time.sleep, [0, 600, 600, 600]):
            print("running", flush=True)
except KeyboardInterrupt:
    raise SystemExit(130)
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    default_handler = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        [sys.executable, "-c", script], start_new_session=True, preexec_fn=default_handler, **pipes
    ) as process:
        assert process.stdout.readline() == "running\n"
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60) == ("", "")
    assert process.returncode == 130


def test_dask_is_an_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"relcalc\[cluster\]"), open_workers(scheduler="unused"):
        pass


def test_an_unreachable_scheduler(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))  # held, but not listening
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach .* {address}"), open_workers(scheduler=address):
            pass


@pytest.fixture
def scheduler(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 30)
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, scheduler_kwargs=quiet) as own:
        yield own


def test_a_cluster_without_workers(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 0)
    with open_workers(scheduler=scheduler.scheduler_address) as workers, pytest.raises(WorkerError, match="no worker"):
        list(workers.map(abs, [1]))


def test_a_cluster_that_loses_a_worker_gives_the_same_figures(scheduler, alone, tmp_path, monkeypatch):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address, "--nthreads", "1"]
    command += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command += ["--local-directory", str(tmp_path)]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
    killed_at = []

    def kill_one(done, total):
        if done > 30_000 and not killed_at:
            killed_at.append(done / total)
            processes[0].kill()

    try:
        scheduler.wait_for_workers(2, timeout=120)
        with open_workers(scheduler=scheduler.scheduler_address) as workers:
            assert figures(workers, kill_one) == alone
            assert killed_at[0] < 0.5
            monkeypatch.setattr(streaming, "__version__", "0")
            with pytest.raises(WorkerError, match="install the same"):
                list(workers.map(abs, [1]))
    finally:
        for process in processes:
            process.kill()
            process.wait()
