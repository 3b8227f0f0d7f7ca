"""A job as a dask graph: one task a tile, fed by the weather's own chunks."""

from typing import Any

import dask.array as da
import numpy as np
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import DataNode, List, Task, TaskRef
from dask.tokenize import tokenize

from grids.weather.gridded.blocks import from_day
from kernels.loop.lockstep import WEATHER_VARIABLES
from regional.engine.job import Job
from regional.engine.tile import DaysUnreadError, run_tile
from regional.version import build, check_build

# The checks take the whole year's rain. Without an optional variable a season would not stop, but use an estimate.
_READ_IN_PART = [name for name in WEATHER_VARIABLES if name != "rain"]


def run_tile_of(wanted: str, *arguments: Any) -> Any:
    """`run_tile`, on a worker that has the build that is wanted. None if it needs days that were not read."""
    check_build(wanted, build())
    try:
        return run_tile(*arguments)
    except DaysUnreadError:
        return None


def lazy_cube(job: Job, first_day: int = 0) -> da.Array:
    """(column, *sites, year, scenario), with a chunk for each tile. A tile that is wholly masked reads nothing.

    With a `first_day`, a tile reads its own years alone, and most variables from that day.
    """
    stretches = [job.days(span) for span in (*job.spans, range(job.years.stop, job.years.stop + 1))]
    lengths = tuple(days.stop - days.start for days in stretches if days.stop > days.start)
    arrays = {name: da.asarray(job.weather[name].data) for name in job.variables}
    arrays |= {name: from_day(arrays[name], first_day) for name in _READ_IN_PART if first_day}
    days = slice(stretches[0].start, stretches[-1].stop)
    weather = [array[days].rechunk((lengths, *job.site_chunks)) for array in arrays.values()]
    climates = da.asarray(job.sites.climate).rechunk(job.site_chunks)
    tiles = {index: job.tile(job.window(index), job.spans[index[-1]]) for index in job.indices()}
    inputs = [array.name for array in (climates, *weather)]
    token = tokenize(build(), job.plan.programs, list(tiles.values()), inputs, first_day)
    name, programs = f"tile-{token}", f"programs-{token}"

    tasks: dict[object, object] = {programs: DataNode(programs, job.plan.programs)}
    for (*place, span), tile in tiles.items():
        now, later = (
            List(*(TaskRef((array.name, at, *place)) for array in weather if at < len(lengths) and tile.inside.any()))
            for at in (span, span + 1)
        )
        key, climate = (name, 0, *place, span, 0), TaskRef((climates.name, *place))
        tasks[key] = Task(
            key, run_tile_of, build(), TaskRef(programs), tile, climate, now, None if first_day else later
        )

    chunks = ((len(job.columns) + 1,), *job.site_chunks, tuple(map(len, job.spans)), (len(job.plan.keys),))
    graph = HighLevelGraph.from_collections(name, tasks, dependencies=[*weather, climates])  # type: ignore[arg-type]
    return da.Array(graph, name, chunks, meta=np.empty((0,) * len(chunks), np.float32))
