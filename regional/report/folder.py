"""The tables, rasters and polygons in the folder `report`."""

import json
import math
from pathlib import Path
from typing import Any

import shapely
import xarray as xr

from grids.places.area import load_polygons
from regional.report import exports
from regional.report.files import RASTERS
from regional.report.findings import Findings, columns

_OF_FARMS = (
    *("actual_yield", "reported_yield", "potential_yield", "water_limited_yield", "exploitable_gap"),
    *("crop_surface", "actual_production", "exploitable_production", "farms_beat_model"),
)


def write_data(findings: Findings, district_means: xr.Dataset | None, folder: Path) -> None:
    sites = findings.site_risk
    if findings.site_gaps is not None:
        gaps = findings.site_gaps.drop_vars("seasons").reset_coords(drop=True)
        sites = sites.assign(gaps.reindex(scenario=sites["scenario"].values).data_vars)
    fields = findings.field_risk.rename(
        {name: f"field_{name}" for name in ("failure_probability", "one_in_five_yield")}
    )
    answers = {
        "risk": findings.area_risk.drop_vars("failure_by_cause", errors="ignore").assign(fields.data_vars),
        "yearly": findings.yearly.to_dataset(),
        "gaps": findings.area_gaps,
        "totals": findings.totals,
        "sites": sites if not (findings.is_grid or findings.by_station) else None,
        "ensemble": findings.area_ensemble,
        "areas": findings.district_risk,
        "farms": findings.farms,
        "advice": findings.site_advice,
        "soil": None if findings.stock is None else findings.stock.to_dataset(),
        **findings.gains,
        **{f"best-{by}": found for by, found in findings.choices.items()},
    }
    for name, answer in answers.items():
        if answer is not None:
            exports.write_csv(answer, folder / f"{name}.csv", bool(findings.frame.attrs["weather_generated"]))
    if features := _features(findings, district_means):
        content = {"type": "FeatureCollection", "format_version": 1, "features": features}
        (folder / "areas.geojson").write_text(json.dumps(content, ensure_ascii=False, allow_nan=False), "utf-8")
    if findings.is_grid:
        inside = findings.frame["zone"].variable > 0
        maps = exports.for_gis(sites.map(lambda each: each.astype("float32").where(inside), keep_attrs=True))
        exports.write_maps(maps, folder / "maps.nc")
        for name in RASTERS if findings.options.geotiff else ():
            if name in maps:
                exports.write_geotiff(maps, name, folder / f"{name}.tif")


def _anticlockwise(shape: Any) -> Any:
    """As RFC 7946 wants outer rings."""
    return shapely.reverse(shapely.normalize(shape))


def _features(findings: Findings, means: xr.Dataset | None) -> list[dict[str, Any]]:
    """The districts; or, where farms' yields are by station, the stations."""
    frame, farms = findings.frame, findings.farms
    if means is not None and (farms is None or farms.attrs["areas"]):
        shapes = load_polygons(str(findings.districts))
    elif farms is not None and "lon" in frame.coords:
        places = zip(*(frame[name].values.tolist() for name in ("station", "lon", "lat")), strict=True)
        shapes, means = {name: shapely.Point(lon, lat) for name, lon, lat in places if math.isfinite(lon)}, None
    else:
        return []
    weather = "generated" if frame.attrs["weather_generated"] else "supplied"
    properties: dict[str, dict[str, Any]] = {name: {"name": name, "weather": weather} for name in shapes}

    def add(source: xr.Dataset, name: str, label: str, suffix: str) -> None:
        for area, value in zip(source["area"].values.tolist(), columns(source[name], [label])[:, 0], strict=True):
            known = bool(value) if source[name].dtype == bool else float(f"{value:.6g}")
            properties.get(area, {})[f"{name}_{suffix}"] = known if math.isfinite(value) else None

    for crop in dict.fromkeys(keys["crop"] for keys in findings.keys.values()):
        word = Path(crop).stem
        for level, label in findings.firsts(crop).items():
            for name in ("mean_yield", "one_in_five_yield", "failure_probability"):
                if means is not None:
                    add(means, name, label, f"{word}_{level.replace('-', '_')}")
        if farms is not None:
            for label in [each for each in farms.indexes["scenario"] if findings.keys[each]["crop"] == crop][:1]:
                for name in _OF_FARMS:
                    add(farms, name, label, word)
    return [
        {
            "type": "Feature",
            "properties": properties[name],
            "geometry": _anticlockwise(shape).__geo_interface__,
        }
        for name, shape in shapes.items()
    ]
