"""The NetCDF library's hazards: threads, strings and paths; and the CF conventions."""

import gc
import os
import re
import subprocess
import sys
import threading

import netCDF4
import numpy as np
import pytest
import xarray as xr
from helpers import ROOT, assert_same_weather, opened
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK, NetCDF4ArrayWrapper

import regional
from grids.common import netcdf
from grids.weather.writing import write_weather


def test_a_dropped_file_is_closed_only_while_no_other_is_being_read(tmp_path, monkeypatch):
    """The library crashes if two threads are in it at once."""
    for name in ("one.nc", "two.nc"):
        xr.Dataset({"rain": ("time", [1.0])}).to_netcdf(tmp_path / name)
    handles, real = [], netcdf._open_without_cache

    def remembered(path, mode):
        handles.append(real(path, mode))
        return handles[-1]

    monkeypatch.setattr(netcdf, "_open_without_cache", remembered)
    files = [netcdf.read_netcdf(tmp_path / name) for name in ("one.nc", "two.nc")]

    def drop():
        files.pop()
        gc.collect()

    threads, collector = set(threading.enumerate()), threading.Thread(target=drop)
    with NETCDF4_PYTHON_LOCK:  # as a reading thread holds it
        collector.start()
        collector.join()
        assert handles[1].isopen()
    for thread in set(threading.enumerate()) - threads:  # newer releases of xarray close it on one of their own
        thread.join()
    drop()
    assert not handles[0].isopen()


REOPENING = """
import gc, itertools, pathlib, sys
import xarray
from grids.common.netcdf import read_netcdf

read, path = eval(sys.argv[1]), pathlib.Path(sys.argv[2])
for dropped in itertools.permutations(range(3), 2):
    files = [read(path) for _ in range(3)]
    for at in dropped:
        files[at] = None
        gc.collect()
    files.append(read(path))
    assert all(each["crop"].values.tolist() == ["mil", "maïs"] for each in files if each)
    del files
"""


@pytest.mark.parametrize(
    ("write", "read"), [(xr.Dataset.to_netcdf, "read_netcdf"), (netcdf.write_netcdf, "xarray.open_dataset")]
)
def test_a_file_of_text_is_opened_again_after_other_handles_are_dropped(tmp_path, write, read):
    """Anyone may read ours, and we read anyone's, such as release 0.1.0's. A failure would be a crash."""
    write(xr.Dataset({"crop": ("station", ["mil", "maïs"])}, {"station": ["Pô", "Dori"]}), tmp_path / "text.nc")
    subprocess.run([sys.executable, "-X", "utf8", "-c", REOPENING, read, tmp_path / "text.nc"], check=True)


def test_text_is_stored_as_characters_and_read_as_it_was(tmp_path):
    names = ["Bobo-Dioulasso", "Pô ", "Kɔŋ", ""]
    data = xr.Dataset({"note": ("station", [""] * 4)}, {"station": names, "crop": "mil"})
    netcdf.write_netcdf(data, tmp_path / "new.nc")
    data.to_netcdf(tmp_path / "old.nc")
    with netCDF4.Dataset(tmp_path / "new.nc") as file:
        assert {each.dtype.str for each in file.variables.values()} == {"|S1"}
    for read in (xr.load_dataset, netcdf.read_netcdf):
        for name in ("new.nc", "old.nc"):
            xr.testing.assert_identical(read(tmp_path / name), data)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a file system that takes any bytes")
def test_a_path_reaches_the_library_in_the_code_page_of_windows(tmp_path, monkeypatch):
    """Here the bytes are the file's name, so a link shows which the library was given."""
    monkeypatch.setattr(netcdf, "_PATH_ENCODING", "cp1252")
    (tmp_path / "Données").mkdir()
    os.symlink(tmp_path / "Données", os.fsencode(tmp_path) + b"/Donn\xe9es")
    data = xr.Dataset({"rain": ("time", [1.0, 2.0])})
    netcdf.write_netcdf(data.chunk(), tmp_path / "Données/rain.nc")
    xr.testing.assert_identical(netcdf.read_netcdf(tmp_path / "Données/rain.nc"), data)
    with netcdf.open_netcdf(tmp_path / "Données/rain.nc") as file:
        assert file.filepath("latin-1").endswith("Données/rain.nc")
    with pytest.raises(regional.InputError, match="cannot take ɔ ŋ in a path"):
        netcdf.write_netcdf(data, tmp_path / "Kɔŋ.nc")


