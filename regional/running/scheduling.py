"""Where tasks run: on this computer's cores, or on a dask cluster."""

import contextlib
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Protocol

import dask
import dask.system
import dask.threaded
from dask.callbacks import Callback
from dask.optimization import cull
from dask.task_spec import Task

from grids.common.errors import InputError
from regional.engine.graph import run_tile_of

_SPARE_THREADS = 2


class Workers(Protocol):
    """Whatever computes tiles."""

    is_local: bool

    def describe(self) -> str: ...

    def compute(self, graph: Mapping[Any, Any], keys: Sequence[Any], done: Callable[[Any, Any], None]) -> None:
        """Compute the keys for their effects, and tell `done` of each, with its result."""

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Run one function where the tiles were written."""


class _Threads:
    """Kernels release Python's lock, so threads use every core with no start-up and no copying."""

    is_local = True

    def __init__(self, count: int) -> None:
        self.count = count

    def describe(self) -> str:
        return f"{self.count} core{'s' * (self.count > 1)}"

    def compute(self, graph: Mapping[Any, Any], keys: Sequence[Any], done: Callable[[Any, Any], None]) -> None:
        wanted = set(keys)
        # The NetCDF library reads for one thread at a time. Spare threads read ahead, so that no core waits its turn.
        turns, threads = threading.Semaphore(self.count), self.count + _SPARE_THREADS * (self.count > 1)

        def in_turn(*arguments: Any) -> Any:
            with turns:
                return run_tile_of(*arguments)

        limited = {
            key: Task(key, in_turn, *task.args)
            for key, task in graph.items()
            if getattr(task, "func", None) is run_tile_of
        }
        with Callback(posttask=lambda key, result, *_: done(key, result) if key in wanted else None):
            dask.threaded.get({**graph, **limited}, list(keys), num_workers=threads)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        return function(*arguments)


def core_count() -> int:
    """The cores that this process may use."""
    return int(dask.system.CPU_COUNT)


def needed_tasks(graph: Mapping[Any, Any], keys: Sequence[Any]) -> dict[Any, Any]:
    """The part of a graph that leads to these keys."""
    return dict(cull(graph, list(keys))[0])


@contextlib.contextmanager
def workers(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    """`count` local threads, by default one a core, or the cluster at the address `scheduler`."""
    if scheduler is None:
        with dask.config.set(scheduler=dask.threaded.get, num_workers=count or core_count()):
            yield _Threads(count or core_count())
        return
    if count is not None:
        raise InputError("--workers and --scheduler are both given. Remove one: a cluster has its own workers.")
    from regional.running.cluster import connected

    with connected(scheduler) as cluster:
        yield cluster
