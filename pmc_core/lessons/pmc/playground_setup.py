"""The settings that the Playground's two views share."""

from collections.abc import Sequence
from dataclasses import replace

from pmc_core.lessons.kit.settings import Preset
from pmc_core.lessons.pmc.setup import CRITERION, INTEGRAND, TARGET, WEIGHTING, PmcSettings
from pmc_core.lessons.typed_models.settings import KERNELS, TargetOrTyped
from pmc_core.problems.problem import Problem


class PlaygroundSettings(PmcSettings, TargetOrTyped):
    target: str = replace(TARGET, options={**TARGET.options, "typed": "Your own formula"}).default(
        "two-modes"
    )
    weighting: str = WEIGHTING.default("rao-blackwell")
    criterion: str = CRITERION.default("kl")
    h: str = INTEGRAND.default("mean")

    def matters(self, name: str) -> bool:
        return self.criterion != "kl" if name == "h" else super().matters(name)

    def problem(self) -> Problem:
        return self.typed_problem() if self.target == "typed" else super().problem()

    def suggestions(self) -> tuple[str, Sequence[float] | None]:
        return (KERNELS, None) if self.target == "typed" else super().suggestions()


PRESETS = {
    "two-modes": Preset("Two modes"),
    "banana": Preset("Banana", {"target": "banana"}),
    "toy-1": Preset("Slides: toy 1", {"target": "mixture-1d"}),
    "toy-2": Preset("Slides: toy 2", {"target": "normal", "n": 100_000, "iterations": 9}),
    "douc-1": Preset("Douc et al.: example 1", {"target": "douc-1", "n": 1000, "iterations": 25}),
    "douc-2": Preset("Douc et al.: example 2, short", {"target": "douc-2", "iterations": 40}),
    "douc-2-full": Preset(
        "Douc et al.: example 2, in full", {"target": "douc-2", "n": 50_000, "iterations": 500}
    ),
    "typed": Preset("Your own formula", {"target": "typed"}),
    "douc-3": Preset("Douc et al.: example 3", {"target": "douc-3", "n": 20_000, "iterations": 5}),
}
