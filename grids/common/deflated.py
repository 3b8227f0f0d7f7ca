"""Compressed NetCDF variables, unpacked on every core.

The NetCDF library unpacks for one thread at a time. Here HDF5 only says where each chunk lies, and libdeflate unpacks
it, twice as fast and under no lock. Whatever is unusual, or fails, is left to the library.
"""

import contextlib
import functools
import itertools
import math
import operator
from pathlib import Path
from typing import Any, NamedTuple

import deflate
import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from grids.common.files import stamp
from grids.common.on_disk import by_windows

_DEFLATE, _SHUFFLE = 1, 2  # HDF5's numbers for its filters
_FEWEST_VALUES, _MOST_CHUNKS = 500, 100_000  # of a chunk and of a variable; beyond these, Python's share is too large


class _Layout(NamedTuple):
    chunk: tuple[int, ...]
    is_shuffled: bool  # all the values' first bytes come first, then their second, and so on
    places: NDArray[np.int64]  # (*chunk's position, offset or size) in the file; zeros for one that is not packed there


def unpacked_here(path: Path, name: str, variable: xr.Variable) -> xr.Variable:
    """The library's lazy variable, not yet decoded; or the same, but quicker to read."""
    values = math.prod(variable.encoding.get("chunksizes") or ())
    if variable.ndim < 3 or not variable.encoding.get("zlib") or variable.dtype.kind not in "fiu":
        return variable
    if values < _FEWEST_VALUES or variable.size > values * _MOST_CHUNKS or not variable.dtype.isnative:
        return variable
    data = by_windows(functools.partial(_read, stamp(path), name, variable), variable.shape, variable.dtype)
    return xr.Variable(variable.dims, data, variable.attrs, variable.encoding)


def _read(opened: tuple[str, int, int], name: str, variable: xr.Variable, *window: slice) -> NDArray[Any]:
    path = Path(opened[0])
    with contextlib.suppress(OSError, LookupError, ValueError, deflate.DeflateError):
        if stamp(path) == opened and (layout := _layout(opened, name, variable.shape, variable.dtype)):
            return _unpack(path, layout, variable.dtype, window)
    return variable[window].values


@functools.lru_cache(512)
def _layout(opened: tuple[str, int, int], name: str, shape: tuple[int, ...], kind: np.dtype[Any]) -> _Layout | None:
    import h5py

    chunks: list[Any] = []
    with NETCDF4_PYTHON_LOCK, h5py.File(opened[0]) as file:  # the two libraries may share one HDF5
        stored = file[name]
        pipeline = stored.id.get_create_plist()
        filters = [pipeline.get_filter(at)[0] for at in range(pipeline.get_nfilters())]
        is_usual = filters in ([_DEFLATE], [_SHUFFLE, _DEFLATE]) and not file.userblock_size
        if not (is_usual and (stored.shape, stored.dtype) == (shape, kind) and hasattr(stored.id, "chunk_iter")):
            return None
        stored.id.chunk_iter(chunks.append)
        places = np.zeros((*np.ceil(np.divide(shape, stored.chunks)).astype(int), 2), np.int64)
        for each in (each for each in chunks if not each.filter_mask):
            places[*map(operator.floordiv, each.chunk_offset, stored.chunks)] = each.byte_offset, each.size
        return _Layout(stored.chunks, _SHUFFLE in filters, places)


def _unpack(path: Path, layout: _Layout, kind: np.dtype[Any], window: tuple[slice, ...]) -> NDArray[Any]:
    """Raises `DeflateError` for a chunk that was never written."""
    values = np.empty([part.stop - part.start for part in window], kind)
    in_bytes = values.view(np.uint8).reshape(*values.shape, kind.itemsize)
    with path.open("rb") as file:
        for overlaps in itertools.product(*map(_overlaps, window, layout.chunk)):
            position, source, target = zip(*overlaps, strict=True)
            offset, size = layout.places[position].tolist()
            file.seek(offset)
            content = deflate.zlib_decompress(file.read(size), math.prod(layout.chunk) * kind.itemsize)
            if layout.is_shuffled:
                for at, plane in enumerate(np.frombuffer(content, np.uint8).reshape(kind.itemsize, *layout.chunk)):
                    in_bytes[*target, at] = plane[source]
            else:
                values[target] = np.frombuffer(content, kind).reshape(layout.chunk)[source]
    return values


def _overlaps(part: slice, length: int) -> list[tuple[int, slice, slice]]:
    """For each chunk that a stretch of an axis touches: its position, and their overlap as each counts it."""
    found = []
    for first in range(part.start - part.start % length, part.stop, length):
        start, stop = max(first, part.start), min(first + length, part.stop)
        found.append(
            (first // length, slice(start - first, stop - first), slice(start - part.start, stop - part.start))
        )
    return found
