"""The settings of the mixture-means model, which two lessons share."""

from pmc_core.densities.elliptical import Gaussian
from pmc_core.densities.kernels import RandomWalk
from pmc_core.errors import PmcError
from pmc_core.lessons.kit.own_data import COLUMN, DATA, chosen_column
from pmc_core.lessons.kit.settings import Integer, Real, Settings
from pmc_core.problems.mixture_means import MAX_CELLS, WALK_VARIANCES, MixtureMeans, simulated

MAX_OBSERVATIONS = 2000
SHARE = Real(
    "Share p of the first component",
    "At 0.5 the two modes are equal; further away, one of them is false.",
    0.05,
    0.95,
    0.01,
)
OBSERVATIONS = Integer("Observations", "Simulated with means 0 and 2.5, and sd 1.", 10, MAX_OBSERVATIONS, 10)


class MixtureSettings(Settings):
    share: float = SHARE.default(0.7)
    observations: int = OBSERVATIONS.default(500)
    data: str = DATA.default("")
    column: str = COLUMN.default("")
    sd: float = Real(
        "Components' sd", "In your data's units. At 0, half of the data's own sd is used.", 0, 1e12
    ).default(0.0)

    def matters(self, name: str) -> bool:
        return bool(self.data) if name in {"column", "sd"} else not (name == "observations" and self.data)

    def dependents(self, name: str) -> tuple[str, ...]:
        return {"data": ("column", "sd"), "column": ("sd",)}.get(name, ())

    def accepts_own_data(self) -> bool:
        try:
            self.model()
        except PmcError:
            return False
        return True

    def built_in_data(self) -> str:
        return f"{self.observations:,} simulated observations"

    def model(self) -> MixtureMeans:
        if not self.data:
            return simulated(self.observations, self.share)
        name, values = chosen_column(self.data, self.column, MAX_OBSERVATIONS)
        model = MixtureMeans(values, self.share, self.sd or float(values.std()) / 2, float(values.mean()))
        if model.grid_size > MAX_CELLS:
            raise PmcError(
                f"An sd of {model.sd:.3g} is too small for the spread of {name}: the grid that gives the "
                "truth would be too coarse. Raise it."
            )
        return model


def mixture_kernels(model: MixtureMeans, scale: float = 1) -> list[RandomWalk]:
    return [RandomWalk(Gaussian([0, 0], variance * (scale * model.sd) ** 2)) for variance in WALK_VARIANCES]
