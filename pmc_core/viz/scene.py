"""A 3-d chart, which plotly draws in the player as well as in a figure."""

from dataclasses import dataclass, field

import numpy as np

from pmc_core.arrays import IntArray
from pmc_core.viz.packing import Json

# The decimals of x and y that the player is sent. Both lie between 0 and 1.
_DECIMALS = 4


def scene_text(text: str) -> str:
    """Return text that a scene shows as written. It decodes no entities, so an unseen space breaks tags."""
    return text.replace("<", "<\N{ZERO WIDTH SPACE}")


@dataclass(eq=False)
class Scene:
    """plotly's traces and layout. Each trace has arrays `x`, `y` and `z`.

    names: the legend entries of some traces, by their index.
    paths: the indices of the traces that grow. `reveal` is their number of points at each frame.
    """

    data: list[Json]
    layout: Json
    names: dict[int, str] = field(default_factory=dict)
    paths: list[int] = field(default_factory=list)
    reveal: list[int] = field(default_factory=list)

    def add(self, trace: Json, name: str, reveal: IntArray | None = None) -> None:
        if name not in self.names.values():
            self.names[len(self.data)] = name
        if reveal is not None:
            self.paths.append(len(self.data))
            self.reveal = reveal.tolist()
        self.data.append(trace)

    def json(self) -> Json:
        """Return the scene at all frames, for the player."""
        data = [
            trace
            | {axis: np.round(trace[axis], _DECIMALS).tolist() for axis in "xy"}
            | {"z": trace["z"].tolist()}
            for trace in self.data
        ]
        return {"data": data, "layout": self.layout, "paths": self.paths, "reveal": self.reveal}

    def traces(self, frame: int) -> list[Json]:
        """Return the traces at one frame."""
        return [
            trace
            | {"name": self.names.get(index, ""), "showlegend": index in self.names}
            | {axis: trace[axis][: self.reveal[frame]] for axis in "xyz" if index in self.paths}
            for index, trace in enumerate(self.data)
        ]
