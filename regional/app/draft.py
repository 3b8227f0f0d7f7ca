"""From a form and the user's files to a study in a folder of its own, with an account of how each file was read."""

import contextlib
import csv
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import tomli_w
import xarray as xr

from grids.common.errors import InputError, listing
from grids.common.notes import Notes
from grids.common.validation import parse
from grids.farms.reading import read_farms
from grids.generator.presets import weather_at
from grids.places.area import load_area
from grids.places.names import match_names
from grids.places.rasters import is_raster
from grids.soils import load_soil
from grids.weather.form import generated_variables
from grids.weather.formats import read_records
from grids.weather.formats.dssat import told_apart
from grids.weather.joining import group_by_station, place_of
from grids.weather.opening import read_weather
from grids.weather.reading import Reading, Record
from grids.weather.settings import Settings
from grids.weather.stations import Stations
from grids.weather.writing import write_weather
from regional.app.country import areas_at, province_at
from regional.app.form import FIELDS, MODEL, QUESTIONS, TEMPLATES, Form
from regional.app.uploads import KINDS, Uploads, files_in
from regional.scenario.rotations import LEGUMES
from regional.scenario.study_file import FORMAT_VERSION

STUDY = "study.toml"
Generated = Literal["", "part", "all"]  # how much of the weather
_DRY_MARKS = ["", ".", "-"]
_DEMONSTRATED = f"{TEMPLATES['normals'][-4:]}-07-31"  # the day of an outlook on generated weather


