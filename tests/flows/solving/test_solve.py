"""Solving every period: each stack by Newton's method, in batches, here or on an executor."""

import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor

import numpy as np
import pytest
from distributed import Client, LocalCluster, WorkerPlugin
from numpy.testing import assert_allclose

import dihypergraph as dh
from dihypergraph.flows.solving import _stack

H = dh.random_dihypergraph(12, {(1, 2): 60}, seed=0)


TRUTH = np.random.default_rng(0).poisson(0.7, (40, 60))


SENT, RECEIVED = (
    {f"day {t}": dict(zip(H, side @ own, strict=True)) for t, own in enumerate(TRUTH)}
    for side in H.to_incidence_matrices()
)


DAMAGED = RECEIVED | {"day 31": {v: 2 * n for v, n in RECEIVED["day 31"].items()}}


@pytest.fixture(autouse=True)
def _small_stacks(monkeypatch):
    monkeypatch.setattr(_stack, "_ENTRIES", 700)


def assert_as_in_one_process(executor, **options):
    there, here = (H.infer_flows(SENT, RECEIVED, executor=e, **options) for e in (executor, None))
    assert_allclose(np.asarray(there), np.asarray(here), rtol=1e-12, atol=1e-12)
    assert_allclose(
        np.asarray(there.period("day 39")), np.asarray(here.period("day 39")), atol=1e-12
    )


def check_everything(executor):
    assert_as_in_one_process(executor, relax=0.1)
    assert_as_in_one_process(executor, learn=True)
    with pytest.raises(dh.InfeasibleError, match="period 'day 31'"):
        H.infer_flows(SENT, DAMAGED, executor=executor)
    with pytest.raises(dh.ConvergenceError, match="period 'day"):
        H.infer_flows(SENT, RECEIVED, executor=executor, max_iter=1)


def test_a_process_pool(capsys):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_everything(pool)
        H.infer_flows(SENT, RECEIVED, executor=pool, progress=True)
    assert "40/40" in capsys.readouterr().err


def test_a_dask_cluster_that_loses_a_worker_midway(tmp_path):
    class Crash(WorkerPlugin):
        """The first worker to start a third batch dies, once."""

        started = 0

        def transition(self, key, start, finish, **_):
            self.started += finish == "executing"
            if self.started == 3 and not (tmp_path / "crashed").exists():
                (tmp_path / "crashed").touch()
                os._exit(1)

    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        client.register_plugin(Crash())
        assert_as_in_one_process(client.get_executor())
        assert (tmp_path / "crashed").exists()
        check_everything(client.get_executor())
        with pytest.raises(dh.DiHypergraphError, match=r"get_executor\(\)"):
            H.infer_flows(SENT, executor=client)


def test_periods_go_in_batches_and_an_error_cancels_the_rest(monkeypatch):
    class FirstOnly(Executor):
        futures = ()

        def submit(self, function, *arguments):
            future, is_first = Future(), not self.futures
            self.futures = (*self.futures, future)
            if is_first:
                future.set_exception(OSError("lost"))
            return future

    monkeypatch.setattr(_stack, "_ENTRIES", 1)
    with pytest.raises(OSError, match="lost"):
        H.infer_flows(SENT, RECEIVED, executor=(executor := FirstOnly()))
    assert [future.cancelled() for future in executor.futures] == [False] + [True] * 13
