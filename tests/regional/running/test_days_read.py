"""A run leaves unread the days before its seasons, and gives the results of one that reads them all."""

import dask
import numpy as np
import pytest
import xarray as xr
from dask.sizeof import sizeof
from helpers import assert_same_bits

import regional
from grids.weather.gridded.blocks import Stored, from_day
from regional.engine import job
from regional.engine.graph import lazy_cube
from regional.running import run, scheduling
from regional.running.progress import Progress
from regional.scenario.study import load_study


def write_years(grid, folder, days_together=1):
    """As a provider would, so that short gaps are interpolated."""
    folder.mkdir(exist_ok=True)
    for year, days in grid.drop_attrs(deep=False).groupby("time.year"):
        chunks = {"zlib": True, "chunksizes": (days_together, *days["rain"].shape[1:])}
        days.to_netcdf(folder / f"{year}.nc", encoding=dict.fromkeys(days.data_vars, chunks))
    return str(folder / "*.nc")


@pytest.fixture
def passes(tmp_path, monkeypatch):
    """Runs a study, checks it against `simulate`, and gives the results and each pass's number of tiles."""
    monkeypatch.setattr(job, "TILE_SITE_YEARS", 60)
    counts, compute = [], run._compute

    def counted(cube, parts, tiles, *rest):
        counts.append(len(tiles))
        return compute(cube, parts, tiles, *rest)

    def start(grid, scenario):
        write_years(grid, tmp_path / "weather")
        (tmp_path / "study.toml").write_text(f'[weather]\nfiles = "weather/*.nc"\n[[scenarios]]\n{scenario}')
        study = load_study(str(tmp_path / "study.toml"))
        with scheduling.workers(1, None) as workers:
            run.run_study(study, tmp_path, workers, Progress(), table=False, report=False)
        results = xr.load_dataset(tmp_path / "results.nc")
        assert_same_bits(regional.simulate(study.weather, study.scenarios, gaps=study.gaps).compute(), results)
        return results, counts

    monkeypatch.setattr(run, "_compute", counted)
    return start


@pytest.mark.parametrize(("days_together", "unread"), [(1, 90), (40, 80), (183, 0)])
def test_only_whole_chunks_of_the_file_are_left_unread(grid, tmp_path, days_together, unread):
    tmax = regional.open_weather(write_years(grid, tmp_path, days_together))["tmax"]
    whole, part = dask.compute(tmax.data, from_day(tmax.data, 100))
    is_read = tmax["time"].dt.dayofyear.values > unread
    np.testing.assert_array_equal(whole, grid["tmax"])
    np.testing.assert_array_equal(part[is_read], whole[is_read])
    assert np.isnan(part[~is_read]).all()


@pytest.mark.parametrize("day", range(30, 80, 7))
def test_unread_days_are_never_filled_as_a_gap(grid, tmp_path, day):
    tmax = regional.open_weather(write_years(grid, tmp_path), longest_gap=31)["tmax"].data
    part = from_day(tmax, day).compute()
    np.testing.assert_array_equal(part[np.isfinite(part)], grid["tmax"].values[np.isfinite(part)])


def test_an_optional_variable_is_read_whole(grid, tmp_path):
    """Lacking it, a crop that outlasts its year would go on with an estimate."""
    measured = grid.assign(reference_et=xr.full_like(grid["wind"], 9.0).drop_attrs(deep=False))
    weather = grid.assign(reference_et=regional.open_weather(write_years(measured, tmp_path))["reference_et"].variable)
    cold = 9 * (weather["time"] < np.datetime64("1984-04-01"))  # so that only the first crop does
    weather = weather.assign({name: weather[name] - cold.astype("f4") for name in ("tmin", "tmax")})
    scenarios = regional.scenarios(model="stics98", crop="maize", level="water-limited", sowing=225)
    planned = job.make_job(weather.isel(lat=[2], lon=[3]), scenarios, (1983, 1985))
    part, whole = (lazy_cube(planned, day).compute() for day in (100, 0))
    assert whole[planned.columns.index("end_day")].max() > 366
    np.testing.assert_array_equal(part, whole)


@pytest.mark.parametrize("model", ["cpbkf3", "savanna"])
def test_a_rainy_season_is_read_once(grid, passes, model):
    results, counts = passes(grid, f'model = "{model}"\nlevel = "water-limited"')
    assert counts == [6]
    assert (results["grain_yield"].notnull() == grid["mask"]).all()


def test_a_gap_over_the_first_day_is_still_interpolated_and_the_sea_is_not_read_again(grid, passes):
    holed = grid.copy(deep=True).assign_coords(zone=3)
    holed["tmax"][95:100, 2] = np.nan
    holed["radiation"][:, 3] = np.nan
    results, counts = passes(holed, 'level = "water-limited"')
    assert counts == [6]
    assert (results["grain_yield"][2].notnull() == grid["mask"][2]).all()
    assert results["grain_yield"][3].isnull().all()


def test_a_crop_that_outlasts_its_year_has_its_tile_read_again(grid, passes):
    results, counts = passes(grid, 'level = "potential"\nemergence = 225\nwarming = -9')
    assert counts == [6, 6]
    assert results["end_day"].sel(year=1983).max() > 366
    assert (results["grain_yield"].sel(year=[1983, 1984]).notnull() == grid["mask"]).all()


@pytest.mark.parametrize("scenario", ['level = "potential"\nemergence = 330', "continuous = true"])
def test_a_run_that_will_cross_the_new_year_reads_every_day_at_once(grid, passes, scenario):
    assert len(passes(grid, scenario)[1]) == 1


def test_a_worker_weighs_a_file_that_it_holds_without_reading_it(grid, tmp_path):
    graph = regional.open_weather(write_years(grid, tmp_path))["tmax"].data.dask
    held = [each.value for each in dict(graph).values() if isinstance(getattr(each, "value", None), Stored)]
    assert len(held) == 3
    assert max(map(sizeof, held)) < 1000
