"""What every reader of weather shares: the user's settings, the notes, and the way to our units."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from grids.common.errors import InputError, suggestion
from grids.common.notes import Notes
from grids.common.units import SAME, find_conversion
from grids.tables.headings import Heading, words
from grids.weather import fao56
from grids.weather.checks import out_of_range
from grids.weather.form import PARTLY_GENERATED
from grids.weather.names import USUAL_UNITS, wind_height
from grids.weather.settings import EVERY_COLUMN, Settings
from grids.weather.variables import READABLE, WINDS, conversion

# Each is taken for a code only where it is not a possible value.
_CODES = (-9, -9.9, -99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -32768, 99, 99.9, 99.99)
_CODES_EVEN_IN_RAIN = (999, 999.9, 999.99, 9999, 9999.9, 99999, 32767)


class Record(NamedTuple):
    """One station's days in one file, in our names and units."""

    source: str
    names: tuple[str, ...]  # what the station may be called, likeliest first
    dates: NDArray[np.datetime64]
    series: dict[str, NDArray[Any]]
    place: dict[str, Any]  # any of lat, lon, elevation, zone and soil
    lines: NDArray[np.int64] | None = None


@dataclass
class Reading:
    """One call of `open_weather`."""

    settings: Settings
    notes: Notes = field(default_factory=Notes)
    generated: set[str] = field(default_factory=set)  # the sources that say that they are
    _variables: dict[str, set[str]] = field(default_factory=dict)  # by source
    _seen: set[str] = field(default_factory=set)

    def chosen_name(self, heading: Heading) -> Heading:
        """The heading as the setting `columns` would have it."""
        labels = (words(heading.text), words(heading.text.partition("(")[0]))
        for name, chosen in self.settings.columns.items():
            if words(chosen) and words(chosen) in labels:
                return heading._replace(name=name)
        return heading._replace(name="") if self.settings.columns.get(heading.name) == "" else heading

    def settle(self, headings: list[Heading]) -> list[Heading]:
        """Where `columns` names one of a file's columns, its rivals are not used."""
        self._seen.update(heading.text for heading in headings)
        headings = [self.chosen_name(heading) for heading in headings]
        chosen = [each for each in headings if self.chosen_name(Heading(each.text)).name]
        taken = {heading.name for heading in chosen}
        headings = [each._replace(name="") if each.name in taken and each not in chosen else each for each in headings]
        # No model needs this one, so a second column of it, or one in a strange unit, is merely not used.
        units, is_stated = READABLE["reference_et"].units, "reference_et" in self.settings.units
        rivals = [at for at, each in enumerate(headings) if each.name == "reference_et"]
        usable = [at for at in rivals if is_stated or find_conversion(headings[at].unit or "mm", units)]
        return [
            each._replace(name="") if at in rivals and at not in usable[:1] else each
            for at, each in enumerate(headings)
        ]

    def note_generated(self) -> None:
        """Name the generated variables, if they were joined with others."""
        if self.generated and self._variables.keys() - self.generated:
            names = {name for source in self.generated for name in self._variables.get(source, ())}
            self.notes.add("Filled", f"{', '.join(name for name in READABLE if name in names)} {PARTLY_GENERATED}")

    def check_columns_were_found(self) -> None:
        found = {self.chosen_name(Heading(text)).name for text in self._seen}
        for name, chosen in self.settings.columns.items():
            if chosen not in ("", EVERY_COLUMN) and name not in found:
                raise InputError(f"columns: no file has a column {chosen!r}. {suggestion(chosen, sorted(self._seen))}")

    def convert(self, heading: Heading, values: Any, source: str, height: float | None = None) -> Any:
        """A NumPy or dask array in our unit, with NaN for the codes of missing values."""
        name, settings = heading.name, self.settings
        self._variables.setdefault(source, set()).add(name)
        unit = settings.units.get(name) or heading.unit or USUAL_UNITS.get(heading.text.lower(), READABLE[name].unit)
        scale, offset = conversion(name, unit, source)
        if (scale, offset) != SAME:
            self.notes.add("Converted", f"{name} from {unit} to {READABLE[name].unit}", source)
        listed = [float(code) for code in settings.missing if re.fullmatch(r"-?\d+\.?\d*", str(code))]
        arguments = (name, scale, offset, listed)
        if isinstance(values, np.ndarray):
            converted = _convert(values.copy(), *arguments)  # a station's arrays are later mended in place
            if len(codes := np.unique(values[np.isnan(converted) & ~np.isnan(values)])):
                self.notes.add("Read", f"{', '.join(f'{code:g}' for code in codes[:5])} in {name} as missing", source)
        else:
            converted = values.map_blocks(_convert, *arguments, meta=np.empty((0,) * values.ndim, np.float32))
        height = settings.wind_height or height or wind_height(heading.text)
        if name in WINDS and height not in (None, 2):
            self.notes.add("Converted", f"wind from {height:g} m to 2 m (FAO-56, eq. 47)", source)
            return fao56.wind_at_two_metres(converted, height)
        return converted


def _convert(values: NDArray[Any], name: str, scale: float, offset: float, listed: list[float]) -> NDArray[np.float32]:
    converted = (values if (scale, offset) == SAME else values.astype(float) * scale + offset).astype("f4", copy=False)
    ends = _extremes(values)
    if listed or _is_odd(name, ends, ends if converted is values else _extremes(converted)).any():
        converted, odd = converted.copy(), _is_odd(name, values, converted)
        suspects, mended = values[odd].astype(np.float32), converted[odd]
        if name in ("rain", "radiation"):  # packed numbers round zero to a little less
            mended[(mended < 0) & (mended > -0.01)] = 0
        mended[np.isin(suspects, np.array(_CODES + _CODES_EVEN_IN_RAIN, np.float32)) | (abs(suspects) >= 1e20)] = np.nan
        converted[odd] = mended
        converted[np.isin(values.astype(np.float32), np.array(listed, np.float32))] = np.nan
    return converted


def _extremes(values: NDArray[Any]) -> NDArray[Any]:
    return np.array([each.reduce(values, axis=None) for each in (np.fmin, np.fmax) if values.size])


def _is_odd(name: str, values: NDArray[Any], converted: NDArray[np.float32]) -> NDArray[np.bool_]:
    odd: NDArray[np.bool_] = out_of_range(name, converted)
    return odd | (values >= min(_CODES_EVEN_IN_RAIN)) if name == "rain" else odd
