"""Study files: the weather, the years and the scenarios of a run, in TOML."""

import glob
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

import xarray as xr
from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from grids.common.errors import InputError
from grids.common.files import beside, checksums, find_files, stamp
from grids.common.validation import Checked, Number, Whole, as_list, parse
from grids.futures.archive import Future, read_futures
from grids.places.area import load_area
from grids.places.maps import map_files, with_maps
from grids.weather.opening import masked_outside, read_weather
from grids.weather.reading import Reading
from grids.weather.settings import Settings
from regional.report.options import Options
from regional.scenario import Scenario, cross
from regional.scenario.study_file import FORMAT_VERSION, read_study

_FOR_POWER = {"power", "stations", "box", "boundary", "maps", "relax", "longest_gap"}


class _Generated(Checked):
    resolution: Number | None = None
    seed: Whole = 0
    normals: str = "1960-1990"
    at: Annotated[dict[str, tuple[Number, Number]], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _grid_or_places(self) -> Self:
        if self.at and self.resolution is not None:
            raise ValueError("at and resolution are both given. Remove one.")
        return self


class _Weather(Settings):
    files: Annotated[list[str], BeforeValidator(as_list)] = Field([])
    stations: str | None = None
    maps: Annotated[list[str], BeforeValidator(as_list)] = Field([])
    generated: _Generated | None = None
    power: StrictBool = False

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if [bool(self.files), self.generated is not None, self.power].count(True) != 1:
            raise ValueError('give either files = ["meteo/*.csv"] or generated = {}, or else power = true.')
        if self.power and bool(self.stations) == bool(self.box or self.boundary):
            raise ValueError("say where power is fetched: give either stations, or box or boundary.")
        for key in self.model_fields_set - _FOR_POWER if self.power else ():
            raise ValueError(f"{key} does not apply to NASA POWER's weather. Remove it.")
        for key in (
            self.model_fields_set - {"generated", "maps", "box", "boundary"} if self.generated is not None else ()
        ):
            raise ValueError(f"{key} does not apply to generated weather. Remove it.")
        return self


def _as_periods(given: Any) -> Any:
    return [given] if isinstance(given, list) and given and not isinstance(given[0], list) else given


def _in_order(years: tuple[int, int]) -> tuple[int, int]:
    if years[0] > years[1]:
        raise ValueError("give the first year, then the last.")
    return years


_Period = Annotated[tuple[Whole, Whole], AfterValidator(_in_order)]


class _Futures(Checked):
    files: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)]
    years: Annotated[list[_Period], BeforeValidator(_as_periods), Field(min_length=1)]
    past: _Period | None = None


class _StudyFile(Checked):
    format_version: Whole = FORMAT_VERSION
    years: tuple[Whole, Whole] | None = None
    yield_gaps: StrictBool | None = None
    band: StrictBool = False
    weather: _Weather
    futures: _Futures | None = None
    report: Options = Options()
    scenarios: Annotated[
        list[dict[str, Any]],
        BeforeValidator(as_list),
        Field(min_length=1),
    ] = Field([{}])


@dataclass(frozen=True)
class Study:
    """A study, with its weather opened."""

    name: str
    weather: xr.Dataset
    scenarios: list[Scenario]
    years: tuple[int, int] | None
    gaps: bool
    band: bool
    report: Options
    content: str  # the file's, as JSON
    stamps: dict[Path, object]  # of the weather files, when they were opened
    futures: Sequence[Future] = ()  # a run repeats the scenarios in each
    checksums: Sequence[int] = ()  # of the weather files too

    def position_of(self, number: int) -> int:
        """The place among the scenarios of the one that `--scenario` counts from 1."""
        if number > len(self.scenarios):
            raise InputError(f"--scenario is {number}, but the study has {len(self.scenarios)}. Count from 1.")
        return number - 1

    def check_unchanged(self) -> None:
        """Refuse to finish a run whose weather was rewritten under it."""
        paths = list(self.stamps)
        changed = [path for path in paths if not path.exists() or stamp(path) != self.stamps[path]] or [
            path for path, now, earlier in zip(paths, checksums(paths), self.checksums, strict=True) if now != earlier
        ]
        if changed:
            raise InputError(f"{changed[0]} changed during the run, so no results were written. Run it again.")


