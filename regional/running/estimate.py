"""What a run will take."""

import math
import time
from typing import NamedTuple

from kernels.loop.lockstep import WEATHER_VARIABLES
from regional.engine.graph import lazy_cube
from regional.engine.job import Job
from regional.models import find_model
from regional.running.run import wants_table
from regional.scenario.crossing import SCENARIO_BYTES

_PROGRAM_BYTES = 500e6  # Python, its libraries, a compiled model and the report
_ROW_BYTES = 400  # of results.csv


class Estimate(NamedTuple):
    """Sizes are in bytes. While the run lasts, its tiles take as much disk again as the results."""

    tiles: int
    seconds: float
    memory: float
    results: int
    table: int


def estimate(job: Job, cores: int) -> Estimate:
    """Run the fullest tile, and scale up from it."""
    for program in job.plan.programs:
        find_model(program.model).run.load()
    tiles = list(job.indices())
    sample, cores = max(tiles, key=job.season_count), min(cores, len(tiles))
    tile = lazy_cube(job).blocks[0, *sample, 0]
    began = time.perf_counter()
    tile.compute(scheduler="synchronous")
    seconds = (time.perf_counter() - began) * job.season_count() / job.season_count(sample) / cores

    results = math.prod(job.shape) * len(job.columns) * 4
    table = job.season_count() * _ROW_BYTES * wants_table(job)
    return Estimate(len(tiles), seconds, _memory(job, cores, tile.nbytes), results, table)


def _memory(job: Job, cores: int, tile_bytes: int) -> float:
    """Each core holds a tile's results thrice over, and a chunk of weather; four more chunks are read ahead."""
    rain = job.weather["rain"]
    if rain.chunks is None:
        weather = 2 * job.weather.nbytes
    else:
        days = max(max(rain.chunks[0]), 366 * len(job.spans[0]))
        sites = math.prod(max(*read, *tiled) for read, tiled in zip(rain.chunks[1:], job.site_chunks, strict=True))
        weather = min((cores + 4) * days * sites, 2 * rain.size) * rain.dtype.itemsize * len(WEATHER_VARIABLES)
    return _PROGRAM_BYTES + SCENARIO_BYTES * len(job.plan.keys) + job.held + weather + 3 * cores * tile_bytes
