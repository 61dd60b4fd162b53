"""The targets on which fit's verdict is calibrated. Only the first half of each family is for tuning."""

import numpy as np
from scipy import stats

from tests.posteriors import latent, modes, regressions, shapes
from tests.posteriors.known import in_units, independent

POSITIVE = (0, None)

TUNING = {
    "Extreme units": {
        "a time near 1e9": lambda: independent(stats.norm(1126259462.4, 0.1)),
        "a positive 3e-20": lambda: independent(stats.norm(3e-20, 1e-21), bounds=[POSITIVE]),
        "1e9, 1e-22 and 1e33 in one model": lambda: independent(
            stats.norm(1e9, 0.01),
            stats.gamma(3),
            stats.norm(1e-22, 1e-23),
            stats.norm(2e33, 1e31),
            stats.norm(-4, 2),
            bounds=[None, POSITIVE, None, POSITIVE, None],
        ),
        "a line in SI units": lambda: regressions.line(np.linspace(4e14, 9e14, 20), -3e-19, 6.6e-34, 4e-21),
    },
    "Crossed modes": {
        "four modes in a box, d = 10": modes.log_gamma_modes,
        "eight modes, d = 6": lambda: modes.crossed([(-3, 4), (1, 9), (0, -6)], 6, 0.3),
        "two modes in a box, d = 10": lambda: modes.two_in_a_box(10, 0),
        "two blocks of signs, d = 8": lambda: modes.sign_blocks(
            [2, -1, 3, 0.7, 1.5, 4, 10, 20], [0, 0, 0, 1, 1, 1, -1, -1]
        ),
        "three modes, d = 10": lambda: modes.three_modes(10),
        "a near, narrow mode, d = 8": lambda: modes.gaussians(
            [0.5, 0.5], [np.zeros(8), np.repeat([5, -3], 4)], [1, 0.7]
        ),
        "a far, light mode, d = 3": lambda: modes.gaussians(
            [0.88, 0.12], [np.zeros(3), np.array([150, -200, 90])], [1, 1]
        ),
        "two unrelated modes, d = 12": lambda: modes.gaussians(
            [0.5, 0.5], [np.ones(12), np.linspace(-9, 14, 12)], [0.5, 0.5]
        ),
    },
    "Label switching": {
        "three means": lambda: modes.mixture_means([-4, 0.5, 5], np.linspace(-8, 9, 91)),
        "two components, d = 5": lambda: modes.mixture_labels([-5, 7], [0.7, 1.2], [15, 25], True),
        "three components, d = 6": lambda: modes.mixture_labels(
            [-9, 1, 12], [0.6, 1, 0.8], [14, 14, 14], False
        ),
    },
    "Latent scales and processes": {
        "eight schools": latent.eight_schools,
        "eight schools, centred": lambda: latent.eight_schools(True),
        "shrunk regression, d = 15": lambda: latent.shrunk_regression(14, False),
        "Gaussian process, d = 11": lambda: latent.gaussian_process(9, 0.5),
    },
    "Funnels and bends": {
        "mild funnel, d = 12": lambda: shapes.funnel(12, 1.2),
        "Neal's funnel, d = 10": shapes.funnel,
        "banana, d = 6": shapes.banana,
    },
    "Periods": {
        "a period": lambda: latent.unknown_period(30, 7.3, (2, 30), 0.5),
        "a period and its alias": lambda: latent.nightly(25, 3.7, 300),
        "a frequency": lambda: latent.unknown_period(40, 2.2, (0, 1), 0.7, True),
    },
    "Sums of exponentials": {
        "two decays": lambda: latent.exponentials([0.3, 2.5], [2, 3], 0.05),
        "two ordered decays": lambda: latent.exponentials([0.4, 2], [2, 2], 0.1, True),
    },
    "Walls": {
        "a flat box, d = 3": lambda: independent(*[stats.uniform(0.2, 1)] * 3),
        "a simplex, d = 4": shapes.simplex,
        "a corner, d = 4": shapes.corner,
        "ordered values, d = 5": lambda: shapes.ordered(5),
    },
    "Regressions and skew": {
        "a trend": regressions.trend,
        "unlike columns, d = 10": regressions.ill_scaled,
        "logistic": regressions.logistic,
        "skewed, d = 20": lambda: shapes.skewed(20),
    },
}

