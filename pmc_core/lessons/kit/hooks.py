"""The interface that a lesson implements: `EXPERIMENT` in experiment.py, and `CHARTS` in charts.py."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Generic, TypeVar

from pmc_core.lessons.kit.outcome import Outcome, Progress
from pmc_core.lessons.kit.settings import Preset, Settings
from pmc_core.text import numbers_text
from pmc_core.viz.board import Board

S = TypeVar("S", bound=Settings)
O = TypeVar("O", bound=Outcome)  # noqa: E741


class StaleDragError(Exception):
    """A handle was released after a change of settings had removed what it controls, such as its kernel."""


@dataclass(frozen=True, eq=False)
class Experiment(Generic[S, O]):
    """What a lesson computes.

    Attributes
    ----------
    settings
        The class of its settings.
    run
        Computes an outcome from the settings, and reports its progress often.
    presets
        Named changes to the default settings. The lesson opens on the first.
    controls
        The settings that the sidebar always shows. The others are folded away.
    precomputed
        Values of some settings, which the static site runs in advance.
    unused
        Settings that the class shares with another lesson, and that this one ignores.
    typeset, script
        Return a typed model as LaTeX, and as Python that calls the library.
    """

    settings: type[S]
    run: Callable[[S, Progress], O]
    presets: Mapping[str, Preset]
    _: KW_ONLY
    controls: Sequence[str]
    precomputed: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    unused: Sequence[str] = ()
    typeset: Callable[[S], str] = lambda settings: ""
    script: Callable[[S], str] = lambda settings: ""

    def __post_init__(self) -> None:
        for hook in ("controls", "precomputed", "unused"):
            if unknown := sorted(set(getattr(self, hook)) - set(self.settings.specs())):
                raise ValueError(f"{hook} names {unknown}, which {self.settings.__name__} does not have.")


def set_dragged_value(settings: Settings, setting: str, part: str, values: Sequence[float]) -> dict[str, Any]:
    """Return the change that a drag makes by default: the handle's setting takes the handle's values."""
    return {setting: values[0] if len(values) == 1 else numbers_text(values)}


@dataclass(frozen=True, eq=False)
class Charts(Generic[S, O]):
    """How a lesson shows its outcome, and responds to the pointer.

    Attributes
    ----------
    experiment
        The experiment whose outcomes it draws.
    draw
        Returns the charts and tables of an outcome.
    on_click
        Returns the changes of settings for a click at (x, y) on a clickable chart.
    on_drag
        Returns the changes of settings for a released handle, given the handle's setting, part and values.
        It raises `StaleDragError` if the settings no longer have that part.
    """

    experiment: Experiment[S, O]
    draw: Callable[[O], Board]
    _: KW_ONLY
    on_click: Callable[[S, float, float], Mapping[str, Any]] = lambda settings, x, y: {}
    on_drag: Callable[[S, str, str, Sequence[float]], Mapping[str, Any]] = set_dragged_value
