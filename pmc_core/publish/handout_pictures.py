"""Embed a handout's pictures in its page."""

import os
from base64 import b64encode
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from markdown_it.token import Token

from pmc_core.errors import PmcError
from pmc_core.publish.handout_text import at_line, leaf_tokens
from pmc_core.text import quoted

MAX_IMAGE_BYTES, MAX_COPIED_BYTES = 5_000_000, 100_000_000
_IMAGE_TYPES = {
    ".png": "png",
    ".jpg": "jpeg",
    ".jpeg": "jpeg",
    ".gif": "gif",
    ".webp": "webp",
    ".svg": "svg+xml",
}


def _file(source: str, folder: Path) -> tuple[Path, int]:
    """Return the picture's file and its size."""
    file, shown = folder / unquote(source).replace("\\", "/"), quoted(unquote(source))
    if urlsplit(source).netloc:
        raise PmcError(f"an offline page cannot fetch the picture {shown}. Put its file beside the handout.")
    # Unlike Path.is_file, this does not raise for a name that is too long.
    if file.suffix.lower() not in _IMAGE_TYPES or not os.path.isfile(file):  # noqa: PTH113
        raise PmcError(f"there is no picture {shown} of a kind among {', '.join(_IMAGE_TYPES)}.")
    if (size := file.stat().st_size) > MAX_IMAGE_BYTES:
        raise PmcError(f"the picture {shown} has more than {MAX_IMAGE_BYTES:,} bytes.")
    return file, size


def _data_url(file: Path) -> str:
    kind = _IMAGE_TYPES[file.suffix.lower()]
    try:
        return f"data:image/{kind};base64,{b64encode(file.read_bytes()).decode()}"
    except OSError as error:
        raise PmcError(f"the picture {quoted(file.name)} cannot be read: {error.strerror}.") from None


def embed_pictures(tokens: list[Token], path: Path) -> None:
    """Replace each picture's path by a data URL. The total size is checked before any file is read."""
    total, found = 0, []
    for line, leaf in leaf_tokens(tokens):
        with at_line(path, line):
            # A link by reference is copied at each use too.
            total += sum(len(str(value)) for value in leaf.attrs.values())
            if leaf.type == "image" and not (source := str(leaf.attrs["src"])).startswith("data:"):
                file, size = _file(source, path.parent)
                found.append((line, leaf, file))
                total += size
            if total > MAX_COPIED_BYTES:
                raise PmcError(
                    f"a handout's pictures and links may have at most {MAX_COPIED_BYTES:,} bytes in all, "
                    "and each use counts. Make the pictures smaller, or split the handout."
                )
    data_url = cache(_data_url)
    for line, leaf, file in found:
        with at_line(path, line):
            leaf.attrs["src"] = data_url(file)
