"""`aggregate`: from sites to zones, provinces or any polygons."""

import functools
import os
from typing import Any

import numpy as np
import shapely
import xarray as xr
from numpy.typing import NDArray

from grids.common.errors import InputError
from grids.common.files import FileName
from grids.places.area import load_polygons
from grids.places.maps import single_map
from grids.places.rasters import degrees, half_cell
from grids.places.zones import ZONES
from grids.weather.form import site_dimensions
from regional.analysis import statistics
from regional.variables import STATUSES

_MOST_STATIONS = 8


def aggregate(results: xr.Dataset, by: FileName = "zone", weights: FileName | xr.DataArray | None = None) -> xr.Dataset:
    """Means over areas within each year, along a dimension `area`. Take `risk` of these, never the reverse.

    A cell counts by the part of its surface that lies in the area, and stations count alike. A season without
    weather is left out, and `coverage` gives the share of the weight that remains. Lazy if the results are.

    Parameters
    ----------
    by
        `"zone"`, `"all"`, Burkina Faso's `"provinces"` or `"regions"`, or a GeoJSON file.
    weights
        A map of the share of land under the crop, at any resolution: a file or a DataArray over `lat` and `lon`.
    """
    sites = site_dimensions(results)
    if not set(sites) <= set(results.dims):
        raise InputError("These results have no stations and no grid. Give them whole, or select sites with a list.")
    names, shares = _membership(results, os.fspath(by), sites)
    weight = xr.DataArray(shares, dims=("area", *sites))
    if "station" not in sites:
        weight = weight * np.cos(np.radians(results["lat"].variable))
    if "status" in results:
        status = results["status"].isel({key: 0 for key in results["status"].dims if key not in sites})
        weight = weight * (status.variable != STATUSES.index("masked"))
    if weights is not None:
        weight = weight * xr.Variable(sites, np.nan_to_num(single_map(weights, results)))

    def total(values: xr.DataArray) -> xr.DataArray:
        summed: xr.DataArray = xr.dot(weight, values.astype(float), dim=sites, optimize=True)
        return summed

    means = {
        name: statistics.ratio(total(values.fillna(0)), total(values.notnull())).assign_attrs(values.attrs)
        for name, values in results.data_vars.items()
        if values.dtype.kind == "f" and set(sites) <= set(values.dims)
    }
    if "grain_yield" in means:
        coverage = statistics.ratio(total(results["grain_yield"].notnull()), weight.sum(sites))
        means["coverage"] = coverage.drop_attrs(deep=False).assign_attrs(long_name="Share of the weight with weather")
    return xr.Dataset(means, attrs=results.attrs).assign_coords(area=names, sites=(weight > 0).sum(sites))


def by_station(results: xr.Dataset) -> bool:
    """Whether the sites are few enough to be shown one by one, and not by zone."""
    return 0 < results.sizes.get("station", 0) <= _MOST_STATIONS


def _membership(results: xr.Dataset, by: str, sites: tuple[str, ...]) -> tuple[list[Any], NDArray[np.float64]]:
    """The areas' names, and (area, *sites): the share of each site that lies in each."""
    shape = tuple(results.sizes[name] for name in sites)
    if by == "all":
        return ["all"], np.ones((1, *shape))
    if by == "zone":
        zone = results["zone"].transpose(*sites).values
        present = [number for number in ZONES if (zone == number).any()]
        return present, np.array([zone == number for number in present], float).reshape(-1, *shape)
    if "lon" not in results.coords:
        raise InputError("The stations have no lon, so they cannot be placed in areas. Add it to the stations table.")
    polygons, lat, lon = load_polygons(by), results["lat"].values, degrees("lon", results["lon"].values)
    if "station" in sites:
        shares = np.array([shapely.intersects_xy(polygon, lon, lat) for polygon in polygons.values()], float)
    else:
        area, cell, share = _overlaps(tuple(polygons.values()), tuple(lat.tolist()), tuple(lon.tolist()))
        shares = np.zeros((len(polygons), lat.size * lon.size))
        shares[area, cell] = share
    if not shares.any():
        raise InputError(
            f"No site lies in any of the areas of {by}. Check that they are in the same part of the world."
        )
    return list(polygons), shares.reshape(-1, *shape)


@functools.lru_cache(2)
def _overlaps(polygons: tuple[Any, ...], *axes: tuple[float, ...]) -> tuple[NDArray[Any], ...]:
    """Each pair of a polygon and a cell that meet, with the cell's share that lies in it. A report asks repeatedly."""
    lat, lon = map(np.array, axes)
    north, east = (max(half_cell(axis) - 1e-4, 1e-4) for axis in (lat, lon))
    cells = shapely.box(lon - east, lat[:, None] - north, lon + east, lat[:, None] + north).ravel()
    outlines = np.array(polygons)
    area, cell = shapely.STRtree(cells).query(outlines, "intersects")
    shapely.prepare(outlines)
    share, cut = np.ones(len(area)), ~shapely.contains_properly(outlines[area], cells[cell])
    share[cut] = shapely.area(shapely.intersection(outlines[area[cut]], cells[cell[cut]])) / (4 * north * east)
    return area, cell, share
