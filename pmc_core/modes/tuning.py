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
# The test for one probes these shares of the way from a start to a mode, or so many points between two modes.
VALLEY_PROBES, POINTS_BETWEEN_MODES = (0.25, 0.5), 6
# A mode's width is measured at these multiples of its sds, out to where the density has dropped by this much.
WIDTH_FACTORS, WIDTH_DROP = 2.0 ** np.arange(-9, 10), 2.5

# The search
# A wave's number of starts is within this range, and it gives at most so many of them to Newton's method.
WAVE_STARTS, MAX_MAXIMISATIONS = (4, 60), 12
# At most so many starts are tested for valleys at a time.
MAX_VALLEY_TESTS = 60
# One part in so many of the spare budget goes to each of these: the ascents of one wave, the coordinate
# search, the tests for valleys, and the reserve that the first maximisations and the scans must leave.
ASCENT_PARTS, COORDINATE_PARTS, VALLEY_PARTS, RESERVE_PARTS = 12, 3, 2, 3
# A batch of tries for the support has a size within this range, and takes one part in so many of the budget.
SUPPORT_BATCH, SUPPORT_PARTS = (8, 400), 8
# The first maximisations have an allowance of so many steps each.
STEPS_PER_FIRST_START = 60
# A wave's number of candidates is within this range. It may spend one part in so many of the budget on them.
WAVE_CANDIDATES, CANDIDATE_PARTS = (8, 1500), 25
# A candidate needs this excess over what the known modes predict. The offset damps the excess near a mode.
MIN_EXCESS, EXCESS_OFFSET = 0.01, 10
# Scattered starts have these scales, and pattern starts span this range.
SCALES, PATTERN_DISTANCES = np.array([1, 10, 0.1, 3, 100, 30, 1, 1000]), (1.5, 400)
# A coordinate with one bound is scattered at scales within this range, and one with two at this scale.
LOG_SCALES, LOGIT_SCALE = (1, 4), 1.5
# On a coordinate with a bound, a start lies at most this much further from zero than the mode does.
BOUNDED_MARGIN = 6
# A parameter is in ordinary units up to this size, or this logarithm if it has a bound. Beyond that, starts
# are scattered about the mode in units of so many sds.
ORDINARY, ORDINARY_LOG, SCATTER_SDS = 1e3, 8, 10
# A mode is crossed with at most so many others, in the coordinates where they lie this far apart.
MAX_PARTNERS, CROSSOVER_DISTANCE = 6, 2
# A mode lies against a wall if the support ends this near. The escape makes at most so many Gibbs sweeps.
WALL_DISTANCE, MAX_WALL_SWEEPS = 0.05, 12
# Each Gibbs move chooses among these multiples of the coordinate's scale.
WALL_OFFSETS = np.outer([-1, 1], 2.0 ** np.arange(-9, 7)).ravel()

# Coordinate search: its trial steps, its most moves along an axis, and the gain that earns another sweep
COORDINATE_STEPS, MAX_COORDINATE_MOVES, SWEEP_GAIN = 4.0 ** np.arange(-2, 3), 150, 100
# Its unit for an axis is the longest step over which the density drops by less than this.
COORDINATE_DROP = 2

# Newton's method: its finite difference, the least that it may shrink to at a wall, and its line search
NEWTON_DIFFERENCE, MIN_DIFFERENCE = 0.1, 1e-5
NEWTON_LENGTHS, MAX_NEWTON_STEPS = np.array([1e-4, 1e-3, 0.01, 0.1, 0.3, 0.6, 1, 2, 4, 16]), 80
# A path has converged once a step gains less than this, if no log curvature changed by more than the second
# number, or if the path has taken more steps than the third.
CONVERGED_GAIN, SETTLED_CURVATURE, SETTLING_STEPS = 0.01, 1.5, 15
# At a wall the finite difference shrinks so many times, and a path gives up after so many steps with no gain.
WALL_SHRINKAGE, MAX_IDLE_STEPS = 5, 5
# After this share of the budget only the highest path goes on. Any path needs the budget for so many steps.
ALL_PATHS_SHARE, STEPS_PER_PATH = 0.25, 4
# A path whose surroundings have lost this much mass is going down the neck of a funnel.
NECK = 20

# Gradient ascent: its steps, its finite difference and its line search
ASCENT_STEPS, ASCENT_DIFFERENCE, ASCENT_LENGTHS = 5, 0.01, np.array([0.03, 0.15, 0.5, 1, 3, 12])

