"""Failure against success."""

from pmc_core.experiments import front
from pmc_core.experiments.pmc_setup import WEIGHTING_LABELS
from pmc_core.lessons import formulas
from pmc_core.lessons.lesson import Lesson, Prediction
from pmc_core.viz import pmc_charts, weight_charts
from pmc_core.viz.board import Board, frames_of
from pmc_core.viz.palette import algorithm_style, kernel_style
from pmc_core.viz.simplex_chart import SimplexChart


def draw(duel: front.Duel) -> Board:
    setup = duel.setup
    frames = frames_of(setup.iterations + 1)
    simplex = SimplexChart(duel.landscape, setup.face, rows=2)
    series = [pmc_charts.pmc_series(rival.weighting, rival.run) for rival in duel.rivals]
    ess = weight_charts.ess_chart(series, frames)
    clouds, shares = [], []
    for rival in duel.rivals:
        label, (colour, symbol) = WEIGHTING_LABELS[rival.weighting], algorithm_style(rival.weighting)
        simplex.add_path(rival.run.alphas, rival.limit, frames, label, colour, symbol)
        clouds.append(pmc_charts.particle_chart(setup, rival.weighting, rival.run, frames))
        shares.append(
            pmc_charts.alpha_chart(f"{label}: α", setup.names, rival.run.alphas, rival.limit, frames)
        )
        if len(rival.alphas) > 1:
            pmc_charts.add_seed_band(ess, rival.ess, colour, frames)
            for index in range(len(setup.names)):
                pmc_charts.add_seed_band(shares[-1], rival.alphas[..., index], kernel_style(index)[0], frames)
            ends = simplex.spots(rival.alphas[:, frames].reshape(-1, len(setup.names))).reshape(
                -1, len(frames), 2
            )
            simplex.chart.dots(ends.swapaxes(0, 1), colour, symbol=symbol, size=5, opacity=0.45)
    weights = [weight_charts.histogram_chart(series, frames), weight_charts.proportions_chart(series, frames)]
    return Board([*clouds, simplex.chart, *shares, ess, *weights], pmc_charts.iteration_captions(frames))


LESSON = Lesson(
    name="front",
    page="",
    question="Why does one sampler learn while its twin does not?",
    intro="Both move particles with the same kernels, then give each kernel a share α "
    "equal to the weight that its "
    "particles earned. They differ only in the weight's denominator. Press play, and watch α.",
    settings=front.FrontSettings,
    presets=front.PRESETS,
    run=front.run,
    draw=draw,
    prediction=Prediction(
        "Start the D-kernel at unequal shares of three well-behaved kernels. Does α move to the best "
        "mixture, to equal shares, or nowhere?",
        "Nowhere. Each kernel's weights average to the same value, "
        "so its particles earn exactly the share that it had. "
        "The paper's limit of 1/D is the case of an equal start.",
        front.PRESETS["stays-put"].changes,
    ),
    try_this=(
        "Overlay 20 seeds. Is the gap between the two a matter of luck?",
        "Lower N to 200. The D-kernel's α now moves a lot. Change the seed: does it move the same way twice?",
        "Pick “A narrow kernel dies”. The D-kernel's α leaves its dashed line, "
        "but does it get near the optimum?",
        "Start at 0.5, 0, 0.5. Why can even Rao-Blackwell not find the mode jump?",
    ),
    maths=(
        formulas.D_KERNEL,
        formulas.RAO_BLACKWELL,
        formulas.ALPHA_UPDATE,
        (
            "With the D-kernel's weight, the kernel cancels. Good or bad, it earns back its own share.",
            r"\mathbb{E}\left[\omega\, \mathbf{1}[K = d]\right] = \alpha_d \int \frac{\pi(x')}{q_d(x, "
            r"x')}\, q_d(x, x')\, dx' = \alpha_d",
        ),
        formulas.KL,
        formulas.RECURSION,
    ),
    terms=(
        "target",
        "particle",
        "weight",
        "kernel",
        "α",
        "simplex",
        "KL",
        "ESS",
        "curve of proportions",
        "Rao-Blackwellisation",
    ),
)