HELD_OUT = {
    "Extreme units": {
        "a time with heavy tails": lambda: independent(stats.t(6, 1700000000.5, 0.05), bounds=[POSITIVE]),
        "correlated, in unlike units": lambda: in_units(
            regressions.linear(np.vander(np.linspace(0, 2, 15), 4), [1, -2, 0.5, 3], 0.5),
            [1e9, 0, 0, -3e-15, 0],
            [0.01, 1e-22, 1e33, 1e-18, 1e6],
            bounds=[*[None] * 4, POSITIVE],
        ),
        "far inside its bounds": lambda: independent(
            stats.logistic(4e-22, 1e-23),
            stats.gamma(9, scale=1e32),
            stats.norm(3, 0.2),
            bounds=[(-1, 5), POSITIVE, (-1e12, 1e12)],
        ),
        "a line against time stamps": lambda: regressions.line(
            1.7e9 + 60 * np.arange(50), -3.4e6, 0.002, 0.4
        ),
    },
    "Crossed modes": {
        "six modes, d = 15": lambda: modes.crossed([(-2, 1, 5), (3, 6)], 15, 0.2),
        "sixteen modes, d = 4": lambda: modes.crossed([(-1, 2), (0.5, 3), (10, 14), (-7, -3)], 4, 0.15),
        "two modes in a box, d = 14": lambda: modes.two_in_a_box(14, 1),
        "three blocks of signs, d = 9": lambda: modes.sign_blocks(
            [1, 2, -3, 4, 0.5, 2, 1.5, -2.5, 6], [0, 0, 0, 1, 1, 1, 2, 2, 2]
        ),
        "two unlike modes, d = 20": lambda: modes.gaussians(
            [0.7, 0.3], [np.full(20, 2), np.full(20, -2)], [1, 0.6]
        ),
    },
    "Label switching": {
        "three means that overlap": lambda: modes.mixture_means([-1.5, 0.5, 3], np.linspace(-9, 10, 91)),
        "three components, d = 8": lambda: modes.mixture_labels(
            [-8, 2, 13], [0.7, 0.6, 1], [12, 22, 16], True
        ),
        "four components, d = 8": lambda: modes.mixture_labels([-14, -4, 5, 15], [0.7] * 4, [12] * 4, False),
    },
    "Latent scales and processes": {
        "13 groups, centred": lambda: latent.simulated_groups(13, 0.8, True),
        "a random walk, d = 13": lambda: latent.random_walk(12, True),
        "Gaussian process, d = 14": lambda: latent.gaussian_process(12, 0.8),
        "a process's hyperparameters": regressions.process_hyperparameters,
    },
    "Funnels and bends": {
        "funnel, d = 15": lambda: shapes.funnel(15, 1.8),
        "a latent variance, d = 13": lambda: shapes.latent_variance(13, 4),
        "a sharp banana, d = 10": lambda: shapes.banana(10, 0.1),
    },
    "Periods": {
        "a short period": lambda: latent.unknown_period(36, 1.7, (1, 20), 0.6),
        "a long period and its alias": lambda: latent.nightly(30, 11.4, 200),
        "a faint frequency": lambda: latent.unknown_period(24, 5.1, (0, 0.5), 0.9, True),
    },
    "Sums of exponentials": {
        "a rise and a decay": lambda: latent.exponentials([0.35, 1.8], [3, -3], 0.1),
        "two close decays": lambda: latent.exponentials([0.6, 1.3], [2, 2], 0.1),
    },
    "Walls": {
        "a ball, d = 8": lambda: shapes.ball(8),
        "a corner, d = 7": lambda: shapes.corner(7),
        "a uniform distribution's ends": shapes.end_points,
    },
    "Regressions and skew": {
        "a precise line": lambda: regressions.line(np.linspace(0, 1, 40), 2500, -700, 1e-3),
        "unlike columns, d = 20": lambda: regressions.ill_scaled(19),
        "Poisson": regressions.poisson,
        "skewed, d = 12": lambda: shapes.skewed(12),
    },
}


def makers(half):
    return {name: make for family in half.values() for name, make in family.items()}
