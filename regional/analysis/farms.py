"""Farm statistics, laid beside results: the same areas, the same crops, and dry grain."""

import json
import os
import warnings
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from grids.common.errors import InputError, InputWarning, listing
from grids.common.files import FileName
from grids.common.notes import Notes, noteworthy
from grids.farms.labels import NO_YEAR, crop_of
from grids.farms.reading import merged, read_farms
from grids.places.area import BOUNDARIES, load_polygons
from grids.places.names import match_names
from regional.analysis.aggregation import aggregate

Statistics: TypeAlias = FileName | pd.DataFrame
AIR_DRY = 0.13  # the share of water in grain as it is weighed
_KERNELS = 0.7  # of groundnut pods


def farm_yields(
    results: xr.Dataset, actual: Statistics, areas: FileName | None = None, moisture: float = AIR_DRY
) -> xr.Dataset:
    """`reported_yield`, `actual_yield` and `surface` over (area, year, scenario). Only the results' labels are read.

    The years are the table's. `attrs["areas"]` is empty if the areas are the results' own, or their stations.
    """
    if isinstance(moisture, bool) or not isinstance(moisture, int | float) or not 0 <= moisture <= 0.5:
        raise InputError(f"moisture is {moisture!r}. Give the share of water in the farms' grain, such as 0.13.")
    notes, source = Notes(), "actual" if isinstance(actual, pd.DataFrame) else str(actual)
    rows, crops = read_farms(actual, notes), _crops(results)
    if (rows["crop"] == "").any():
        if len(set(crops)) > 1 or (rows["crop"] != "").any():
            raise InputError(f"{source} does not say which crop each yield is of. Add a column named crop.")
        rows["crop"] = crops[0]
        notes.add("Assumed", f"the table names no crop, so its yields are taken to be of {crops[0]}")
    if not rows["crop"].isin(crops).any():
        raise InputError(
            f"{source} has yields of {listing(rows['crop'].unique())}, but the results are of "
            f"{listing(dict.fromkeys(crops))}. Simulate one of its crops, or add these to it."
        )
    for crop in sorted(set(crops) - set(rows["crop"])):
        notes.add("Warning", f"the table has no yields of {crop}")
    rows = rows[rows["crop"].isin(crops)]
    chosen, known = _choose_areas(results, areas, rows["area"].unique().tolist())
    rows, unmatched = _placed(rows, known, f"{source}: none of its areas is among {chosen or 'the results'}", notes)
    notes.add("Converted", f"farms' yields are taken to hold {100 * moisture:g} % of water, and given as dry grain")
    from regional.models import MODELS  # with the compiler, which reading a study does not need

    shelled = [
        crop == "groundnut" and not (model in MODELS and MODELS[model].gives_pods)
        for crop, model in zip(crops, results["model"].values.tolist(), strict=True)
    ]
    if any(shelled):
        notes.add("Assumed", f"groundnut is reported in shell, and its kernels are {_KERNELS:g} of that")
    table = rows.set_index(["area", "year", "crop"]).to_xarray().reindex(area=known, crop=sorted(set(crops)))
    table = table.isel(crop=xr.Variable("scenario", np.searchsorted(sorted(set(crops)), crops))).drop_vars("crop")
    dry = (1 - moisture) * xr.Variable("scenario", np.where(shelled, _KERNELS, 1.0))
    found: xr.Dataset = table.rename({"yield": "reported_yield"}).assign(actual_yield=table["yield"] * dry)
    lines = "\n".join(notes.lines())
    for line in noteworthy(lines):
        warnings.warn(f"{source}: {line}", InputWarning, stacklevel=3)
    attributes = {"areas": chosen, "moisture": moisture, "actual_notes": lines, "unmatched_areas": "\n".join(unmatched)}
    return found.assign_coords(scenario=results["scenario"].values).assign_attrs(attributes)


def in_areas(values: xr.Dataset, farms: xr.Dataset, weights: FileName | xr.DataArray | None) -> xr.Dataset:
    """Means over the areas of the statistics."""
    if farms.attrs["areas"]:
        return aggregate(values, farms.attrs["areas"], weights).drop_vars("coverage", errors="ignore")
    return values if "area" in values.dims else values.rename(station="area")


def comparable_years(farms: xr.Dataset, years: Any) -> xr.Dataset:
    """Those that were simulated too; or else all."""
    shared = farms["year"].isin(years) & farms["actual_yield"].notnull().any(["area", "scenario"])
    chosen = farms.sel(year=shared) if shared.any() else farms
    dated = chosen["year"].values[chosen["year"].values != NO_YEAR]
    return chosen.assign_attrs(actual_years=f"{dated.min()}-{dated.max()}" if len(dated) else "")


def _crops(results: xr.Dataset) -> list[str]:
    """A crop file is of the crop that it starts from, or that its name holds."""
    files = json.loads(results.attrs.get("study", "{}")).get("files", {})
    return [
        crop_of(files.get(name, {}).get("based_on") or "") or crop_of(Path(name).stem) or name
        for name in results["crop"].values.tolist()
    ]


def _choose_areas(results: xr.Dataset, areas: FileName | None, names: list[str]) -> tuple[str, list[Any]]:
    """Unless they are given, those that match most names."""
    if "area" in results.dims:
        return "", results["area"].values.tolist()
    if areas is not None:
        frame = results.drop_vars(list(results.data_vars))
        return os.fspath(areas), aggregate(frame, areas)["area"].values.tolist()
    options = {"": results["station"].values.tolist()} if "station" in results.dims else {}
    options |= {name: list(load_polygons(name)) for name in BOUNDARIES}
    return max(options.items(), key=lambda option: len(match_names(names, map(str, option[1]))[0]))


def _placed(rows: pd.DataFrame, known: list[Any], refusal: str, notes: Notes) -> tuple[pd.DataFrame, list[str]]:
    """The rows under their areas' own names, and the names that match none."""
    by_text = {str(name): name for name in known}
    found, guesses = match_names(rows["area"], by_text)
    unmatched = [name for name in rows["area"].unique() if name not in found]
    if not found:
        raise InputError(
            f"{refusal}. It has {listing(unmatched, 4)}, and they are {listing(known, 4)}. "
            "Give areas: provinces, regions, or a GeoJSON file whose polygons have these names."
        )
    for name in guesses:
        notes.add("Assumed", f"{name} is {found[name]}")
    for name in unmatched:
        notes.add("Warning", "no area has this name, so its yields are not used", name)
    rows = rows[rows["area"].isin(list(found))]
    return merged(rows.assign(area=[by_text[found[name]] for name in rows["area"]]), notes), unmatched