@pytest.mark.parametrize("sites", ["grid", "weather"])
def test_a_weather_file_describes_its_axes_as_cf_asks(tmp_path, request, sites):
    weather, path = request.getfixturevalue(sites), tmp_path / "météo.nc"
    write_weather(weather, path)
    with netcdf.open_netcdf(path) as file:
        axes = [file[name].__dict__ for name in ("time", "lat", "lon")]
    assert [each["standard_name"] for each in axes] == ["time", "latitude", "longitude"]
    assert [each["units"] for each in axes] == ["days since 1983-01-01 00:00:00", "degrees_north", "degrees_east"]
    assert not any("_FillValue" in each for each in axes)
    assert_same_weather(opened(path), weather)


def test_nothing_else_hands_a_path_to_the_library():
    sources = [path for package in ("grids", "regional") for path in (ROOT / package).rglob("*.py")]
    direct = re.compile(r"\.to_netcdf\(|netCDF4\.Dataset\(|xr\.(open|load)_data\w+\((?![^)]*\), engine=.zarr)")
    assert [path.name for path in sources if direct.search(path.read_text("utf-8"))] == ["netcdf.py"]


@pytest.fixture
def cube():
    values = np.random.default_rng(0).normal(25, 5, (40, 23, 31)).astype(np.float32)
    values[3, 4] = np.nan
    return xr.Dataset({"tmax": (("time", "lat", "lon"), values)})


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize(
    "stored", [{}, {"dtype": "f8"}, {"dtype": "i2", "scale_factor": 0.01, "add_offset": 20, "_FillValue": -999}]
)
def test_compressed_chunks_are_read_as_the_library_does_but_without_it(cube, tmp_path, monkeypatch, shuffle, stored):
    encoding = {"zlib": True, "shuffle": shuffle, "chunksizes": (16, 10, 7), **stored}
    cube.to_netcdf(tmp_path / "tmax.nc", encoding={"tmax": encoding}, unlimited_dims="time")
    expected, found = xr.load_dataset(tmp_path / "tmax.nc")["tmax"], netcdf.read_netcdf(tmp_path / "tmax.nc")["tmax"]
    monkeypatch.setattr(NetCDF4ArrayWrapper, "_getitem", lambda *_: 1 / 0)
    for key in (np.s_[:], np.s_[15:33, 9:, 30], np.s_[::-3, [20, 2], 6:8], np.s_[39, 22, 30], np.s_[:0]):
        np.testing.assert_array_equal(found[key].values, expected[key].values, strict=True)


@pytest.mark.parametrize("options", [{}, {"fletcher32": True}, {"endian": "big"}])
def test_unwritten_chunks_and_other_filters_are_left_to_the_library(cube, tmp_path, options):
    with netCDF4.Dataset(tmp_path / "tmax.nc", "w") as file:
        for name, size in cube.sizes.items():
            file.createDimension(name, size)
        kind = ">f4" if "endian" in options else "f4"
        settings = {"zlib": True, "chunksizes": (10, 23, 31), "fill_value": -999, **options}
        file.createVariable("tmax", kind, tuple(cube.sizes), **settings)[:20] = cube["tmax"].values[:20]
    found = netcdf.read_netcdf(tmp_path / "tmax.nc")["tmax"]
    np.testing.assert_array_equal(found[:20], cube["tmax"][:20])
    assert found[20:].isnull().all()


def test_a_damaged_chunk_is_an_error(cube, tmp_path):
    cube.to_netcdf(path := tmp_path / "tmax.nc", encoding={"tmax": {"zlib": True}})
    content = bytearray(path.read_bytes())
    content[-len(content) // 2] ^= 1
    path.write_bytes(content)
    with pytest.raises(RuntimeError, match="NetCDF"):
        netcdf.read_netcdf(path).load()
