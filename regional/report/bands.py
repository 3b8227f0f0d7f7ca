"""Compute many answers from large results in one pass, with one band of the results in memory at a time."""

from collections.abc import Sequence
from typing import Any

import dask.threaded
import numpy as np
from dask.array import Array
from dask.array.core import concatenate3
from dask.core import flatten, toposort
from dask.highlevelgraph import HighLevelGraph
from dask.optimization import cull
from dask.task_spec import DataNode
from numpy.typing import NDArray


def computed_by_band(answers: Sequence[Array], sources: Sequence[Array]) -> list[NDArray[Any]]:
    """`sources` are cut alike, along their first axis alone.

    Left to its own order, dask finishes one answer after another, and so holds every band for the answers to come.
    """
    wanted = [each.__dask_keys__() for each in answers]
    graph = dict(HighLevelGraph.merge(*(each.dask for each in answers)))
    graph, needs = cull(graph, list(flatten(wanted)))
    bands = {key: {key[1]} for each in sources for key in flatten(each.__dask_keys__())}
    for key in toposort(graph, needs):
        bands.setdefault(key, set().union(*(bands[each] for each in needs[key])))

    last_steps: dict[int, set[Any]] = {}
    joining = (each for key in graph if len(bands[key]) > 1 for each in needs[key])
    for key in (*joining, *flatten(wanted)):
        if len(bands[key]) == 1:
            last_steps.setdefault(min(bands[key]), set()).add(key)
    for keys in map(list, last_steps.values()):
        graph.update((key, DataNode(key, value)) for key, value in zip(keys, _computed(graph, keys), strict=True))
    blocks = list(_computed(graph, wanted))
    graph.clear()
    return [np.reshape(concatenate3(blocks.pop(0)), each.shape) for each in answers]


def _computed(graph: dict[Any, Any], keys: list[Any]) -> Any:
    return dask.threaded.get(cull(graph, list(flatten(keys)))[0], keys)
