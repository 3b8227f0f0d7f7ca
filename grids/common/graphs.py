"""A second copy of a dask array's tasks."""

import functools
from collections.abc import Mapping
from typing import Any

import dask.array
import numpy as np
from dask.core import flatten, get, get_dependencies, istask
from dask.task_spec import DataNode, Task, TaskRef


def under_other_keys(array: Any, prefix: str, replacing: Mapping[Any, Task] | None = None) -> Any:
    """The same array, or one with some tasks replaced, which shares no result with the first.

    `dask.graph_manipulation.clone` is meant for this, but leaves the references inside tasks unchanged.
    """
    graph = {**array.dask, **(replacing or {})}
    needs = {key: list(get_dependencies(graph, key)) for key in graph}
    renamed: dict[Any, Any] = {
        key: (f"{prefix}-{key[0]}", *key[1:])
        for key, task in graph.items()
        if isinstance(key, tuple) and (needs[key] or istask(task)) and key not in needs[key]
    }
    for key, new in renamed.items():
        if isinstance(task := graph.pop(key), Task):
            graph[new] = task.substitute(renamed, key=new)
        else:
            inputs = (TaskRef(renamed.get(each, each)) for each in needs[key])
            graph[new] = Task(new, functools.partial(_evaluated, key, task, needs[key]), *inputs)
    name = f"{prefix}-whole-{array.name}"
    for key in flatten(array.__dask_keys__()):
        graph[name, *key[1:]] = Task((name, *key[1:]), np.asarray, TaskRef(renamed.get(key, key)))
    return dask.array.Array(graph, name, array.chunks, meta=np.empty((0,) * array.ndim, array.dtype))


def _evaluated(key: Any, task: Any, needs: list[Any], *inputs: Any) -> Any:
    """An alias, or a task in dask's older form, given its inputs."""
    return get({key: task} | {name: DataNode(name, each) for name, each in zip(needs, inputs, strict=True)}, [key])[0]