# The scan of an axis
# It goes at least this far. It starts with so many points, and adds more until each maximum has so many.
SCAN_DISTANCE, SCAN_POINTS, POINTS_PER_MAXIMUM = 300, 64, 5
# It also goes at least so many times the coordinate's size, and so many times its unit.
SCAN_SIZES, SCAN_UNITS = 3, 50
# The best mode is scanned again if it is this much higher. An axis that was covered before then gets one part
# in so many of the spare budget.
RESCAN_GAIN, RESCAN_PARTS = 1, 3
# An axis is covered if the scan has profiled this share of its turning points.
COVERED_SHARE = 0.25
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
# That search takes at most one part in so many of the whole budget.
SECOND_SEARCH_PARTS = 4
# The first attempt needs a whole budget of so many times its own. If it has warnings, it may overspend by one
# part in so many.
MIN_QUICK_BUDGETS, OVERSPEND_PARTS = 2, 2
# A further batch aims at this many times the draws that the precision needs, and is within this range of
# multiples of the draws so far.
DRAWS_MARGIN, BATCH_GROWTH = 1.2, (0.5, 4)
# Non-centring needs a budget of so much for each dimension.
NONCENTRING_PER_DIM = 20

# The proposal of fit
# These are the degrees of freedom of the components on modes, on ridges, and of the defensive copies.
MODE_DF, RIDGE_DF, DEFENSIVE_DF = 5, 8, 2
MAX_COMPONENTS, EM_STEPS, EM_POINTS = 16, 6, 8000
# The first proposal also has components on so many of the points that Newton's method passed.
MAX_PATH_MODES = 2
# A round adds at most so many components, each with this share. One dies below so many times EM's floor.
MAX_NEW_COMPONENTS, NEW_SHARE, DEAD_SHARES = 2, 0.1, 1.5
# These count effective points, in multiples of d + 2: those that a component needs, those that its old
# covariance counts for, and those below which the weights are tempered.
COMPONENT_POINTS, SHRINKAGE_POINTS, TEMPERING_POINTS = 12, 3, 15
# That last ESS is at most one part in so many of a batch, and gains one part in so many of all draws so far.
TEMPERING_BATCH_PARTS, TEMPERING_POOL_PARTS = 5, 50
# So many resampled points fit the ridges' shares, and so many judge the earlier rounds' proposals.
SHARING_POINTS, JUDGING_POINTS = 1000, 2000
# Defensive copies have this share, and this many times the scale matrix. The first proposal keeps a share.
DEFENSIVE_SHARE, DEFENSIVE_WIDENING, FIRST_SHARE = 0.2, 3.0, 0.03

# Ridges
# They are laid in these rounds, if the tail index of the draws' influence is above this.
RIDGE_ROUNDS, THIN_TAIL = (2, 5, 8), 0.45
# One ridge has at least this share of the draws, and all together have at most this.
MIN_RIDGE_SHARE, MAX_RIDGE_SHARE = 0.04, 0.6
# From one slice to the next, the log sds, the centre and the log mass change by this much, as one length.
SLICE_CHANGE, MAX_SLICES, SLICE_NEWTON_STEPS = 1.3, 48, 3
# The first step is this long, and each later one is within this range of multiples of the one before.
FIRST_SLICE_STEP, SLICE_STEP_GROWTH = 0.25, (0.5, 1.7)
# A slice is this share of a step thick, and Newton's method stops on it once a step gains less than this.
SLICE_THICKNESS, SLICE_GAIN = 0.6, 1
# A ridge ends where a slice counts this much less than the best. It was cut short if an end is within this.
FAINT, UNFINISHED = 9, 3
# So many of the most influential draws choose the coordinate to follow.
INFLUENTIAL_DRAWS = 60
# A coordinate is a scale if two of its sds change the others' log curvatures by this much, as one length.
SCALING = 1.5
# The search for scales has this finite difference, and leaves one part in so many of the ridges' budget.
SCALING_DIFFERENCE, RIDGE_RESERVE_PARTS = 0.3, 2

# The audit
# It probes so many modes, with so many draws each, and wants this many starts or one for each dimension.
MAX_PROBED, PROBE_DRAWS, ENOUGH_STARTS = 8, 120, 10
# Its search leaves one part in so many of its budget for those draws.
PROBE_PARTS = 6
# A best mode against a wall gets a warning if a valley this deep separates it from another.
DEEP_VALLEY = 3
# The log evidence of the last batch may differ from the whole sample's by this much, plus so many errors.
EVIDENCE_SLACK, EVIDENCE_ERRORS = 0.05, 5
# A place is out of reach if one draw there would have this much influence. So much mass may be out of reach.
OUT_OF_REACH, TOLERATED_MASS = 0.01, 0.02
# A density may be undefined this far from every component. Nearer, that is an error.
FAR_AWAY = 12
