"""Sweeps on a real Dask cluster of this machine, bound to loopback and without a dashboard."""

import os
import socket
import sys
import threading
import time

import linkwright
import psutil
import pytest
from linkwright import InputError, UnsupportedError, sweep
from linkwright.scenarios import cluster as dask_pool

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


def start_cluster(**options):
    # Without a dashboard the scheduler still serves a few pages, as do workers, so they get an address too.
    pages = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        scheduler_port=0,
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs=pages,
        **options,
    )


@pytest.fixture(scope="module")
def cluster():
    with start_cluster(n_workers=1, threads_per_worker=2, processes=True) as running:
        yield running


@pytest.fixture
def endless():
    return linkwright.generate(nodes=60, transports=150, cost_ratio=10, seed=1)


def test_the_cluster_listens_on_loopback_only(cluster):
    ours = [psutil.Process(), *psutil.Process().children()]
    sockets = [connection for process in ours for connection in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_a_cluster_gives_the_results_that_a_local_sweep_resumes_from(cluster, triangle, tmp_path):
    remote = sweep(triangle, traffic=[1, 1.5], scheduler=cluster.scheduler_address, output=tmp_path)
    assert [outcome.cost for outcome in remote.outcomes] == [94, 127]
    local = sweep(triangle, traffic=[1, 1.5], output=tmp_path)
    assert [(outcome.cost, outcome.reused) for outcome in local.outcomes] == [(94, True), (127, True)]


def test_a_cluster_lifts_rules_from_the_design_that_keeps_them(cluster, triangle):
    triangle.transports[1].max_hops = 1
    comparison = sweep(triangle, lift=["hops"], seeds=[0], scheduler=cluster.scheduler_address)
    kept, lifted = comparison.outcomes
    assert (lifted.cost, lifted.saving.saving) == (94, kept.cost - 94)
    assert kept.cost > 94
    assert lifted.result.changes is not None


def test_a_stop_brings_back_the_running_scenario(cluster, triangle, endless):
    stop = threading.Event()
    address = cluster.scheduler_address
    comparison = sweep([endless, triangle], scheduler=address, stop=stop, on_outcome=lambda _: stop.set())
    assert [outcome.status for outcome in comparison.outcomes] == ["interrupted", "optimal"]


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
def test_the_scenario_of_a_killed_dask_worker_is_solved_again(cluster, triangle):
    (nanny,) = cluster.workers.values()
    victim = psutil.Process(nanny.pid)

    def kill_once_it_solves():
        deadline = time.monotonic() + 60
        while not victim.children() and time.monotonic() < deadline:
            time.sleep(0.005)
        victim.kill()

    killer = threading.Thread(target=kill_once_it_solves)
    killer.start()
    comparison = sweep(triangle, scheduler=cluster.scheduler_address)
    killer.join()
    assert nanny.pid != victim.pid
    assert comparison.outcomes[0].cost == 94


def test_a_lost_scheduler_leaves_what_has_ended(triangle, endless, tmp_path):
    impatient = dask.config.set({"distributed.comm.timeouts.connect": "1s"})  # or closing takes 30 s
    with impatient, start_cluster(n_workers=1, threads_per_worker=1, processes=False) as doomed:
        comparison = sweep(
            [triangle, endless],
            scheduler=doomed.scheduler_address,
            output=tmp_path,
            on_outcome=lambda _: doomed.sync(doomed.scheduler.close),
        )
    assert [outcome.status for outcome in comparison.outcomes] == ["optimal", "failed"]
    assert "scheduler was lost" in comparison.outcomes[1].error
    assert linkwright.read_solution(comparison.outcomes[0].path).cost == 94


def test_a_scheduler_that_does_not_answer_is_named(triangle, monkeypatch):
    monkeypatch.setattr(dask_pool, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at '{address}'"):
            sweep(triangle, scheduler=address)


def test_without_dask_the_error_says_what_to_install(cluster, triangle, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UnsupportedError, match="pip install"):
        sweep(triangle, scheduler=cluster.scheduler_address)


def test_a_task_unpickles_without_linkwright_and_says_that_a_worker_lacks_it(monkeypatch):
    pickled = distributed.protocol.pickle.dumps(dask_pool._task())
    for name in [name for name in sys.modules if name.startswith("linkwright")]:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(RuntimeError, match="a Dask worker lacks Linkwright"):
        distributed.protocol.pickle.loads(pickled)(b"", "stop", "9.9")


def test_a_worker_on_another_version_is_named(cluster, triangle, monkeypatch):
    monkeypatch.setattr(dask_pool, "__version__", "9.9")
    (outcome,) = sweep(triangle, scheduler=cluster.scheduler_address).outcomes
    assert f"has Linkwright {linkwright.__version__}; install version 9.9" in outcome.error
