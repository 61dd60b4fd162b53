"""Write a site into a folder that may hold other files, changing only those of an earlier site."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from hashlib import sha256
from pathlib import Path

from pmc_core.errors import PmcError

RECORD = ".pmc-lab-site.json"
_SITE_FILE_NAME = re.compile(r"(?:[a-z]+/)?[\w-][\w.-]*")

# For each name, the digests of what we wrote there. It has two while the file is being replaced.
Record = dict[str, list[str]]


def digest(content: bytes) -> str:
    return sha256(content).hexdigest()[:16]


def _read_record(folder: Path) -> Record:
    if not os.path.lexists(path := folder / RECORD):
        return {}
    try:
        record = json.loads(path.read_bytes())["files"]
        return {name: [*digests] for name, digests in record.items() if _SITE_FILE_NAME.fullmatch(name)}
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise PmcError(f"{path} is not the record of a site. Move it away, or name another folder.") from None


def _is_unmodified(folder: Path, name: str, record: Record) -> bool:
    path = folder / name
    is_plain = path.is_file() and path.resolve() == folder.resolve() / name
    return is_plain and digest(path.read_bytes()) in record.get(name, ())


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Raise unless these files can be written and would replace only unmodified files of a site."""
    try:
        nearest = next(
            path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path)
        )
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise PmcError(f"Cannot write in {folder}: {nearest} is a file, or is read-only.")
        record = _read_record(folder)
        for name in names:
            path = folder / name
            if path.parent != folder and (path.parent.is_symlink() or path.parent.is_file()):
                raise PmcError(f"The site needs a folder of its own at {path.parent}. Move that away.")
            if os.path.lexists(path) and not _is_unmodified(folder, name, record):
                why = "has changed since pmc-lab wrote it" if name in record else "pmc-lab did not write"
                raise PmcError(
                    f"Will not write over {path}, which {why}. Move it away, or name another folder."
                )
    except OSError as error:
        raise PmcError(f"Cannot write in {folder}: {error.strerror}.") from None


def _write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".pmc-lab-{os.getpid()}.part")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files and remove those of the old site.

    The pages go last, so that an interrupted site still works and can be written again.
    """
    check_folder(folder, files)
    old, new = _read_record(folder), {name: [digest(content)] for name, content in files.items()}
    both = {name: [*old.get(name, ()), *new.get(name, ())] for name in old | new}
    try:
        _write_atomically(folder / RECORD, json.dumps({"files": both}).encode())
        for name in sorted(files, key=lambda name: name.endswith(".html")):
            _write_atomically(folder / name, files[name])
        for name in old.keys() - new.keys():
            if _is_unmodified(folder, name, old):
                (folder / name).unlink()
        _write_atomically(folder / RECORD, json.dumps({"files": new}, indent=0, sort_keys=True).encode())
    except OSError as error:
        raise PmcError(f"Cannot write in {folder}: {error.strerror}.") from None
