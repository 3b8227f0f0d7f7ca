"""One file's weather variables, as dask arrays in our names and units."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.tokenize import tokenize
from numpy.typing import NDArray

from grids.common.errors import InputError, listing
from grids.common.files import check_version, stamp
from grids.places.area import Area
from grids.places.maps import soil_files
from grids.places.rasters import (
    LONE_CELL,
    REPROJECT,
    degrees,
    elevation_name,
    half_cell,
    is_regular,
    metres_in,
    open_raster,
    with_lat_and_lon,
)
from grids.weather.form import CHUNK_VALUES, FORMAT_VERSION, OPEN_SITE_BYTES, SITE_PROPERTIES, check_size
from grids.weather.gridded import blocks, daily_files
from grids.weather.gridded.accumulations import accumulation
from grids.weather.gridded.field import GriddedVariable, WeatherFile
from grids.weather.gridded.naming import STAND_INS, weather_headings
from grids.weather.names import wind_height
from grids.weather.reading import Reading

_JULIAN_1970, _LONGEST_SPAN = 2440587.5, 100_000  # days
_RATE = re.compile(r"/ ?[sdh]|\b[sdh]\w*(\*\*|\^)?-1|\bW\b")


def open_weather_files(paths: Sequence[Path], reading: Reading) -> Iterator[xr.Dataset]:
    """Each with the dimensions (time, lat, lon) or (time, station). A series of daily files counts as one."""
    for series in daily_files.by_name(paths):
        first = _opened(series[0])
        if "geotiff" in first.encoding:
            yield _in_our_form(daily_files.dated_geotiffs(series, first), series, reading)
        elif (stack := daily_files.stacked_netcdf(series, first, _clock(first, series[0]))) is not None:
            yield _in_our_form(stack, series, reading)
        else:
            yield _in_our_form(first, series[:1], reading)
            yield from (_in_our_form(_opened(path), [path], reading) for path in series[1:])


def _opened(path: Path) -> xr.Dataset:
    """With dates for an axis of Julian days, which count from noon, as the IRI Data Library writes them."""
    file = open_raster(path)
    for name, axis in file.variables.items():
        if re.fullmatch(r"julian[ _]?(days?|date)", str(axis.attrs.get("units")).lower()) and axis.ndim == 1:
            days = np.floor(axis.values.astype(float) - _JULIAN_1970)
            if (abs(days) < _LONGEST_SPAN).all():  # and not days of the year, which some call Julian too
                return file.assign_coords({name: (axis.dims, days.astype("datetime64[D]").astype("datetime64[ns]"))})
    return file


def _in_our_form(file: xr.Dataset, paths: Sequence[Path], reading: Reading) -> xr.Dataset:
    file, path = with_lat_and_lon(file), paths[0]
    if "format_version" in file.attrs and "weather_source" in file.attrs:
        check_version(file.attrs["format_version"], FORMAT_VERSION, path)
    is_generated = bool(file.attrs.get("weather_generated"))
    reading.notes.inherit(str(file.attrs.get("weather_notes", "")).splitlines())
    file = _with_time(file, path)
    if "lat" in file.coords and file["lat"].ndim == 0 and "station" not in file.dims:
        file = file if "station" in file.coords else file.assign_coords(station=path.stem)
    if "station" in file.coords and "station" not in file.dims and file["station"].ndim == 0:
        file = file.expand_dims("station")
    elif (
        "lat" in file.coords and "lon" in file.coords and file["lat"].dims == file["lon"].dims and file["lat"].ndim == 1
    ):
        file = _as_stations(file, str(file["lat"].dims[0]))
    elif "station" not in file.dims and not is_regular(file):
        file = _projected(file, path, reading)
    spare = [name for name, size in file.sizes.items() if size == 1 and name not in ("time", "lat", "lon", "station")]
    source = str(path) + f" and {len(paths) - 1:,} later files" * (len(paths) > 1)
    if is_generated:
        reading.generated.add(source)
    about = {"source": source, "path": str(path), "stem": path.stem, "stamp": tokenize(list(map(stamp, paths)))}
    return (file.squeeze(spare) if spare else file).assign_attrs(about)


def _clock(file: xr.Dataset, path: Path) -> str:
    clocks = [
        name
        for name, variable in file.variables.items()
        if variable.ndim <= 1 and variable.size and (variable.dtype.kind == "M" or "calendar" in variable.encoding)
    ]
    if not clocks:
        raise InputError(
            f"{path}: there is no time axis with dates. Give daily weather here, and any map under maps. "
            "A time axis needs units such as 'days since 1980-01-01'."
        )
    return str(max(clocks, key=lambda name: (file.variables[name].size, name == "valid_time", name == "time")))


def _with_time(file: xr.Dataset, path: Path) -> xr.Dataset:
    if (clock := _clock(file, path)) != "time":
        file = file.drop_vars("time", errors="ignore").rename({clock: "time"})
    if file["time"].ndim == 0:
        return file.set_coords("time").expand_dims("time")
    file = file if "time" in file.dims else file.swap_dims({file["time"].dims[0]: "time"})
    bounds = file.variables.get(file["time"].attrs.get("bounds"))
    if bounds is not None and bounds.shape == (file.sizes["time"], 2) and bounds.dtype.kind == "M":
        start, end = bounds.values.T
        if (end - start == np.timedelta64(1, "D")).all() and (file["time"].values == end).all():
            return file.assign_coords(time=end - np.timedelta64(12, "h"))  # each day was stamped with its end
    return file


def _as_stations(file: xr.Dataset, dimension: str) -> xr.Dataset:
    labels = [each for each in file.variables.values() if each.dims == (dimension,) and each.attrs.get("cf_role")]
    labels += [file.variables[name] for name in ("station", "station_name", dimension) if name in file.variables]
    names: Any = labels[0].values if labels else np.arange(file.sizes[dimension])
    names = np.char.strip(np.char.decode(names)) if names.dtype.kind == "S" else names
    file = file.drop_vars(["station", dimension], errors="ignore")
    return (file if dimension == "station" else file.rename_dims({dimension: "station"})).assign_coords(station=names)


def _projected(file: xr.Dataset, path: Path, reading: Reading) -> xr.Dataset:
    has_positions = all(name in file.coords and file[name].ndim == 2 for name in ("lat", "lon"))
    if has_positions and "projected-grid" in reading.settings.relax:
        reading.notes.add("Read", "each cell of a projected grid as a station", path)
        cells = file.stack(station=file["lat"].dims, create_index=False)
        return cells.assign_coords(station=np.arange(cells.sizes["station"]))
    mend = ' To run its cells as stations, set relax = ["projected-grid"].' * has_positions
    raise InputError(
        f"{path}: this is a projected grid, over {listing(file.dims)}, or it has no lat and lon. {REPROJECT}{mend}"
    )


def read_fields(file: xr.Dataset, area: Area, reading: Reading) -> WeatherFile:
    """Only the cells that touch the area's box will ever be read."""
    source = file.attrs["source"]
    if "station" in file.dims:
        cells = {"station": np.arange(file.sizes["station"])}
        axes = {"station": file["station"].values}
    else:
        cells = {axis: _touching(file[axis].values, axis, area, source) for axis in ("lat", "lon")}
        axes = {axis: degrees(axis, file[axis].values)[chosen] for axis, chosen in cells.items()}
    check_size(map(len, cells.values()), OPEN_SITE_BYTES, source)
    daily = {str(name): each.variable for name, each in file.data_vars.items() if set(each.dims) >= {"time", *axes}}
    headings, fields = weather_headings(file, daily, reading), []
    day_of_year = file["time"].dt.dayofyear.values
    for heading in headings:
        variable = daily[heading.text]
        if extra := set(variable.dims) - {"time", "expver", *axes}:
            raise InputError(f"{source}: {heading.text} also varies along {listing(extra)}. Select one value of that.")
        if variable.dtype.kind not in "fiu":
            raise InputError(f"{source}: {heading.text} holds {variable.dtype} values. It needs numbers.")
        stored = blocks.Stored(variable, day_of_year, _stored_chunk(variable), reading.settings.longest_gap + 1)
        values = _merged(stored, cells, f"read-{heading.name}-{tokenize(file.attrs['stamp'], heading.text)}")
        height = wind_height(str(variable.attrs.get("long_name", "")))
        unit = reading.settings.units.get(heading.name, heading.unit)
        is_amount = heading.name in ("rain", "radiation", "sunshine") and not _RATE.search(unit)
        fields.append(
            GriddedVariable(
                heading.name,
                reading.convert(heading, values, source, height),
                file["time"].values,
                axes,
                source,
                is_amount,
                accumulation(file, heading.text) if is_amount else "",
                heading.text if heading.text in STAND_INS and heading.name not in reading.settings.columns else "",
            )
        )
    used = {elevation_name(file), *(heading.text for heading in headings)}
    unused = tuple(str(name) for name in (daily or file.data_vars) if name not in used)
    is_ours = "format_version" in file.attrs and "weather_notes" in file.attrs
    return WeatherFile(source, axes, fields, _places(file, cells), is_ours, unused)