def load_study(name: str, language: str | None = None) -> Study:
    """A built-in study, or a file. Paths in it are taken from its own folder."""
    path, content = read_study(name)
    file = parse(_StudyFile, content, name)
    report = parse(Options, dict(file.report) | {"language": language or file.report.language}, "--language")
    scenarios = [
        scenario
        for number, keys in enumerate(file.scenarios, start=1)
        for scenario in cross(_with_paths(keys, path), f"{name}, scenarios {number}")
    ]
    weather, paths = _open(file, path)
    stamps: dict[Path, object] = {each: stamp(each) for each in paths}
    levels = {scenario.level for scenario in scenarios}
    gaps = "potential" in levels and len(levels) > 1 if file.yield_gaps is None else file.yield_gaps
    gaps = gaps or bool(report.actual)
    return Study(
        name,
        weather,
        scenarios,
        file.years,
        gaps,
        file.band,
        report.beside(path.resolve()),
        json.dumps(content, ensure_ascii=False, default=str),
        stamps,
        _futures(file.futures, file.years, weather, path) if file.futures else (),
        checksums(paths),
    )


def _futures(given: _Futures, years: tuple[int, int] | None, weather: xr.Dataset, study: Path) -> list[Future]:
    """The climate models' past is by default the study's own years."""
    past = given.past or years or tuple(weather.indexes["time"].year[[0, -1]])
    before, *periods = (range(first, last + 1) for first, last in (past, *dict.fromkeys(given.years)))
    return read_futures(find_files(_paths(given.files, study), "climate model"), before, periods, weather)


def _with_paths(keys: dict[str, Any], study: Path) -> dict[str, Any]:
    def placed(value: Any) -> Any:
        return (
            [placed(each) for each in value]
            if isinstance(value, list)
            else beside(study, value)
            if isinstance(value, str)
            else value
        )

    return {key: placed(value) if key in ("crop", "soil") else value for key, value in keys.items()}


def _paths(names: list[str], study: Path) -> list[Path]:
    """Patterns are taken from the study's folder, whose own name is never a pattern."""
    return [
        study.parent / name if (study.parent / name).exists() else Path(glob.escape(str(study.parent))) / name
        for name in (Path(name.replace("\\", "/")).expanduser() for name in names)
    ]


def _open(file: _StudyFile, study: Path) -> tuple[xr.Dataset, list[Path]]:
    source = file.weather
    maps = map_files(_paths(source.maps, study)) if source.maps else None
    reading = Reading(source.model_copy(update={"boundary": source.boundary and beside(study, source.boundary)}))
    if (generated := source.generated) is not None:
        from grids.generator.presets import generate_weather, weather_at

        if generated.at:
            weather = weather_at(generated.at, file.years, generated.seed, normals=generated.normals)
        else:
            weather = generate_weather(generated.resolution, file.years, generated.seed, normals=generated.normals)
        weather = masked_outside(weather, load_area(source.box, reading.settings.boundary))
        weather = with_maps(weather, maps, reading.notes) if maps else weather
        return weather.assign_attrs(weather_notes="\n".join(reading.notes.lines())), []
    stations = study.parent / Path(source.stations.replace("\\", "/")).expanduser() if source.stations else None
    if source.power:
        from grids.weather.kept_power import kept_file
        from grids.weather.power import SOURCE
        from kernels.simd.compiler import cache_root

        if file.years is None:
            raise InputError(f"{study}: power needs the years to fetch. Add years = [1991, 2020] at the top.")
        paths = [kept_file(study.parent, cache_root() / "nasa-power", stations, file.years, reading.settings)]
        weather = read_weather(paths, stations, maps, reading)
        return weather.assign_attrs(weather_source=f"{SOURCE}, as kept in {paths[0].name}"), paths
    paths = find_files(_paths(source.files, study), "weather", filter(None, (study, stations, *(maps or ()))))
    return read_weather(paths, stations, maps, reading), paths
