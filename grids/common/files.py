"""Reading users' text files, and writing files that appear whole or not at all."""

import codecs
import contextlib
import copy
import errno
import functools
import glob
import os
import re
import tomllib
import unicodedata
import uuid
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from grids.common.errors import InputError, suggestion

FileName = str | os.PathLike[str]
LARGEST_TEXT = 1e9  # bytes
LARGEST_TOML = 2e7
_MOST_SUMMED, _PIECE = 32 << 20, 16 << 10  # bytes
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_MOST_KEY_PARTS = 32  # the parser's time and memory grow with their square
_TEXT_OR_COMMENT = re.compile(
    r'(?s:"""(?:[^\\]|\\.)*?(?:"{3,5}|\Z))|"(?:[^"\\\n]|\\.)*+"?|#.*|' r"(?s:'{3}.*?(?:'{3,5}|\Z))|'[^'\n]*+'?"
)
_LONG_KEY = re.compile(rf"(?:\.[^.,=\n]*+){{{_MOST_KEY_PARTS}}}")
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")  # Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)"
_LIKELY = re.compile(  # accents where French has them, and signs that are not inside a word
    r"[àÉ°²³\xa0]|(?<=[A-Za-z])[éèêâçîïô]|[éê](?=[a-z])|(?<=[aeo])ë|(?<=[ors])û(?=[rt])|(?<=o)ù\b"
    r"|(?<![A-Za-z])[\u2013\u2014‰µ“]|[\u2013\u2014‰”](?![A-Za-z])|(?<=\b[dlDL])\u2019"
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))
_WINDOWS_PATH = re.compile(r'"(?:[^"\\\n]*\\)+[^"\\\n]*(?:\.\w+|\*)(?:#[^"\\\n]*)?"')


def signature(path: Path) -> bytes:
    """A file's first four bytes, which tell binary formats apart."""
    try:
        with path.open("rb") as file:
            return file.read(4)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def read_text(path: Path, largest: float = LARGEST_TEXT) -> str:
    """A file's text, in any usual encoding and with any kind of line end."""
    signature(path)
    if path.stat().st_size > largest or not path.is_file():
        raise InputError(f"{path}: this is not a file of at most {largest / 1e6:,.0f} MB. Check the path, or split it.")
    text = _decode(path.read_bytes())
    if not text.strip():
        raise InputError(f"{path}: the file is empty. Save or download it again.")
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file. Unpack it, or save it as text or as a workbook.")
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return re.sub(r"\r\r?\n?", "\n", text) if "\r" in text else text


