"""The Cox-Ingersoll-Ross put."""

import numpy as np

from pmc_core.experiments import put
from pmc_core.experiments.error_bars import Z95
from pmc_core.experiments.problems import cir
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz.board import Board
from pmc_core.viz.chart import Axis, Chart
from pmc_core.viz.palette import BLUE, GREY, INK, kernel_style

LIMIT = "N → ∞, from a long run"


def draw(pricing: put.Pricing) -> Board:
    settings = pricing.settings
    steps, times = np.arange(1, settings.iterations + 1), np.append(np.linspace(0, 1, cir.STEPS + 1), np.nan)
    paths = Chart("Some of the paths", Axis("time"), Axis("rate X"), width=6)
    shares = Chart("Cumulated α", Axis("iteration", (0, settings.iterations)), Axis("", (0, 1)), width=6)
    tops, every = np.cumsum(pricing.alphas, axis=1), np.arange(settings.iterations + 1)
    broken = np.pad(pricing.paths, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)
    for d, name in enumerate((f"drift −{settings.drift:g}", "no drift", f"drift +{settings.drift:g}")):
        colour = kernel_style(d)[0]
        rates = np.where(pricing.path_kernels[..., None] == d, broken, np.nan).reshape(len(steps), -1)
        paths.line(np.tile(times, broken.shape[1]), rates, colour, name, width=1.2)
        shares.band(
            every, tops[:, d] - pricing.alphas[:, d], tops[:, d], colour, name, reveal=steps + 1, opacity=0.55
        )
        shares.line(every, np.cumsum(pricing.limit, axis=1)[:, d], INK, LIMIT, dash="dash", width=1.2)
    paths.level(settings.strike, [0, 1], "strike", dash="dot")

    euler, plain = cir.euler_moments(settings.strike)
    half = Z95 * np.sqrt(pricing.variances / settings.n)
    prices = Chart("The price", Axis("iteration"), Axis(), width=6, note="with 95% intervals")
    prices.level(euler, steps, "exact, Euler", dash="solid")
    prices.level(cir.diffusion_price(settings.strike), steps, "exact, diffusion", GREY, "dot")
    prices.band(steps, pricing.prices - half, pricing.prices + half, BLUE, reveal=steps)
    prices.line(steps, pricing.prices, BLUE, "PMC", symbol="circle", reveal=steps)

    gain = Chart(
        "Gain over plain Monte Carlo",
        Axis("iteration"),
        Axis("variance ratio"),
        width=6,
        note=put.ESTIMATORS[settings.criterion].lower(),
    )
    gain.level(1, steps, "no gain", GREY, "dashdot")
    gain.line(steps, plain / pricing.limit_variances, INK, LIMIT, dash="dash", width=1.2)
    gain.line(steps, plain / pricing.variances, BLUE, "PMC", symbol="circle", reveal=steps)
    return Board([paths, shares, prices, gain], [f"Iteration {t} of {steps[-1]}" for t in steps])


LESSON = Lesson(
    name="put",
    page="variance",
    view="Pricing a put",
    question="How do you price what rarely happens?",
    intro="A put pays only when the interest rate ends below the strike, so most simulated paths are wasted. "
    "Here a particle is a whole path, and the kernels push it down, leave it, or push it up.",
    settings=put.PutSettings,
    presets=put.PRESETS,
    run=put.run,
    draw=draw,
    prediction=Prediction(
        "With plain weights, nearly all paths are pushed down. "
        "Is that still best if we divide by the sum of the weights?",
        "No. That sum must now be estimated well too, which needs paths that do not pay, "
        "so the gain is much smaller.",
        put.PRESETS["self-normalised"].changes,
    ),
    try_this=(
        "Raise the strike to 0.08. Why does the gain shrink?",
        "Find the drift with the largest gain.",
        "Raise N until the interval tells the Euler price from the diffusion's.",
    ),
    maths=(
        (
            f"The rate follows {cir.STEPS} Euler steps with k = {cir.REVERSION}, a = {cir.LEVEL} and σ = "
            f"{cir.VOLATILITY}, from {cir.START}. The constants are ours.",
            r"X_{s+1} = X_s + k\,(a - X_s)\,\delta + \sigma \sqrt{\delta X_s}\, \varepsilon_s, "
            r"\qquad h = (K - X_{\text{end}})^+",
        ),
        (
            "The law of the shocks is normalised, so the plain mean of ωh is unbiased. "
            "This update lowers its variance.",
            r"\alpha_d^{t+1} \propto \sum_i (\omega_i\, h_i)^2\, \mathbf{1}[K_i = d]",
        ),
    ),
    terms=("kernel", "α", "weight", "standard error"),
)
