"""An answer as CSV for spreadsheets, and as NetCDF or GeoTIFF for GIS programs."""

import itertools
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import xarray as xr

from grids.common.netcdf import write_netcdf
from grids.places.rasters import degrees, half_cell
from grids.tables.sheets import as_text

_SPREAD = ("bound", "quantile", "cause", "category")  # dimensions that become columns
_KEPT = (
    "lat",
    "lon",
    "zone",
    "crop",
    "level",
    "fertiliser_n",
    "fertiliser_p",
    "baseline",
    "acronym",
    "season",
    "models",
    "model_note",
)
_WGS_84 = (
    'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    'UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]'
)


def flattened(answer: xr.Dataset) -> xr.Dataset:
    """With a variable such as `yield_quantile_0.2` for each bound, quantile or cause."""
    variables = {}
    for name, values in answer.drop_dims(["threshold", "past_year"], errors="ignore").data_vars.items():
        spread = [dimension for dimension in values.dims if dimension in _SPREAD]
        for labels in itertools.product(*(values[dimension].values.tolist() for dimension in spread)):
            variables["_".join(map(str, (name, *labels)))] = values.sel(
                dict(zip(spread, labels, strict=True)), drop=True
            )
    flat = xr.Dataset(variables, attrs=answer.attrs)
    return flat.drop_vars([name for name in flat.coords if name not in (*flat.dims, *_KEPT)])


def write_csv(answer: xr.Dataset, path: Path, is_generated: bool) -> None:
    """Masked cells are left out."""
    flat = flattened(answer)
    order = sorted(map(str, flat.dims), key=lambda name: name not in ("station", "area", "lat", "lon"))
    table = flat.to_dataframe(order).reset_index()
    table = table[[*(name for name in table if name not in flat.data_vars), *flat.data_vars]]
    if "lat" in flat.dims:
        table = table[table["zone"] > 0]
    texts = {
        name: table[name].map(lambda cell: as_text(str(cell)))
        for name in table
        if table[name].dtype.kind not in "fiubM"
    }
    table = table.assign(**texts, weather="generated" if is_generated else "supplied")
    table.to_csv(path, index=False, float_format="%.6g", encoding="utf-8-sig", lineterminator="\n")


def for_gis(answer: xr.Dataset) -> xr.Dataset:
    """(band, lat, lon) with a coordinate system. `scenario` names the bands."""
    flat = flattened(answer).reset_coords(drop=True)
    names = flat["scenario"].values
    flat = (
        flat.drop_vars("scenario")
        .rename_dims(scenario="band")
        .assign_coords(lon=flat["lon"].copy(data=degrees("lon", flat["lon"].values)))
    )
    unsorted = [axis for axis in ("lat", "lon") if not flat.indexes[axis].is_monotonic_increasing]
    flat = (flat.sortby(unsorted) if unsorted else flat).transpose("band", "lat", "lon").astype(np.float32, copy=False)
    for values in flat.data_vars.values():
        values.attrs["grid_mapping"] = "crs"
    system = {
        "grid_mapping_name": "latitude_longitude",
        "semi_major_axis": 6378137.0,
        "inverse_flattening": 298.257223563,
    }
    bands = np.arange(1, len(names) + 1, dtype=np.int32)
    flat = flat.assign(crs=((), np.int32(0), system | {"crs_wkt": _WGS_84}), scenario=("band", names)).assign_coords(
        band=bands
    )
    return flat.assign_attrs(Conventions="CF-1.11", format_version=1)


def write_maps(maps: xr.Dataset, path: Path) -> None:
    """What `for_gis` gives. NetCDF has no names for bands, so GDAL and QGIS take them from a file beside it."""
    names = maps["scenario"].values.tolist()
    write_netcdf(maps.assign_attrs({f"band_{number}": name for number, name in enumerate(names, start=1)}), path)
    root = ElementTree.Element("PAMDataset")
    for name in (name for name, values in maps.data_vars.items() if "lat" in values.dims):
        variable = ElementTree.SubElement(ElementTree.SubElement(root, "Subdataset", name=str(name)), "PAMDataset")
        for number, scenario in enumerate(names, start=1):
            band = ElementTree.SubElement(variable, "PAMRasterBand", band=str(number))
            ElementTree.SubElement(band, "Description").text = scenario
    ElementTree.ElementTree(root).write(f"{path}.aux.xml", "utf-8")


def write_geotiff(maps: xr.Dataset, name: str, path: Path) -> None:
    """One variable of `for_gis`, with a band for each scenario."""
    import rasterio

    lat, lon = maps["lat"].values, maps["lon"].values
    north, east = (
        np.ptp(axis) / (len(axis) - 1) if len(axis) > 1 else 2 * half_cell(lat if axis is lon else lon)
        for axis in (lat, lon)
    )
    corner = rasterio.Affine(east, 0, lon[0] - east / 2, 0, -north, lat[-1] + north / 2)
    bands, height, width = maps[name].shape
    with rasterio.open(
        path, "w", "GTiff", width, height, bands, "EPSG:4326", corner, "float32", np.nan, compress="deflate"
    ) as file:
        file.write(maps[name].values[:, ::-1])
        file.descriptions = maps["scenario"].values.tolist()
        file.update_tags(**{key: str(value) for key, value in (maps.attrs | maps[name].attrs).items()})
