"""A file's variable as a dask array, whose first days of each year can be left unread."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.array.core import normalize_chunks, slices_from_chunks
from dask.task_spec import DataNode, Task, TaskRef
from numpy.typing import NDArray

from grids.common.graphs import under_other_keys
from grids.weather.checks.days import runs

_OTHER_CALENDARS = 3  # days by which a value may move before it has its date


@dataclass(frozen=True)
class Stored:
    """A variable on disk. Were this a tuple, a dask worker would read all the values to learn their size."""

    values: xr.Variable
    day_of_year: NDArray[Any]  # of each step
    chunk: dict[str, int]  # the sizes of one of the file's
    reach: int  # days before a gap from which it may be filled


def in_blocks(stored: Stored, sizes: Mapping[str, int], name: str) -> Any:
    """Nothing is read yet."""
    dimensions, source = tuple(map(str, stored.values.dims)), f"stored-{name}"
    chunks = normalize_chunks(tuple(sizes[each] for each in dimensions), stored.values.shape)
    keys = itertools.product([name], *(range(len(each)) for each in chunks))
    graph: dict[Any, Any] = {source: DataNode(source, stored)}
    for key, window in zip(keys, slices_from_chunks(chunks), strict=True):
        graph[key] = Task(key, _read, TaskRef(source), dict(zip(dimensions, window, strict=True)))
    return da.Array(graph, name, chunks, meta=np.empty((0,) * len(chunks), stored.values.dtype))


def from_day(array: Any, day: int) -> Any:
    """Any dask array, in which what comes from files may be NaN before this day of the year."""
    graph, shortened = dict(array.dask), {}
    for key, task in graph.items():
        if getattr(task, "func", None) is _read:
            source, window = task.args
            if not (wanted := _wanted(graph[source.key].value, window["time"], day)).all():
                shortened[key] = Task(key, _read_some, source, window, wanted)
    return under_other_keys(array, f"from-day-{day}", shortened) if shortened else array


def _wanted(stored: Stored, steps: slice, day: int) -> NDArray[np.bool_]:
    """Whole chunks of the file, since a part of one costs as much. No gap is left that is short enough to be filled."""
    days = stored.day_of_year[steps]
    chunk = np.arange(len(days)) // stored.chunk["time"]
    wanted = np.asarray(np.bincount(chunk, days >= day - stored.reach - _OTHER_CALENDARS)[chunk] > 0)
    for start, stop in runs(~wanted):
        wanted[start:stop] = days[stop - 1] - days[start] < stored.reach
    return wanted


def _read(stored: Stored, window: dict[str, slice]) -> NDArray[Any]:
    return stored.values[window].values


def _read_some(stored: Stored, window: dict[str, slice], wanted: NDArray[np.bool_]) -> NDArray[Any]:
    block = stored.values[window]
    values = xr.Variable(block.dims, np.empty(block.shape, np.result_type(block.dtype, np.float32)))
    values[{"time": ~wanted}] = np.nan
    for start, stop in runs(wanted).tolist():
        steps = {"time": slice(start, stop)}
        values[steps] = block[steps].values
    return values.values
