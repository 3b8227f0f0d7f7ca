"""The one way into the NetCDF library, for reading and for writing."""

import ctypes
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr
from xarray.backends.common import ArrayWriter
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from grids.common.deflated import unpacked_here
from grids.common.errors import InputError

# The NetCDF library crashes if two threads enter it, and the garbage collector may close a file on any thread.
NETCDF_LOCK = NETCDF4_PYTHON_LOCK
# On Windows the library takes a path in the system's code page, though Python would hand it UTF-8.
_PATH_ENCODING = "mbcs" if sys.platform == "win32" else sys.getfilesystemencoding()
_HANDLES: dict[object, list["_Handle"]] = {}  # those that are open, by file


class _Handle:
    """The library's handle, but one that can tell xarray its path. A subclass would fail as Python exits.

    All readers of a file share one. HDF5 crashes on strings of variable length once the first of several is closed.
    """

    def __init__(self, path: str, mode: str) -> None:
        self._path, self._key = path, _identity(path) if mode == "r" else object()
        opener, others = _open_without_cache if mode == "r" else open_netcdf, _HANDLES.get(self._key, [])
        self._file: netCDF4.Dataset = others[0]._file if others else opener(path, mode)
        _HANDLES[self._key] = [*others, self]

    def filepath(self) -> str:
        return self._path

    def close(self) -> None:
        if others := [each for each in _HANDLES.pop(self._key, []) if each is not self]:
            _HANDLES[self._key] = others
        else:
            self._file.close()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


def _identity(path: str) -> tuple[Any, ...]:
    about = os.stat(path)
    return about.st_dev, about.st_ino or path, about.st_size, about.st_mtime_ns


def open_netcdf(path: str | Path, mode: Any = "r") -> netCDF4.Dataset:
    """The library's own handle. The caller holds `NETCDF_LOCK`."""
    if mode == "w":
        Path(path).write_bytes(b"")  # so that it has a short name, and so that a failure names its true cause
    try:
        return netCDF4.Dataset(_spelt_for_library(os.fspath(path)), mode, encoding=_PATH_ENCODING)
    except UnicodeDecodeError:  # the library's own error, which failed on quoting the path
        raise OSError(f"The NetCDF library could not open {path}") from None


def _spelt_for_library(path: str) -> str:
    """Letters that Windows' code page lacks, such as ɔ and ŋ, are avoided by the file's short name."""
    if _can_be_encoded(path):
        return path
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short)) and _can_be_encoded(short.value):
            return short.value
    letters = " ".join(dict.fromkeys(letter for letter in path if not _can_be_encoded(letter)))
    raise InputError(f"{path}: the NetCDF library cannot take {letters} in a path here. Rename the folder or the file.")


def _can_be_encoded(text: str) -> bool:
    return text.encode(_PATH_ENCODING, "ignore").decode(_PATH_ENCODING) == text


def _open_without_cache(path: str, mode: str) -> netCDF4.Dataset:
    """Each chunk is read once, but the library would keep up to 64 MB of them for every variable of every file."""
    file = open_netcdf(path, mode)
    for variable in file.variables.values() if file.data_model.startswith("NETCDF4") else ():
        variable.set_var_chunk_cache(0)
    return file


class _Reader(xr.backends.NetCDF4DataStore):
    def open_store_variable(self, name: str, var: Any) -> xr.Variable:
        variable = super().open_store_variable(name, var)
        return unpacked_here(Path(variable.encoding["source"]), name, variable)


def _store(path: Path, mode: str) -> xr.backends.NetCDF4DataStore:
    manager = xr.backends.CachingFileManager(_Handle, str(path.resolve()), mode=mode, lock=NETCDF_LOCK)
    if mode == "r":
        return _Reader(manager, mode=mode)  # type: ignore[no-untyped-call]
    return xr.backends.NetCDF4DataStore(manager, mode=mode)


def read_netcdf(path: Path) -> xr.Dataset:
    """The file, with its numbers not yet read. Text is read now, and is the same however it was stored."""
    file = xr.open_dataset(_store(path, "r"), cache=False, decode_timedelta=False)
    texts = {
        name: xr.Variable(variable.dims, variable.values.astype(str), variable.attrs)
        for name, variable in file.variables.items()
        if "_Encoding" in variable.encoding
    }
    decoded = file.assign(texts)
    decoded.set_close(file.close)
    return decoded


def write_netcdf(dataset: xr.Dataset, path: Path, encoding: Mapping[Any, Mapping[str, Any]] | None = None) -> None:
    """Text is stored as arrays of characters, since strings of variable length can crash whoever reopens the file."""
    dataset, own = dataset.drop_encoding(), {name: dict(each) for name, each in (encoding or {}).items()}
    for name, variable in dataset.variables.items():
        if variable.dtype.kind in "UOT":
            own.setdefault(name, {})["dtype"] = "S1"
        elif name in dataset.dims:  # CF, section 2.5.1: an axis has no missing values
            own.setdefault(name, {})["_FillValue"] = None
    store, writer = _store(path, "w"), ArrayWriter()
    try:
        dataset.dump_to_store(store, writer=writer, encoding=own)
        writer.sync(chunkmanager_store_kwargs={"scheduler": "threads"})  # no other process may write to the file
    finally:
        store.close()
