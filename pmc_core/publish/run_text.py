"""A run as the text that the static site stores and the server sends. web/data/run-text.js reads it."""

import json
from collections.abc import Mapping
from typing import Any


def split_payload(payload: bytes) -> tuple[bytes, bytes]:
    """Return a payload's static layers, which runs with different seeds share, and the rest."""
    static_layers, _, board = payload.partition(b"\n")
    return static_layers, board


def run_text(header: Mapping[str, Any], board: bytes, static_layers: bytes = b"") -> bytes:
    """Return three lines: a JSON header, the board, and the static layers unless the reader has them."""
    return b"\n".join([json.dumps(header).encode(), board, static_layers])