def _touching(centres: NDArray[Any], axis: str, area: Area, source: str) -> NDArray[np.int64]:
    """The cells in and around the area's box, in rising order."""
    values, (low, high) = degrees(axis, centres), area.span(axis)
    _, order = np.unique(values, return_index=True)
    if len(order) < len(np.unique(centres)) - 1 or len(np.unique(centres)) < len(centres):
        raise InputError(f"{source}: a value of {axis} occurs twice. Remove the repeated row or column.")
    reach = 3.05 * half_cell(values, LONE_CELL / 3)  # a neighbour too, so that the size of a cell is still known
    if not len(order := order[(values[order] >= low - reach) & (values[order] <= high + reach)]):
        raise InputError(
            f"{source}: {axis} runs from {values.min():g} to {values.max():g}, but the study lies between {low:g} "
            f"and {high:g}. Check the box (west, south, east, north) and the stations' coordinates."
        )
    return order


def _merged(stored: blocks.Stored, cells: dict[str, NDArray[np.int64]], name: str) -> Any:
    """Older ERA5 downloads hold the final days and the recent ones on an axis `expver`, each blank in the other."""
    versions = [{"expver": each} for each in range(stored.values.sizes.get("expver", 0))] or [{}]
    merged, *others = (_lazy(stored, version, cells, name) for version in versions)
    for other in others:
        merged = da.where(da.isnan(merged), other, merged)
    return merged


