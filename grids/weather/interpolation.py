"""Straight lines across short gaps in daily values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from grids.weather.checks.days import in_runs


def _holed(values: NDArray[Any], longest: int) -> NDArray[np.int64]:
    """The sites that have some days but not all, leaving aside the long gaps that every site has."""
    missing = np.isnan(values).reshape(len(values), -1)
    if (shared := in_runs(missing.all(axis=1), longest + 1)).any():
        missing = missing[~shared]
    return np.flatnonzero(missing.any(axis=0) & ~missing.all(axis=0))


def interpolate_gaps(values: NDArray[Any], longest: int) -> NDArray[Any]:
    """Straight lines, along the first axis, across gaps of at most `longest` days."""
    if not len(holed := _holed(values, longest)):
        return values
    missing = np.isnan(values).reshape(len(values), -1)
    filled, days = values.reshape(len(values), -1).copy(), np.arange(len(values))
    for site in holed:
        known = days[~missing[:, site]]
        inner = days[known[0] : known[-1]][missing[known[0] : known[-1], site]]
        after = np.searchsorted(known, inner)
        short = inner[known[after] - known[after - 1] <= longest + 1]
        filled[short, site] = np.interp(short, known, filled[known, site])
    return filled.reshape(values.shape)


def interpolate_lazily(values: Any, longest: int) -> Any:
    """The same for a dask array. Unlike `map_overlap`, it copies no block that has no gap."""
    import dask.array as da
    from dask.array.overlap import ensure_minimum_chunksize

    depth = min(longest + 1, len(values))
    blocks = values.rechunk({0: ensure_minimum_chunksize(depth, values.chunks[0])})
    edges = ((depth,) * blocks.numblocks[0], *blocks.chunks[1:])
    heads, tails = (
        blocks.map_blocks(_edge, part, chunks=edges, meta=values._meta) for part in (slice(depth), slice(-depth, None))
    )
    blank = da.full((depth, *values.shape[1:]), np.nan, dtype=values.dtype, chunks=(depth, *edges[1:]))
    before, after = da.concatenate([blank, tails])[:-depth], da.concatenate([heads, blank])[depth:]
    filled = da.map_blocks(_between, blocks, before, after, longest, chunks=blocks.chunks, meta=values._meta)
    return filled.rechunk(values.chunks)


def _edge(block: NDArray[Any], part: slice) -> NDArray[Any]:
    return block[part].copy()  # a view would keep the whole block in memory


def _between(block: NDArray[Any], before: NDArray[Any], after: NDArray[Any], longest: int) -> NDArray[Any]:
    if not len(_holed(block, longest)):
        return block
    return interpolate_gaps(np.concatenate([before, block, after]), longest)[len(before) : -len(after)]
