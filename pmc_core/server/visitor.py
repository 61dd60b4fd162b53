"""What the server holds for one browser tab: the runs that no public address may reach."""

import secrets
import threading
from weakref import WeakValueDictionary

from pmc_core.lessons.kit.settings import Settings
from pmc_core.server.results import RunResult

# A tab needs the run on show, the one before it, and that of a drag which the page has yet to follow.
_MAX_RUNS = 3
_visitors: WeakValueDictionary[str, "Visitor"] = WeakValueDictionary()


class Visitor:
    """A tab's own runs. Only that tab is told the `token`, and they are freed with its session."""

    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(24)
        self._lock, self._runs = threading.Lock(), dict[str, RunResult]()
        _visitors[self.token] = self

    def keep(self, run: RunResult) -> str:
        """Keep a run as the most recent, and return its id."""
        with self._lock:
            run_id = self._id_of(run.name, run.settings) or secrets.token_hex(8)
            self._runs[run_id] = self._runs.pop(run_id, run)
            for old in list(self._runs)[:-_MAX_RUNS]:
                del self._runs[old]
            return run_id

    def find(self, name: str, settings: Settings) -> RunResult | None:
        with self._lock:
            return self._runs.get(self._id_of(name, settings) or "")

    def by_id(self, run_id: str) -> RunResult | None:
        return self._runs.get(run_id)

    def _id_of(self, name: str, settings: Settings) -> str | None:
        kept = self._runs.items()
        return next((run_id for run_id, run in kept if (run.name, run.settings) == (name, settings)), None)


def find_visitor(token: str) -> Visitor | None:
    return _visitors.get(token)