def _lazy(stored: blocks.Stored, version: dict[str, int], cells: dict[str, NDArray[np.int64]], name: str) -> Any:
    """Unbroken stretches are read as they lie on disk, and put in order afterwards."""

    def piece(window: dict[str, slice]) -> Any:
        part = replace(stored, values=stored.values.isel({**window, **version}))
        array = blocks.in_blocks(part, _reading_chunks(part.values, part.chunk), f"{name}-{tokenize(window, version)}")
        return array.transpose(part.values.get_axis_num(["time", *cells]))

    def gather(window: dict[str, slice]) -> Any:
        if len(window) == len(cells):
            return piece(window)
        axis, dimension = len(window) + 1, list(cells)[len(window)]
        parts = []
        for run in np.split(cells[dimension], np.flatnonzero(abs(np.diff(cells[dimension])) != 1) + 1):
            part = gather(window | {dimension: slice(int(run.min()), int(run.max()) + 1)})
            parts.append(da.flip(part, axis) if run[0] > run[-1] else part)
        return da.concatenate(parts, axis)

    return gather({})


def _stored_chunk(variable: xr.Variable) -> dict[str, int]:
    """Ones for a file that has no chunks."""
    sizes = variable.encoding.get("chunksizes") or variable.encoding.get("chunks") or ()
    return dict(
        zip(map(str, variable.dims), sizes if len(sizes) == variable.ndim else (1,) * variable.ndim, strict=True)
    )


def _reading_chunks(variable: xr.Variable, stored: dict[str, int]) -> dict[str, int]:
    """Whole chunks of the file, so that none is unpacked twice: a year or more long, then as wide as is handy."""
    sizes = {str(name): size for name, size in variable.sizes.items()}
    chunks = {name: min(size, stored[name]) for name, size in sizes.items()}
    most_steps = max(1, 16 * CHUNK_VALUES // math.prod(chunks.values()))  # a file of worldwide maps
    chunks["time"] = min(sizes["time"], chunks["time"] * min(most_steps, math.ceil(366 / chunks["time"])))
    for name in (*(name for name in reversed(sizes) if name != "time"), "time"):
        chunks[name] = min(sizes[name], chunks[name] * max(1, CHUNK_VALUES // math.prod(chunks.values())))
    return chunks


def _places(file: xr.Dataset, cells: dict[str, NDArray[np.int64]]) -> dict[str, NDArray[Any]]:
    sizes = {axis: file.sizes[axis] for axis in cells}
    places = {}
    for name in SITE_PROPERTIES:
        variable = file.variables.get(elevation_name(file) if name == "elevation" else name)
        if variable is not None and name == "elevation":  # ERA5 repeats it at every hour
            variable = variable.isel(time=0, expver=0, missing_dims="ignore")
        if name not in cells and variable is not None and set(variable.dims) <= set(cells):
            if name == "soil":
                variable = variable.to_base_variable().copy(data=soil_files(variable, file.attrs["path"]))
            values = np.asarray(variable.to_base_variable().set_dims(sizes).transpose(*cells))[np.ix_(*cells.values())]
            if name == "elevation" and (metres := metres_in(variable)) != 1:
                values = (metres * values.astype(float)).round(1)
            places[name] = degrees(name, values) if name in ("lat", "lon") else values
    return places
