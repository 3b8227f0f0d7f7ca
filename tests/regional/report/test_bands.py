"""Large results pass through memory a band at a time."""

import weakref

import dask.array as da
import numpy as np

from regional.report.bands import computed_by_band


def test_each_band_is_read_once_and_dropped_before_the_next():
    values, read, held = np.random.default_rng(0).random((40, 6)), [], []

    def band(block_id):
        held.append(sum(each() is not None for each in read))
        read.append(weakref.ref(found := values[4 * block_id[0] : 4 * block_id[0] + 4].copy()))
        return found

    source = da.map_blocks(band, chunks=((4,) * 10, (6,)), meta=np.empty((0, 0)))
    answers = [source.max(axis=1), source.sum(axis=0), (source > 0.5).sum(), source.std(axis=1) / source.mean()]
    found = computed_by_band(answers, [source])
    expected = [values.max(axis=1), values.sum(axis=0), (values > 0.5).sum(), values.std(axis=1) / values.mean()]
    for ours, theirs in zip(found, expected, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-12, strict=True)
    assert held == [0] * 10
