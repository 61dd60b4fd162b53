"""Charts of the paths, price and variance of the Cox-Ingersoll-Ross put."""

import numpy as np

from pmc_core.lessons.kit.charts import Charts
from pmc_core.lessons.kit.checks import Z95
from pmc_core.problems import cir
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, GREY, INK, kernel_style

from .experiment import ESTIMATORS, EXPERIMENT, PutOutcome

LIMIT = "N → ∞, from a long run"


def draw(pricing: PutOutcome) -> Board:
    settings = pricing.settings
    steps, times = np.arange(1, settings.iterations + 1), np.append(np.linspace(0, 1, cir.STEPS + 1), np.nan)
    paths = Chart("paths", "Some of the paths", Axis("time"), Axis("rate X"), width=6, rows=2)
    shares = Chart(
        "alpha", "Cumulated α", Axis("iteration", (0, settings.iterations)), Axis("", (0, 1)), width=6
    )
    tops, every = np.cumsum(pricing.alphas, axis=1), np.arange(settings.iterations + 1)
    broken = np.pad(pricing.paths, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)
    for d, name in enumerate((f"drift −{settings.drift:g}", "no drift", f"drift +{settings.drift:g}")):
        colour = kernel_style(d)[0]
        rates = np.where(pricing.path_kernels[..., None] == d, broken, np.nan).reshape(len(steps), -1)
        paths.line(np.tile(times, broken.shape[1]), rates, colour, name, width=1.5)
        shares.band(
            every, tops[:, d] - pricing.alphas[:, d], tops[:, d], colour, name, reveal=steps + 1, opacity=0.55
        )
        shares.line(every, np.cumsum(pricing.limit, axis=1)[:, d], INK, LIMIT, dash="dash", width=1.2)
    paths.hline(settings.strike, [0, 1], "strike", dash="dot")

    euler, plain = cir.euler_moments(settings.strike)
    half = Z95 * np.sqrt(pricing.variances / settings.n)
    prices = Chart("price", "The price", Axis("iteration"), Axis(), width=6, note="with 95% intervals")
    prices.hline(euler, steps, "exact, Euler", dash="solid")
    prices.hline(cir.diffusion_price(settings.strike), steps, "exact, diffusion", GREY, "dot")
    prices.band(steps, pricing.prices - half, pricing.prices + half, BLUE, reveal=steps)
    prices.line(steps, pricing.prices, BLUE, "PMC", symbol="circle", reveal=steps)

    gain = Chart(
        "gain",
        "Gain over plain Monte Carlo",
        Axis("iteration"),
        Axis("variance ratio"),
        width=12,
        note=ESTIMATORS[settings.criterion].lower(),
    )
    gain.hline(1, steps, "no gain", GREY, "dashdot")
    gain.line(steps, plain / pricing.limit_variances, INK, LIMIT, dash="dash", width=1.2)
    gain.line(steps, plain / pricing.variances, BLUE, "PMC", symbol="circle", reveal=steps)
    return Board([[paths, prices, shares], [gain]], [f"Iteration {t} of {steps[-1]}" for t in steps])


CHARTS = Charts(EXPERIMENT, draw, names=("paths", "price", "alpha", "gain"))
