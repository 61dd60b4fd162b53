"""Failure against success."""

from pmc_core.lessons.pmc import pmc_charts
from pmc_core.lessons.pmc.front.experiment import Duel
from pmc_core.lessons.pmc.setup import WEIGHTING_LABELS
from pmc_core.viz import weight_charts
from pmc_core.viz.board import Board, frames_of, iteration_captions
from pmc_core.viz.palette import algorithm_style, kernel_style
from pmc_core.viz.simplex_chart import SimplexChart


def draw(duel: Duel) -> Board:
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
    return Board([*clouds, simplex.chart, *shares, ess, *weights], iteration_captions(frames))
