"""Online EM for the experts (Cornebise et al., algorithms 1 and 2, with 5.11, 5.25 and 5.28 corrected)."""

from dataclasses import dataclass, replace

import numpy as np

from pmc_core.arrays import FloatArray, softmax
from pmc_core.filtering.clusters import cluster_labels
from pmc_core.filtering.experts import ExpertKernel, Experts, Features, log_gates
from pmc_core.filtering.model import Draws
from pmc_core.weights.sample import weighted_moments

_GATE_RIDGE, _LONGEST_GATE_STEP, _PILOT_UPDATES = 1e-3, 2.0, 4


@dataclass(frozen=True, eq=False)
class Learner:
    """The kernel, and the running averages behind it.

    mass: Σ v R. products: Σ v R u (z, f)(z, f)ᵀ, which holds the paper's three matrices as blocks.
    curvature: the gates' negated Hessian. spread: the covariance that a starved expert falls back on.
    """

    options: Experts
    kernel: ExpertKernel
    spread: FloatArray
    mass: FloatArray | float = 0.0
    products: FloatArray | float = 0.0
    curvature: FloatArray | float = 0.0

    def updated(
        self, draws: Draws, weights: FloatArray, step: float, labels: FloatArray | None = None
    ) -> "Learner":
        """Take a step of online EM, with `weights` v = w / (n c). `labels` are first responsibilities."""
        kernel, dim, ridge = self.kernel, len(self.spread), 1 / len(weights)
        features = kernel.features(draws.previous)
        if labels is None:
            terms, distances = kernel.log_terms(draws.previous, draws.states)
            shares = softmax(terms) * weights
            pulls = shares.copy()
            kernel.shape.discount(pulls, distances)
        else:
            shares = pulls = labels * weights
        both = np.vstack([(draws.states - kernel.origin).T, features])
        mass = (1 - step) * self.mass + step * shares.sum(axis=1)
        products = (1 - step) * self.products + step * (pulls[:, None] * both) @ both.T
        gram = products[:, dim:, dim:] + ridge * np.eye(len(features))
        cross = products[:, dim:, :dim] + ridge * kernel.slopes.transpose(0, 2, 1)
        slopes = np.linalg.solve(gram, cross).transpose(0, 2, 1)
        residual = np.concatenate([np.broadcast_to(np.eye(dim), kernel.covs.shape), -slopes], axis=2)
        scatter, counts = residual @ products @ residual.transpose(0, 2, 1), mass
        if self.options.pooled:
            scatter = np.broadcast_to(scatter.sum(axis=0), scatter.shape)
            counts = np.full_like(mass, mass.sum())
        covs = (scatter + ridge * self.spread) / (counts + ridge)[:, None, None]
        gates, curvature = np.zeros_like(kernel.gates), self.curvature
        if self.options.gates == "constant":
            gates[:, -1] = np.log((mass + 1e-12) / (mass[-1] + 1e-12))
        elif len(gates) > 1:
            # The gradient is this batch's alone: a running average would apply old steps again.
            gradient, batch_curvature = gate_derivatives(kernel.gates, features, shares)
            curvature = (1 - step) * curvature + step * batch_curvature
            move = step * np.linalg.solve(curvature + _GATE_RIDGE * np.eye(gradient.size), gradient.ravel())
            move /= max(1, np.abs(move).max() / _LONGEST_GATE_STEP)
            gates[:-1] = kernel.gates[:-1] + move.reshape(gradient.shape)
        kernel = replace(kernel, gates=gates, slopes=slopes, covs=covs)
        return replace(self, kernel=kernel, mass=mass, products=products, curvature=curvature)


def gate_derivatives(
    gates: FloatArray, features: FloatArray, shares: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the gradient and the negated Hessian of Σ shares · log α, in all gates but the last."""
    alpha, weights = np.exp(log_gates(gates, features))[:-1], shares.sum(axis=0)
    scaled = alpha[:, None] * features
    flat, size = scaled.reshape(-1, len(weights)), len(features)
    curvature = -(flat * weights) @ flat.T
    for j, block in enumerate((scaled * weights) @ features.T):
        curvature[j * size : (j + 1) * size, j * size : (j + 1) * size] += block
    return (shares[:-1] - weights * alpha) @ features.T, curvature


def _unrelated_to_ancestors(
    options: Experts, features: Features, origin: FloatArray, centres: FloatArray, spread: FloatArray
) -> Learner:
    """Return experts that ignore the ancestor: equal gates and no slopes."""
    slopes = np.zeros((len(centres), len(origin), len(features.centre) + 1))
    slopes[..., -1] = centres
    covs = np.tile(spread, (len(centres), 1, 1))
    kernel = ExpertKernel(features, origin, np.zeros_like(slopes[:, 0]), slopes, covs, options.df)
    return Learner(options, kernel, spread)


def first_learner(
    options: Experts, features: Features, pilot: Draws, weights: FloatArray, rng: np.random.Generator
) -> Learner:
    """Cluster the pilot's weighted pairs, give each expert a cluster, and update a few times.

    The paper's wide start puts each expert on a random pilot draw, as wide as all of them, and updates once.
    """
    count, states, origin = options.n_experts, pilot.states, weights @ pilot.states
    overall = weighted_moments(states, np.full(len(states), 1 / len(states)))[1]
    if options.start == "wide":
        centres = states[rng.choice(len(states), count, replace=count > len(states))] - origin
        learner = _unrelated_to_ancestors(options, features, origin, centres, overall)
        return replace(learner, spread=1e-3 * overall).updated(pilot, weights, 1)
    # One unit per coordinate, shared by ancestor and state, so that the data's own units do not matter.
    units = np.sqrt(weighted_moments(states, weights)[1].diagonal() + 1e-4 * states.var(axis=0)) + 1e-300
    pairs = np.hstack([pilot.previous, states]) / np.resize(units, pilot.previous.shape[1] + len(origin))
    labels = (cluster_labels(pairs, weights, count, rng) == np.arange(count)[:, None]).astype(float)
    centres = (labels * weights) @ (states - origin) / np.maximum(labels @ weights, 1e-300)[:, None]
    spread = weighted_moments(states - labels.T @ centres, weights)[1] + 1e-3 * overall
    learner = _unrelated_to_ancestors(options, features, origin, centres, spread)
    learner = learner.updated(pilot, weights, 1, labels)
    for _ in range(_PILOT_UPDATES):
        learner = learner.updated(pilot, weights, 1)
    return learner
