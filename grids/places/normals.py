"""Each site's usual weather, month by month, from the whole of its record."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

NORMALS = {"rain": "usual_rain", "tmin": "usual_tmin", "tmax": "usual_tmax"}  # the coordinates that may give them
MONTH_LENGTHS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MID_MONTHS = np.cumsum(MONTH_LENGTHS) - MONTH_LENGTHS / 2 + 0.5  # days of the year
_LEAST_DAYS = 20  # of record, for a calendar month's mean to count


def monthly_normals(weather: xr.Dataset, name: str) -> Any:
    """(*sites, 12): a variable's daily mean in each calendar month, or NaN. Lazy if the weather is.

    Weather that is changed or cut short carries the normals of the record that it came from, and those hold.
    """
    daily = weather[name]
    if NORMALS[name] in weather.coords:
        sizes = {dimension: daily.sizes[dimension] for dimension in daily.dims[1:]} | {"month": 12}
        return weather[NORMALS[name]].variable.set_dims(sizes).transpose(*sizes).data.astype(float)
    months = daily["time"].dt.month.to_numpy() - 1
    if daily.chunks is None:
        return _means(_monthly_sums(daily.to_numpy(), months))
    import dask.array

    from grids.common.graphs import under_other_keys

    values = under_other_keys(daily.data, "for-normals")  # or dask would hold the record until the normals are known
    calendar = dask.array.from_array(months, chunks=values.chunks[:1])
    space = tuple(range(1, daily.ndim))
    sums = dask.array.blockwise(
        _monthly_sums,
        (0, *space, daily.ndim, daily.ndim + 1),
        *(values, (0, *space), calendar, (0,)),
        new_axes={daily.ndim: 12, daily.ndim + 1: 2},
        adjust_chunks={0: 1},
        meta=np.empty((0,) * (daily.ndim + 2), np.int64),
    )
    return sums.sum(axis=0, keepdims=True).map_blocks(_means, drop_axis=(0, daily.ndim + 1), dtype=float)


def with_normals(weather: xr.Dataset, names: Iterable[str]) -> xr.Dataset:
    """Carrying these variables' normals, so that a part of it has the seasons of the whole. It reads lazy weather."""
    import dask

    (found,) = dask.compute({name: monthly_normals(weather, name) for name in names})  # type: ignore[attr-defined, no-untyped-call]
    return weather.assign_coords(
        {NORMALS[name]: ((*weather[name].dims[1:], "month"), values) for name, values in found.items()}
    )


def _monthly_sums(daily: NDArray[Any], months: NDArray[Any]) -> NDArray[np.int64]:
    """(1, *sites, month, 2): thousandths, and days with a record. Whole numbers add up alike in any order."""
    sums = np.zeros((1, *daily.shape[1:], 12, 2), np.int64)
    for month in np.unique(months):
        days = daily[months == month].astype(np.float32, copy=False)  # a copy, so it is free to change
        with np.errstate(invalid="ignore"):
            total = np.rint(np.multiply(days, 1000, out=days), out=days).sum(axis=0, dtype=np.float64)
        count = len(days)
        if not np.isfinite(total).all():
            known = np.isfinite(days)
            total, count = np.where(known, days, 0).sum(axis=0, dtype=np.float64), known.sum(axis=0)
        sums[0, ..., month, 0], sums[0, ..., month, 1] = total, count
    return sums


def _means(sums: NDArray[np.int64]) -> NDArray[np.float64]:
    total, days = sums[0, ..., 0], sums[0, ..., 1]
    return np.where(days >= _LEAST_DAYS, total / np.maximum(days, 1), np.nan) / 1000


def bridged(monthly: NDArray[np.float64]) -> NDArray[np.float64]:
    """With each missing month on the line between the known ones either side of it, round the year."""
    rows = monthly.reshape(-1, 12).copy()
    missing = np.isnan(rows)
    for site in np.flatnonzero(missing.any(axis=1) & ~missing.all(axis=1)):
        known = ~missing[site]
        rows[site] = np.interp(MID_MONTHS, MID_MONTHS[known], rows[site, known], period=365.25)
    return rows.reshape(monthly.shape)
