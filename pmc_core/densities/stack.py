"""A mixture of Gaussians and Students that evaluates all components in one matrix product."""

from collections.abc import Sequence

import numpy as np

from pmc_core.arrays import FloatArray, blocks, safe_log
from pmc_core.densities.elliptical import BLOCK, Elliptical
from pmc_core.parallel import map_blocks

# In a component's own sds. Past it, one shared centre would cost too many digits.
_FARTHEST_FROM_CENTRE = 1e6


class StackedMixture:
    """Methods take and give `rows` of shape (d, n), since numpy is slow along a short last axis."""

    def __init__(self, weights: FloatArray, components: Sequence[Elliptical]) -> None:
        self.weights, self.components, self.dim = weights, components, components[0].dim
        # Measured from the components' centre, so that a distant origin costs no digits.
        self._centre = (weights @ [part.mean for part in components])[:, None]
        offsets = [part.whitener @ (self._centre[:, 0] - part.mean) for part in components]
        # One row for each coordinate of each component. The last column adds its offset from the centre.
        whiteners = np.vstack([part.whitener for part in components])
        self._whiteners = np.column_stack([whiteners, np.concatenate(offsets)])
        self._is_spread_out = np.abs(self._whiteners[:, -1]).max() > _FARTHEST_FROM_CENTRE
        self._log_weights = safe_log(weights)

    def blocks(self, n: int) -> list[slice]:
        """Return slices small enough for their whitened points to stay in the processor's cache."""
        return list(blocks(n, int(np.clip(16 * BLOCK // len(self._whiteners), 1024, BLOCK))))

    def whitened(self, rows: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the points in each component's own units, (K, d, n), and their squared lengths, (K, n)."""
        if self._is_spread_out:
            units = np.array([part.whitener @ (rows - part.mean[:, None]) for part in self.components])
            return units, np.einsum("kdn,kdn->kn", units, units)
        centred = np.empty((self.dim + 1, rows.shape[1]))
        np.subtract(rows, self._centre, out=centred[:-1])
        centred[-1] = 1
        units = (self._whiteners @ centred).reshape(len(self.components), self.dim, -1)
        return units, np.einsum("kdn,kdn->kn", units, units)

    def responsibilities(self, distances: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return unscaled responsibilities (K, n), their sums, and the mixture's log density."""
        terms = np.empty_like(distances)
        for k, part in enumerate(self.components):
            np.add(part.log_density_at(distances[k]), self._log_weights[k], out=terms[k])
        peak = np.maximum(terms.max(axis=0), -1e308)
        terms -= peak
        total = np.exp(terms, out=terms).sum(axis=0)
        return terms, total, safe_log(total) + peak

    def logpdf(self, rows: FloatArray) -> FloatArray:
        parts = map_blocks(
            lambda block: self.responsibilities(self.whitened(rows[:, block])[1])[2],
            self.blocks(rows.shape[1]),
        )
        return np.concatenate([np.empty(0), *parts])

    def draw(self, n: int, rng: np.random.Generator) -> FloatArray:
        """Return independent draws, grouped by component within each block. Each block has its own stream."""
        rows, spans = np.empty((self.dim, n)), list(blocks(n, 2 * BLOCK))

        def fill(job: tuple[slice, int]) -> None:
            block, stream = rows[:, job[0]], np.random.Generator(np.random.SFC64(job[1]))
            counts = stream.multinomial(block.shape[1], self.weights)
            for part, count, end in zip(self.components, counts, np.cumsum(counts), strict=True):
                draws = part.root @ part.spherical_draws(count, stream)
                np.add(draws, part.mean[:, None], out=block[:, end - count : end])

        map_blocks(fill, list(zip(spans, rng.integers(2**63, size=len(spans)).tolist(), strict=True)))
        return rows