class Draft:
    """Whatever cannot be read becomes an error of the form, under the field or the kind of file at fault."""

    def __init__(self, form: Form, uploads: Uploads, folder: Path, kinds: list[str]) -> None:
        self.form, self.say, self.folder = form, form.say, folder
        uploads.copy_to(folder, kinds)
        self.files = {kind: files_in(folder, kind) for kind in KINDS}
        self.notes: dict[str, list[str]] = {kind: [] for kind in KINDS}
        self.generated: Generated = "" if self.files["weather"] else "all"
        self.place, self.record = "", pd.DatetimeIndex([])
        self._weather: dict[str, Any] = {}  # the study's table
        self._sites: dict[str, tuple[float, float]] = {}  # latitude and longitude
        self._farms: list[str] = []  # the areas that have yields
        readers: dict[str, Callable[..., None]] = {
            "weather": self._read_weather,
            "profile": self._read_profile,
            "yields": self._read_yields,
        }
        for kind, read in readers.items():
            with self._blaming(kind):
                if self.files[kind]:
                    read(*self.files[kind])

    def write(self) -> dict[str, Any]:
        """Write the study, unless the form has errors. Gives the values that went into it."""
        form = self.form
        question = QUESTIONS.get(form.typed["question"], {"asks": []})
        values = form.values(["question", "crop", "soil", *(name for name in question["asks"] if name in FIELDS)])
        if not self.files["weather"]:
            self._generate()
        if "as_of" in values and not form.errors:
            values["as_of"] = self._day_known(values["as_of"])
        if self._farms and not form.errors:
            self._check_farms_are_here()
        if values.get("unfertilised_yield") and values.get("crop") in LEGUMES:
            form.errors["unfertilised_yield"] = self.say.app("errors.legume")
        if form.errors:
            return values
        values |= {kind: next(map(self._named, self.files[kind]), None) for kind in ("profile", "yields")}
        if "warming" in values:
            values["assumption"] = self.say.app(
                "notices.assumed",
                warming=self.say.exact(values["warming"], "+"),
                rain=self.say.exact(100 * values["rain_change"], "+"),
                co2=self.say.exact(values["co2"]),
            )
        shared = {"model": MODEL.name, "crop": values["crop"], "soil": values["profile"] or values["soil"]}
        study = {
            "format_version": FORMAT_VERSION,
            "weather": self._weather,
            "report": {"language": self.say.code} | _filled(question.get("report", {}), values),
            "scenarios": [shared | each for each in _filled(question["scenarios"], values)],
        }
        option = f" --as-of {values['as_of']}" if values.get("as_of") else ""
        command = f"regional {'forecast' if 'as_of' in values else 'run'} {STUDY}{option}"
        title = self.say.app(f"questions.{values['question']}")
        (self.folder / STUDY).write_text(f"# {title}\n#\n#     {command}\n\n{tomli_w.dumps(study)}", "utf-8")
        return values

    @contextlib.contextmanager
    def _blaming(self, field: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.form.errors.setdefault(field, self._shown(str(error)))

    def _shown(self, text: str) -> str:
        """Files by their names alone."""
        for kind in KINDS:
            text = text.replace(f"{self.folder / kind}{os.sep}", "")
        return text.replace(f"{self.folder}{os.sep}", "")

    def _named(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _note(self, kind: str, lines: list[str]) -> None:
        warnings_first = sorted(lines, key=lambda line: not line.startswith("Warning"))
        self.notes[kind] += [self.say.note(self._shown(line)) for line in warnings_first]

    def _generate(self) -> None:
        if len(at := self.form.values(["lat", "lon"])) < 2:
            return
        if not load_area(None, "burkina-faso").contains(np.array(at["lat"]), np.array(at["lon"])):
            self.form.errors["lat"] = self.say.app("errors.abroad")
        self.place = province_at(**at)
        self.record = pd.DatetimeIndex([f"{TEMPLATES['normals'][:4]}-01-01", f"{TEMPLATES['normals'][-4:]}-12-31"])
        self._sites = {self.place: (at["lat"], at["lon"])}
        self._weather = {"generated": {"normals": TEMPLATES["normals"], "at": self._sites}}

    def _check_farms_are_here(self) -> None:
        """Or the report would have nothing to set them against."""
        here = [*self._sites, *(area for site in self._sites.values() for area in areas_at(*site))]
        if not any(match_names(self._farms, [name])[0] for name in here):
            self.form.errors["yields"] = self.say.app("errors.elsewhere", areas=listing(dict.fromkeys(here)))

    def _day_known(self, given: str | None) -> str | None:
        first, last = (day.date().isoformat() for day in self.record[[0, -1]])
        if given and not first <= given <= last:
            self.form.errors["as_of"] = self.say.app("errors.outside", first=first, last=last)
        if not given and "no_rain" in self._weather:
            self.form.errors["as_of"] = self.say.app("errors.to_come")
        return given or (_DEMONSTRATED if "generated" in self._weather else None)

    def _read_weather(self, *given: Path) -> None:
        paths, chosen = list(given), self.form.values(["no_rain", "date_order"])
        keys: dict[str, Any] = {"no_rain": _DRY_MARKS} if chosen.get("no_rain") == "dry" else {}
        keys |= {"date_order": chosen["date_order"]} if chosen.get("date_order") else {}
        settings = parse(Settings, keys, "weather")
        for path in filter(is_raster, paths):  # these formats can point to other files
            raise InputError(self.say.app("errors.grid", file=path.name))
        records = [record for path in paths for record in read_records(path, Reading(settings))]
        stations = next(iter(self.files["stations"]), None)
        with self._blaming("stations"):
            stations = stations or self._from_map(records)
            table = Stations(stations, Notes())
        if self.form.errors.keys() & {"stations", "lat", "lon"}:
            return
        groups = group_by_station(told_apart(records, table, Notes()), table)
        places = {name: place_of(name, own, table) for name, own in groups.items()}
        if any(place.get("soil") for place in places.values()):  # which could be any file on the computer
            raise InputError(self.say.app("errors.soil_column"))
        self._sites = {name: (place["lat"], place.get("lon", np.nan)) for name, place in places.items()}
        paths += self._for_gauges(groups)
        weather = read_weather(paths, stations, None, Reading(settings))
        self._weather = {"files": [*map(self._named, paths)], **keys}
        self._weather |= {"stations": self._named(stations)} if stations else {}
        self._describe(weather)

    def _from_map(self, records: list[Record]) -> Path | None:
        """A stations table, for a lone station whose files do not say where it is."""
        table = Stations(None, Notes())
        groups = group_by_station(told_apart(records, table, Notes()), table)
        if not (lost := [name for name, own in groups.items() if not any("lat" in each.place for each in own)]):
            return None
        if len(groups) > 1:
            raise InputError(self.say.app("errors.stations", names=listing(lost)))
        if len(at := self.form.values(["lat", "lon"])) < 2:
            return None
        with (path := self.folder / "stations.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("station", "lat", "lon"), (lost[0], at["lat"], at["lon"])])
        self.notes["weather"].append(self.say.app("read.from_map", name=lost[0]))
        return path

    def _for_gauges(self, groups: dict[str, list[Record]]) -> list[Path]:
        """A file of generated weather without its rain, for the stations that have nothing but rain."""
        gauges = {
            name: self._sites[name]
            for name, own in groups.items()
            if all(each.series.keys() == {"rain"} for each in own)
        }
        if not gauges:
            return []
        days = pd.DatetimeIndex(np.concatenate([each.dates for name in gauges for each in groups[name]]))
        rest = weather_at(gauges, (days.min().year, days.max().year), normals=TEMPLATES["normals"])
        write_weather(
            rest.drop_vars("rain").sel(time=slice(days.min(), days.max())), path := self.folder / "generated.csv"
        )
        return [path]

    def _describe(self, weather: xr.Dataset) -> None:
        say, time = self.say, weather.indexes["time"]
        self.record = time[weather["rain"].notnull().any("station").values]
        self.place = listing(weather["station"].values, 3)
        if weather.attrs["weather_generated"]:
            self.generated = "part" if generated_variables(weather.attrs) else "all"
        days = weather["rain"].notnull().groupby("time.year").sum()
        totals = weather["rain"].groupby("time.year").sum().where(days >= 365)
        summaries = []
        for name in weather["station"].values:
            whole = totals.sel(station=name).dropna("year")
            known = time[weather["rain"].sel(station=name).notnull().values]
            rain = (
                say.app("read.rain", mm=say.number(whole.mean()), years=say.count(whole.size, "year"))
                if whole.size
                else ""
            )
            summaries.append(say.app("read.weather", name=name, first=known[0].date(), last=known[-1].date()) + rain)
        self.notes["weather"][:0] = summaries
        self._note("weather", weather.attrs["weather_notes"].splitlines())

    def _read_profile(self, path: Path) -> None:
        soil = load_soil(str(path))
        depths = ", ".join(self.say.exact(horizon.bottom) for horizon in soil.horizons)
        self.notes["profile"].append(self.say.app("read.profile", depths=depths))
        self._note("profile", list(soil.notes))

    def _read_yields(self, path: Path) -> None:
        rows = read_farms(path, notes := Notes())
        self._farms = rows["area"].unique().tolist()
        figures = {"areas": listing(self._farms, 4), "mean": self.say.number(rows["yield"].mean())}
        self.notes["yields"].append(self.say.app("read.yields", **figures))
        self._note("yields", notes.lines())


def _filled(template: Any, values: dict[str, Any]) -> Any:
    """With each "$name" replaced, and without the keys that are then empty."""
    if isinstance(template, dict):
        return {key: filled for key, each in template.items() if (filled := _filled(each, values)) is not None}
    if isinstance(template, list):
        return [_filled(each, values) for each in template]
    return values[template[1:]] if isinstance(template, str) and template.startswith("$") else template
