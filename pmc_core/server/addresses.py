"""The address of a run, relative to the app's root. It names everything that the run depends on."""

import sys
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlencode

from pmc_core.lessons.kit.settings import Settings
from pmc_core.server.results import RunResult
from pmc_core.server.visitor import Visitor

FOLDER = "pmc-runs"
# In place of settings, this parameter has the id of one of the visitor's own runs.
OWN = "_own"
# Proxies refuse a request line of more than a few thousand characters.
_LONGEST_QUERY = 1500


@cache
def product_version() -> str:
    """Return a digest of the code that computes a run, so that no cache gives a new version an old run."""
    digest = sha256(
        repr([sys.version, *map(version, ("numpy", "scipy", "contourpy", "markdown-it-py"))]).encode()
    )
    for path in sorted(Path(__file__).parent.parent.rglob("*")):
        if path.suffix in {".py", ".md", ".csv"}:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def public_address(name: str, settings: Settings) -> str | None:
    """Return the address at which anyone can get this run, or None if the settings cannot go in one."""
    if settings.is_private:
        return None
    specs, defaults = settings.specs(), type(settings)().values()
    changed = {
        key: specs[key].text(value) for key, value in settings.values().items() if value != defaults[key]
    }
    query = urlencode(changed, errors="replace")
    return f"{FOLDER}/{product_version()}/{name}?{query}" if len(query) <= _LONGEST_QUERY else None


def address_of(run: RunResult, visitor: Visitor) -> str:
    """Return a run's address. If it has no public one, the visitor keeps it, and only they can get it."""
    public = public_address(run.name, run.settings)
    return public or f"{FOLDER}/{product_version()}/{run.name}?{OWN}={visitor.keep(run)}"
