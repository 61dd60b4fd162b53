"""The strategies of the search and of `fit`, and the numbers that tune them.

Distances are in sds of a mode's Laplace approximation, and differences of density are in logs. The benchmark
`fit_ablation` switches each strategy off in turn.
"""

from enum import Flag, auto

import numpy as np


class Strategy(Flag):
    """docs/algorithms.md says what each of these buys."""

    COORDINATE_SEARCH = auto()
    PATTERN_STARTS = auto()
    SCATTERED_STARTS = auto()
    GRADIENT_ASCENT = auto()
    AXIS_SCAN = auto()
    CROSSOVER = auto()
    PERMUTATION = auto()
    MEASURED_WIDTHS = auto()
    WALL_ESCAPE = auto()
    PATH_MODES = auto()
    COMPONENT_GROWTH = auto()
    LEVERAGE = auto()
    DEFENSIVE_MIXTURE = auto()
    RIDGE = auto()
    RECYCLING = auto()
    AUDIT = auto()
    SECOND_SEARCH = auto()


ALL = ~Strategy(0)

# When two modes are one
# A start nearer than this to a known mode, or to a better start, would only find the same mode again.
DIFFERENT_MODE = 4
# Two results of Newton's method are one mode if each is this near the other.
SAME_MODE = 1.5
# Two log densities count as equal within this.
TIE = 0.1
# A mode that counts this much less than the first is left out, and at most so many are kept.
NEGLIGIBLE, MAX_MODES = 12, 64
# The density has a valley between two points if it dips by this much.
VALLEY = 0.4

# The search
# A wave tries at most so many starts, and gives at most so many of them to Newton's method.
MAX_STARTS, MAX_MAXIMISATIONS = 60, 12
# The first maximisations have an allowance of so many steps each.
STEPS_PER_FIRST_START = 60
# A wave ranks up to so many candidates, and may spend one part in so many of the budget on that.
MAX_CANDIDATES, CANDIDATE_PARTS = 1500, 25
# Scattered starts have these scales, and pattern starts span this range.
SCALES, PATTERN_DISTANCES = np.array([1, 10, 0.1, 3, 100, 30, 1, 1000]), (1.5, 400)
# A parameter is in ordinary units up to this size, or this logarithm if it has a bound.
ORDINARY, ORDINARY_LOG = 1e3, 8
# A mode is crossed with at most so many others.
MAX_PARTNERS = 6

# Coordinate search: its trial steps, its most moves along an axis, and the gain that earns another sweep
COORDINATE_STEPS, MAX_COORDINATE_MOVES, SWEEP_GAIN = 4.0 ** np.arange(-2, 3), 150, 100

# Newton's method: its finite difference, the least that it may shrink to at a wall, and its line search
NEWTON_DIFFERENCE, MIN_DIFFERENCE = 0.1, 1e-5
NEWTON_LENGTHS, MAX_NEWTON_STEPS = np.array([1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 1, 2, 4, 16]), 80
# A path whose surroundings have lost this much mass is going down the neck of a funnel.
NECK = 20

# Gradient ascent: its steps, its finite difference and its line search
ASCENT_STEPS, ASCENT_DIFFERENCE, ASCENT_LENGTHS = 5, 0.01, np.array([0.03, 0.15, 0.5, 1, 3, 12])

# The scan of an axis
# It goes at least this far. It starts with so many points, and adds more until each maximum has so many.
SCAN_DISTANCE, SCAN_POINTS, POINTS_PER_MAXIMUM = 300, 64, 5
# So many local maxima suggest an unknown period, and fewer the components of a mixture.
PERIODIC = 10

# The budget of fit
# These are the most that each part may take. The search's share includes its waves'.
SEARCH_SHARE, WAVES_SHARE, RIDGE_SHARE, AUDIT_SHARE, NONCENTRING_SHARE = 0.32, 0.28, 0.14, 0.07, 0.04
SEARCH_WAVES, AUDIT_WAVES = 8, 4
# Learning takes this share of what the search leaves, in so many rounds. The last draws are at least so many.
LEARNING_SHARE, ROUNDS, MIN_DRAWS = 0.45, 12, 4000
# With a precision, a first attempt has this budget, and so much more for each dimension.
QUICK_BUDGET, QUICK_BUDGET_PER_DIM = 9000, 1000
# Its second search has this budget for each squared dimension, up to a limit.
SECOND_SEARCH_PER_SQUARED_DIM, LONGEST_SECOND_SEARCH = 220, 25_000

# The proposal of fit
# These are the degrees of freedom of the components on modes, on ridges, and of the defensive copies.
MODE_DF, RIDGE_DF, DEFENSIVE_DF = 5, 8, 2
MAX_COMPONENTS, EM_STEPS, EM_POINTS = 16, 6, 8000
# Defensive copies have this share, and this many times the scale matrix. The first proposal keeps a share.
DEFENSIVE_SHARE, DEFENSIVE_WIDENING, FIRST_SHARE = 0.2, 3.0, 0.03

# Ridges
# They are laid in these rounds, if the tail index of the draws' influence is above this.
RIDGE_ROUNDS, THIN_TAIL = (2, 5, 8), 0.45
# One ridge has at least this share of the draws, and all together have at most this.
MIN_RIDGE_SHARE, MAX_RIDGE_SHARE = 0.04, 0.6
# From one slice to the next, the log sds, the centre and the log mass change by this much, as one length.
SLICE_CHANGE, MAX_SLICES, SLICE_NEWTON_STEPS = 1.3, 48, 3
# A ridge ends where a slice counts this much less than the best.
FAINT = 9
# A coordinate is a scale if two of its sds change the others' log curvatures by this much, as one length.
SCALING = 1.5

# The audit
# It probes so many modes, with so many draws each, and wants this many starts or one for each dimension.
MAX_PROBED, PROBE_DRAWS, ENOUGH_STARTS = 8, 120, 10
# A place is out of reach if one draw there would have this much influence. So much mass may be out of reach.
OUT_OF_REACH, TOLERATED_MASS = 0.01, 0.02
# A density may be undefined this far from every component. Nearer, that is an error.
FAR_AWAY = 12