def _decode(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", errors="replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):  # with no mark, every other byte is zero
        if raw[start:200:2].count(0) > 0.8 * len(raw[start:200:2]):
            return raw.decode(encoding, errors="replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        mixed = raw.decode("utf-8", "surrogateescape")
    if re.search("[\xc0-\xff]", mixed):  # UTF-8, with some bytes pasted in from Windows
        return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
    return max((raw.decode(page, "replace") for page in _CODE_PAGES), key=lambda text: len(_LIKELY.findall(text)))


_parsed = functools.lru_cache(16)(tomllib.loads)  # each call of `simulate` reads the same crop files


def read_toml(path: Path) -> dict[str, Any]:
    """A TOML file's content. Nothing in it is executed, and a path's backslashes are never escapes."""
    text = read_text(path, LARGEST_TOML).replace("\xa0", " ")
    text = _WINDOWS_PATH.sub(lambda found: re.sub(r'(?<!")\\\\|\\(?!u[0-9a-fA-F]{4})', "/", found[0]), text)
    if _LONG_KEY.search(_TEXT_OR_COMMENT.sub("", text)):
        raise InputError(f"{path}: a key has more than {_MOST_KEY_PARTS} parts joined by dots. Correct it.")
    try:
        return copy.deepcopy(_parsed(text))
    except (ValueError, RecursionError) as error:
        hint = "Text needs straight quotes, and decimals a point."
        raise InputError(f"{path}: this is not valid TOML: {error}. {hint}") from None


def locate_file(name: str, built_in: dict[str, Path], kind: str) -> Path:
    """The file behind a built-in name or a user's path."""
    path = built_in.get(name, Path(name))
    if path.is_file():
        return path
    if path.suffix:
        raise InputError(f"The {kind} file {name} does not exist. Check the path.")
    raise InputError(f"There is no built-in {kind} {name!r}. {suggestion(name, built_in)} A {kind} file also serves.")


def beside(naming_file: Path, name: str) -> str:
    """A built-in's name as it is, or a file's path taken from the folder of the file that names it."""
    return os.fspath(naming_file.parent / name.replace("\\", "/")) if _is_path(name) else name


def relative_to(naming_file: Path, name: str) -> str:
    """The reverse of `beside`."""
    try:
        return Path(os.path.relpath(name, naming_file.parent)).as_posix() if _is_path(name) else name
    except ValueError:  # on another drive
        return os.path.abspath(name)


def _is_path(name: str) -> bool:
    return bool(re.search(r"\.[A-Za-z]\w*(#.*)?$", name))


def find_files(files: FileName | Iterable[FileName], kind: str, others: Iterable[FileName] = ()) -> list[Path]:
    """The files that paths and patterns name. A pattern catches neither the `others` nor Excel's lock files."""
    skipped = {Path(other).resolve() for other in others}
    found: dict[Path, Path] = {}
    for pattern in [files] if isinstance(files, str | os.PathLike) else files:
        named = Path(pattern).expanduser()
        matches = [named] if named.exists() else _matches(os.fspath(named).replace("\\", "/"))
        if not (
            matches := [each for each in matches if (each.is_file() or is_zarr(each)) and each.resolve() not in skipped]
        ):
            raise InputError(f"No {kind} file matches {pattern}. Give a file, or a pattern such as folder/*.csv.")
        found.update({path.resolve(): path for path in matches})
    if not found:
        raise InputError(f"No {kind} files were given. Give a file, or a pattern such as folder/*.csv.")
    return list(found.values())


def _matches(pattern: str) -> list[Path]:
    """The suffix may be in either case, as on Windows."""
    either = re.sub(
        r"(?<=\.)[a-zA-Z]+$", lambda suffix: "".join(f"[{c.lower()}{c.upper()}]" for c in suffix[0]), pattern
    )
    return [path for path in map(Path, sorted(glob.glob(either, recursive=True))) if not path.name.startswith("~$")]


def is_zarr(path: Path) -> bool:
    return any((path / name).is_file() for name in ("zarr.json", ".zgroup"))


def check_version(found: object, known: int, source: object) -> None:
    """Refuse a file that a later release wrote in a format that this one does not know."""
    if isinstance(found, str):
        raise InputError(f"{source}: format_version is {found!r}. Write a number, without quotes.")
    if found not in range(1, known + 1):
        raise InputError(
            f"{source}: format_version is {found}, but this release reads up to {known}. Upgrade regional-crops."
        )


def _files_of(path: Path) -> list[Path]:
    return sorted(each for each in path.rglob("*") if each.is_file()) if path.is_dir() else [path]


def stamp(path: Path) -> tuple[str, int, int]:
    """What changes when a file or a Zarr folder is written, but not with its owner or permissions."""
    statuses = [each.stat() for each in _files_of(path)]
    return str(path.resolve()), sum(each.st_size for each in statuses), max(each.st_mtime_ns for each in statuses)


def checksums(paths: Sequence[Path]) -> list[int]:
    """For a change that keeps the size and the date. Large files are only sampled, in pieces evenly spaced."""
    found = []
    for path in paths:
        files, total = _files_of(path), 0
        pieces = max(1, _MOST_SUMMED // (_PIECE * len(paths) * len(files)))
        for each in files:
            size = each.stat().st_size
            step = max(_PIECE, -(-size // pieces))
            with each.open("rb", buffering=0) as file:
                for start in range((step - _PIECE) // 2, size, step):
                    file.seek(start)
                    total = zlib.crc32(file.read(_PIECE), total)
        found.append(total)
    return found


@contextlib.contextmanager
def replacing(path: Path, folder: Path | None = None, durable: bool = True) -> Iterator[Path]:
    """A scratch file, beside `path` or in `folder`, that takes its place only if the block succeeds.

    Unless it is `durable`, a power cut may leave it damaged.
    """
    scratch = (folder or path.parent) / f".{path.name}.{uuid.uuid4().hex[:8]}.partial"
    try:
        yield scratch
        if durable:
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
        scratch.replace(path)
    except (OSError, RuntimeError) as error:
        if cause := _lack_of_room(error, scratch):
            raise _NoRoomError(f"{path} could not be written ({cause}). Make room, or write elsewhere.") from error
        raise
    finally:
        scratch.unlink(missing_ok=True)


class _NoRoomError(OSError):
    """A disk is full, or a quota is used up."""


def _lack_of_room(error: Exception, scratch: Path) -> str | None:
    """The system's words for it. The NetCDF library gives only "HDF error", so the system is asked again."""
    if "NetCDF" in str(error) or isinstance(error, PermissionError):
        try:
            with scratch.open("ab") as file:
                file.write(bytes(1 << 20))
        except OSError as again:
            error = again
    return error.strerror if isinstance(error, OSError) and error.errno in _NO_ROOM else None
