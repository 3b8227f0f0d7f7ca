"""Too little disk or memory is said plainly, and early."""

import signal

import netCDF4
import numpy as np
import pytest

import regional
from grids.common import memory
from grids.common.errors import InputWarning
from grids.common.files import read_toml
from grids.weather.writing import write_weather


@pytest.mark.parametrize("name", ["weather.nc", "weather.csv"])
@pytest.mark.parametrize("room", [0, 20_000])
def test_a_full_disk_is_named_and_the_earlier_file_kept(weather, tmp_path, name, room):
    resource = pytest.importorskip("resource")
    (tmp_path / name).write_text("earlier")
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(OSError, match=rf"{name} could not be written \(File too large\). Make room"):
            write_weather(weather, tmp_path / name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr(memory, "memory_allowed", lambda: 2e9)


@pytest.mark.usefixtures("little_memory")
def test_more_scenarios_or_samples_than_memory_holds(weather):
    with pytest.raises(regional.InputError, match=r"1,000,000 scenarios, but the 2\.0 GB .* at most 200,000"):
        regional.scenarios(fertiliser=list(range(1000)), warming=list(np.arange(1000) / 1000))
    with pytest.raises(regional.InputError, match=r"samples is 1,073,741,824, but .* at most 49,058"):
        regional.sensitivity(weather, regional.scenarios(), ["KDIF", "AMAXTT"], method="sobol", samples=2**30)


@pytest.mark.usefixtures("little_memory")
def test_a_worldwide_grid_needs_a_box(tmp_path):
    with netCDF4.Dataset(tmp_path / "world.nc", "w") as file:
        axes = {"time": np.arange(365), "lat": np.arange(-89.995, 90, 0.01), "lon": np.arange(-179.995, 180, 0.01)}
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "days since 2001-01-01"
        file.createVariable("rain", "f4", tuple(axes), chunksizes=(365, 50, 50))
    with pytest.raises(regional.InputError, match=r"648,000,000 sites, but .* Cut it with a box"):
        regional.open_weather(tmp_path / "world.nc")


@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "a = {{ {} = 1 }}"])
@pytest.mark.parametrize("part", ["a", '"a,=#"', " 'a' "])
def test_a_key_of_endless_parts(tmp_path, form, part):
    (tmp_path / "study.toml").write_text(form.format(".".join([part] * 100_000)))
    with pytest.raises(regional.InputError, match="more than 32 parts"):
        read_toml(tmp_path / "study.toml")


def test_dots_in_text_are_no_key(tmp_path):
    dots = "." * 80
    (tmp_path / "study.toml").write_text(f'# {dots}\na = "{dots}"\nb = """\n{dots}"""\nc = [{"1.5, " * 80}]')
    assert read_toml(tmp_path / "study.toml") == {"a": dots, "b": dots, "c": [1.5] * 80}


def test_samples_that_a_method_ignores_are_pointed_out(weather):
    with pytest.warns(InputWarning, match="samples has no effect with ten-percent"):
        regional.sensitivity(weather, regional.scenarios(), ["KDIF"], samples=2**30)
