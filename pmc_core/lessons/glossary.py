"""The words that lessons use, each explained once."""

GLOSSARY = {
    "target": (
        "The distribution π that we want to learn about. We can compute its density, perhaps only up to a "
        "constant, but cannot draw from it."
    ),
    "proposal": "A distribution that we can draw from, in the target's place.",
    "weight": (
        "The target's density over the proposal's, at a draw. It says how much that draw should count. ω̄ "
        "is a weight scaled so that all of them sum to 1."
    ),
    "particle": "One draw, with its weight.",
    "kernel": (
        "A rule for proposing a new point x′ from an old one x. A random walk adds a random step; an "
        "independent kernel ignores x."
    ),
    "α": (
        "The share of the particles that each kernel moves. The shares sum to 1, "
        "and they are what PMC adapts."
    ),
    "simplex": "All possible α. For three kernels it is a triangle, whose corners each use one kernel alone.",
    "KL": (
        "The Kullback-Leibler divergence, also written KLD: how far the proposal is from the target, in "
        "the sense that matters for the weights. It is 0 only for a perfect proposal."
    ),
    "ESS": (
        "The effective sample size, 1 / Σ ω̄²: roughly how many exact draws the weighted sample is worth. "
        "It cannot see a region that no particle reached."
    ),
    "k̂": (
        "An estimate of how heavy the largest weights are. Above 0.5 they behave, at this N, as if their "
        "variance were infinite; above 0.7, estimates and their error bars may mislead."
    ),
    "curve of proportions": (
        "The share of the total weight that the heaviest particles carry. The diagonal is perfect; a curve "
        "that hugs the top left corner means a few particles carry everything."
    ),
    "resampling": (
        "Drawing particles again in proportion to their weights, "
        "so that heavy ones multiply and light ones vanish."
    ),
    "Rao-Blackwellisation": (
        "Averaging over a random choice instead of using its outcome. "
        "Here the choice is which kernel moved a particle."
    ),
    "MCMC": (
        "Markov chain Monte Carlo: a random path, each step of which depends only on the last, built to "
        "visit every region as often as the target says."
    ),
    "sojourn": "The time for which a jump process holds one state.",
    "total variation": (
        "The largest difference between the probabilities that two laws give to one event, from 0 to 1."
    ),
    "AMIS": "Adaptive multiple importance sampling: refit the proposal stage by stage, and keep every draw.",
    "particle filter": (
        "Importance sampling repeated over time, to track a hidden state as observations arrive. The "
        "bootstrap filter proposes from the model's own dynamics, the prior kernel."
    ),
    "expert": (
        "One component of an adapted kernel. A gate gives its share, which depends on the ancestor: the "
        "particle being moved."
    ),
    "multiplier": (
        "A factor that makes an ancestor more or less likely to be chosen. The new weight is divided by it."
    ),
    "entropy": "Negated, it is Σ ω̄ log(Nω̄): 0 for equal weights. It estimates the KL divergence.",
    "evidence": "The target's normalising constant Z. The average weight estimates it.",
    "standard error": "The standard deviation that an estimate would have over reruns with other seeds.",
}
