"""Finished tiles on disk, from which an interrupted run resumes, and the lock on their folder."""

import contextlib
import logging
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import deflate
import locket
import numpy as np
from numpy.typing import NDArray

from grids.common.errors import InputError
from grids.common.files import replacing
from regional.engine.job import TileIndex

UNFINISHED = ".unfinished"
_LOCK = ".lock"
_log = logging.getLogger("regional.run")


@dataclass(frozen=True)
class Parts:
    """One run's tiles. The folder is named after all the run's inputs, so other runs' tiles are never used."""

    folder: Path

    @classmethod
    def of(cls, output: Path, fingerprint: str) -> "Parts":
        return cls(output.resolve() / UNFINISHED / fingerprint)

    def path(self, index: TileIndex) -> Path:
        return self.folder / f"{'-'.join(map(str, index))}.npy"

    def has(self, index: TileIndex) -> bool:
        """Whether the tile is there, and undamaged."""
        try:
            self.load(index)
        except OSError:
            return False
        return True

    def save(self, index: TileIndex, cube: NDArray[np.float32]) -> None:
        """Called by the worker that computed the tile. The array is followed by its checksum."""
        if not self.folder.is_dir():
            raise FileNotFoundError(
                2, "A worker cannot see this folder, which must be on a shared disk", str(self.folder)
            )
        with replacing(self.path(index), durable=False) as scratch, scratch.open("wb") as file:
            np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(cube))
            file.write(cube.data)  # unlike numpy.save, this names the cause when the disk is full
            file.write(_checksum(index, cube))

    def load(self, index: TileIndex) -> NDArray[np.float32]:
        with self.path(index).open("rb") as file, contextlib.suppress(Exception):  # damage can fail in any way
            cube: NDArray[np.float32] = np.lib.format.read_array(file)
            if file.read() == _checksum(index, cube):
                return cube
        raise OSError(f"{self.path(index)} is damaged")

    def others_exist(self) -> bool:
        """Whether a run with other inputs left tiles here."""
        return any(path.parent != self.folder for path in self.folder.parent.glob("*/*.npy"))

    def remove_scraps(self) -> None:
        """What a killed run had half written."""
        for path in self.folder.glob(".*.partial"):
            path.unlink(missing_ok=True)

    def remove_all(self) -> None:
        shutil.rmtree(self.folder.parent, ignore_errors=True)

    def remove_if_empty(self) -> None:
        if not any(self.folder.parent.glob("*/*.npy")):
            self.remove_all()


def _checksum(index: TileIndex, cube: NDArray[np.float32]) -> bytes:
    return int(deflate.crc32(cube.data, deflate.crc32(repr((index, cube.shape, cube.dtype.str)).encode()))).to_bytes(4)


@contextlib.contextmanager
def locked(output: Path) -> Iterator[None]:
    """Make the output folder, and keep other runs out of it. The system lifts the lock of a run that dies."""
    path = output.resolve() / _LOCK
    try:
        output.mkdir(parents=True, exist_ok=True)
        path.touch()
    except OSError as error:
        raise InputError(f"{output}: cannot write there ({error.strerror}). Choose another folder with -o.") from None
    with contextlib.ExitStack() as stack:
        try:
            stack.enter_context(locket.lock_file(path, timeout=0))
        except locket.LockError:
            raise InputError(
                f"{output}: another run is writing there. Wait for it to end, or choose another folder with -o."
            ) from None
        except OSError as error:
            _log.warning("%s cannot be locked (%s), so start no other run in it.", output, error.strerror)
        try:
            yield
        finally:
            if os.name == "nt":  # which removes no file that is open
                stack.close()
            with contextlib.suppress(OSError):
                path.unlink()
