"""A dask cluster as a run's workers. Their code is checked, and the run never waits for them in silence."""

import contextlib
import logging
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from distributed import Client, KilledWorker, as_completed
from distributed.client import FutureCancelledError

from grids.common.errors import InputError
from regional.version import build, check_build

_CONNECTION_TIMEOUT = 10  # s
_WATCH_INTERVAL = 2  # s
_WORKER_BYTES, _THREAD_BYTES = 750e6, 250e6
_log = logging.getLogger("regional.cluster")


class _Cluster:
    is_local = False

    def __init__(self, client: Any) -> None:
        self.client = client
        self._checked: set[str] = set()

    def describe(self) -> str:
        threads = self.client.nthreads()
        return f"the cluster at {self.client.scheduler.address} ({len(threads)} workers so far)"

    def compute(self, graph: Mapping[Any, Any], keys: Sequence[Any], done: Callable[[Any, Any], None]) -> None:
        try:
            for future, result in as_completed(self.client.get(dict(graph), list(keys), sync=False), with_results=True):
                self.check_builds()
                done(future.key, result)
                future.release()  # so that losing its worker does not make dask compute it again
        except Exception:
            self.check_builds()  # the likeliest cause, if it is one
            raise

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        result = self.client.submit(function, *arguments, pure=False).result()
        self.check_builds()
        return result

    def check_builds(self) -> None:
        """Of the workers that have joined since the last time."""

        def own_build() -> str:  # a nested function travels whole, so a worker with any code can run it
            try:
                import regional.version
            except ImportError:
                return "missing, or of an earlier build"
            return regional.version.build() if hasattr(regional.version, "build") else regional.__version__

        with contextlib.suppress(OSError):  # a worker or the scheduler has gone, which is dealt with elsewhere
            if new := list(self.client.nthreads().keys() - self._checked):
                for address, found in self.client.run(own_build, workers=new, on_error="ignore").items():
                    check_build(build(), found, f"The worker at {address}")
                    self._checked.add(address)

    def watch(self, ended: threading.Event) -> None:
        """Say what holds the run up, whenever that changes."""
        said = ""
        while not ended.wait(_WATCH_INTERVAL):
            with contextlib.suppress(Exception):  # the run itself reports a scheduler that is lost
                now = hindrance(list(self.client.sync(self.client.scheduler.identity)["workers"].values()))
                if now and now != said:
                    _log.warning(now)
                said = now


def hindrance(workers: Sequence[Mapping[str, Any]]) -> str:
    """What a run is waiting for, if anything, from the scheduler's account of its workers."""
    if not workers:
        return "Waiting for a worker: the cluster has none now. Its jobs may be in a queue, or may have ended."
    if not (paused := [each for each in workers if each["status"] == "paused"]):
        return ""
    limit, needed = paused[0]["memory_limit"], _WORKER_BYTES + _THREAD_BYTES * paused[0]["nthreads"]
    return (
        f"Waiting for memory: {len(paused)} of {len(workers)} workers paused, near a limit of {limit / 1e6:,.0f} MB. "
        f"Such a worker needs at least {needed / 1e6:,.0f} MB. Start workers with a higher --memory-limit, "
        "and the run goes on."
    )


@contextlib.contextmanager
def connected(address: str) -> Iterator[_Cluster]:
    """The cluster of the scheduler at this address. Dask computes everything there meanwhile."""
    try:
        client = Client(address, timeout=_CONNECTION_TIMEOUT)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No dask scheduler answers at {address} ({error}). "
            "Start one with `dask scheduler`, and give the address it prints."
        ) from None
    cluster, ended = _Cluster(client), threading.Event()
    with client:
        threading.Thread(target=cluster.watch, args=(ended,), daemon=True).start()
        try:
            cluster.check_builds()
            yield cluster
        except (KilledWorker, FutureCancelledError) as error:
            raise ConnectionError(
                f"The cluster lost the work ({error}). A worker needs {_WORKER_BYTES / 1e6:.0f} MB of memory, "
                f"and {_THREAD_BYTES / 1e6:.0f} more for each thread"
            ) from None
        except Exception:
            cluster.check_builds()
            raise
        finally:
            ended.set()
