"""Your own problem."""

from pmc_core.lessons.your_problem.your_problem.experiment import Posterior
from pmc_core.viz.board import Board
from pmc_core.viz.corner import sample_screens
from pmc_core.viz.palette import algorithm_style


def draw(posterior: Posterior) -> Board:
    return Board(sample_screens(posterior.fit.sample, algorithm_style("fit")[0], posterior.target))
