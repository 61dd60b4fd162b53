"""Tasks for workers, which must be able to import them."""

import os
import time
from pathlib import Path

from pmc_core.errors import PmcError

KEPT = []


def own_pid(progress):
    return os.getpid()


def wait_for_file(path, progress):
    """Create a marker file named after this process, and then run until `path` exists."""
    Path(f"{path}.{os.getpid()}").touch()
    while not Path(path).exists():
        progress(0.5)
        time.sleep(0.01)
    return os.getpid()


def die_unless_file_exists(path, progress):
    if not Path(path).exists():
        Path(path).touch()
        os._exit(1)
    return "survived"


def die(progress):
    os._exit(1)


def keep_memory(megabytes, progress):
    KEPT.append(b"x" * (megabytes * 10**6))
    return os.getpid()


def refuse(progress):
    raise PmcError("Too large.")
