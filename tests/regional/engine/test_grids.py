"""Grids, maps and dask."""

import itertools
import pickle

import dask
import dask.array
import numpy as np
import pytest
import xarray as xr
from helpers import assert_same_bits

import regional
from grids.weather.writing import write_weather
from regional.engine import job

SCENARIOS = [
    *regional.scenarios(level="potential", emergence=330),  # which reaches into the next year's chunk
    *regional.scenarios(level=["water-limited", "nitrogen-limited"]),
]
YEARS = (1983, 1984)


@pytest.fixture(scope="module")
def expected(grid):
    return regional.simulate(grid, SCENARIOS, YEARS)


@pytest.fixture
def small_tiles(monkeypatch):
    monkeypatch.setattr(job, "TILE_SITE_YEARS", 20)


def test_a_cell_is_a_station(grid, expected):
    cell = {"lat": 12.5, "lon": -1.5}
    station = grid.sel(cell).assign_coords(station="here")
    assert_same_bits(expected.sel(cell), regional.simulate(station, SCENARIOS, YEARS).squeeze("station"))


def test_masked_cells_have_no_results(grid, expected):
    assert ((expected["status"] == 6) == ~grid["mask"]).all()
    assert (expected["grain_yield"].notnull() == grid["mask"]).all()


@pytest.mark.usefixtures("small_tiles")
@pytest.mark.parametrize("chunks", [{"time": 365}, {"lat": 2, "lon": 3}, {"time": 100, "lon": 5}, {"time": -1}])
@pytest.mark.parametrize("workers", [1, 3])
def test_the_same_bits_from_any_chunks_and_workers(grid, expected, chunks, workers):
    lazy = regional.simulate(grid.chunk(chunks), SCENARIOS, YEARS)
    assert dask.is_dask_collection(lazy["grain_yield"].data)
    found = lazy.compute(num_workers=workers)
    assert_same_bits(expected, found)
    np.testing.assert_array_equal(found["zone"], expected["zone"])


@pytest.mark.usefixtures("small_tiles")
def test_a_continuous_run_is_not_cut_at_the_edge_of_a_chunk(grid):
    scenarios = regional.scenarios(level="nitrogen-limited", continuous=True)
    assert_same_bits(regional.simulate(grid, scenarios), regional.simulate(grid.chunk(time=365), scenarios).compute())


@pytest.mark.usefixtures("small_tiles")
@pytest.mark.parametrize("chunks", [{"time": (365, 366, 365)}, {"lat": 1, "lon": 3}], ids=["yearly", "time-long"])
def test_weather_is_read_once_and_only_when_needed(grid, chunks):
    reads = []

    def note(block, block_id):
        reads.append(block_id)
        return block

    lazy = grid.assign_coords(zone=3).chunk(chunks)
    lazy["rain"].data = lazy["rain"].data.map_blocks(note, meta=np.empty((0, 0, 0), np.float32))
    results = regional.simulate(lazy, SCENARIOS[1:])
    assert not reads
    results.compute()
    assert len(reads) == len(set(reads)) > 0
    if "lat" in chunks:
        assert len(reads) < lazy["rain"].data.npartitions  # some chunks are wholly masked


def test_the_graph_holds_no_weather(grid, tmp_path):
    write_weather(grid, tmp_path / "grid.nc")
    results = regional.simulate(regional.open_weather(tmp_path / "grid.nc"), SCENARIOS, YEARS)
    assert len(pickle.dumps(dict(results["grain_yield"].data.dask))) < grid.nbytes / 10


def test_a_file_a_year_in_any_order_of_latitude(grid, expected, tmp_path):
    for (year, part), step in zip(grid.groupby("time.year"), itertools.cycle([1, -1])):
        part.isel(lat=slice(None, None, step)).to_netcdf(tmp_path / f"{year}.nc")
    assert_same_bits(expected, regional.simulate(regional.open_weather(tmp_path / "*.nc"), SCENARIOS, YEARS))


def test_maps_are_laid_by_their_coordinates(grid, tmp_path):
    write_weather(grid, tmp_path / "grid.nc")
    lat, lon = np.arange(17, 7, -0.5), np.arange(0, 360, 0.5)  # finer, wider, upside down, and east of Greenwich
    north = xr.DataArray(lat > 13, {"lat": lat}).expand_dims(lon=lon)
    maps = xr.Dataset({"soil": xr.where(north, "dune-sand", "saria"), "zone": xr.where(north, 2, 5)})
    results = regional.simulate(regional.open_weather(tmp_path / "grid.nc", maps=maps), SCENARIOS[1:2])
    for latitude, soil, zone in ((13.5, "dune-sand", 2), (11.5, "saria", 5)):
        cell = {"lat": latitude, "lon": -1.5}
        alone = regional.simulate(grid.sel(cell).assign_coords(zone=zone), regional.scenarios(soil=soil))
        assert_same_bits(alone.squeeze(), results.sel(cell).squeeze())


def test_maps_that_do_not_cover_the_weather_are_refused(grid, tmp_path):
    write_weather(grid, tmp_path / "grid.nc")
    with pytest.raises(regional.InputError, match=r"do not reach lat 9\.5"):
        regional.open_weather(tmp_path / "grid.nc", maps=grid["elevation"].reset_coords(drop=True)[2:].to_dataset())


@pytest.mark.parametrize(
    ("room", "chunks", "tiles"),
    [(9, (4, 3), (2, 3)), (12, (4, 3), (4, 3)), (24, (4, 3), (4, 6)), (2, (4, 4), (1, 2))],
)
def test_a_tile_is_a_part_of_one_chunk_or_some_whole_ones(grid, monkeypatch, room, chunks, tiles):
    monkeypatch.setattr(job, "TILE_SITE_YEARS", room)
    lazy = grid.isel(lat=slice(4)).chunk(time=366, lat=chunks[0], lon=chunks[1])
    assert tuple(each[0] for each in job.make_job(lazy, SCENARIOS).site_chunks) == tiles
