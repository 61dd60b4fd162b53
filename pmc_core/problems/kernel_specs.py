"""Kernels as text, such as "local: student walk scale=0.8 df=3; far: gaussian independent centre=2,0"."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmc_core.arrays import FloatArray
from pmc_core.checks import as_choice
from pmc_core.densities.distribution import Distribution
from pmc_core.densities.elliptical import Gaussian, StudentT
from pmc_core.densities.kernels import Independent, Kernel, RandomWalk
from pmc_core.densities.product import Product, TwoSidedRayleigh
from pmc_core.errors import PmcError
from pmc_core.text import numbers_text, parse_numbers, quoted

MIN_KERNELS, MAX_KERNELS = 2, 10
LONGEST_NAME = 30
FAMILIES = {
    "gaussian": "Gaussian",
    "student": "Student",
    "cauchy": "Cauchy",
    "student-product": "Product of Students",
    "rayleigh": "Two-sided Rayleigh",
}
MOVES = {"walk": "Random walk", "independent": "Independent"}
# Lowest and highest value of each option.
OPTIONS = {"scale": (1e-12, 1e9), "centre": (-1e9, 1e9), "df": (0.5, 1000), "corr": (-1, 1), "shape": (0, 9)}


@dataclass(frozen=True)
class KernelSpec:
    """The description of a kernel, from which `build` makes it for a given target.

    `scale` is in the target's units (an sd, for a Gaussian), and `centre` shifts the draw. `shape` picks one
    of the target's own matrices, counted from 1; 0 means equal correlations `corr`.
    """

    name: str
    family: str = "gaussian"
    move: str = "walk"
    scale: tuple[float, ...] = (1.0,)
    centre: tuple[float, ...] = (0.0,)
    df: tuple[float, ...] = (3.0,)
    corr: tuple[float, ...] = (0.0,)
    shape: tuple[float, ...] = (0.0,)

    def text(self) -> str:
        plain = KernelSpec(self.name)
        changed = [key for key in OPTIONS if getattr(self, key) != getattr(plain, key)]
        options = [f"{key}={numbers_text(getattr(self, key)).replace(' ', '')}" for key in changed]
        return " ".join([f"{self.name}:", self.family, self.move, *options])

    def build(self, dim: int, shapes: Sequence[FloatArray]) -> Kernel:
        try:
            distribution = self._distribution(dim, shapes)
        except PmcError as error:
            raise PmcError(f"Kernel {quoted(self.name)}: {error}") from None
        return RandomWalk(distribution) if self.move == "walk" else Independent(distribution)

    def location_and_scale(self, dim: int, shapes: Sequence[FloatArray]) -> tuple[FloatArray, FloatArray]:
        """Return the kernel's centre and scale matrix, which for a Gaussian is its covariance."""
        for key in ("scale", "centre"):
            if (given := len(getattr(self, key))) not in {1, dim}:
                raise PmcError(f"its {key} has {given} numbers, but the target has dimension {dim}.")
        scale, centre = np.broadcast_to(self.scale, dim), np.broadcast_to(self.centre, dim)
        (corr,), (shape,) = self.corr, self.shape
        if shape not in range(len(shapes) + 1):
            raise PmcError(f"it asks for the target's matrix {shape:g}, but this target has {len(shapes)}.")
        base = shapes[int(shape) - 1] if shape else corr + (1 - corr) * np.eye(dim)
        if self.family in {"student-product", "rayleigh"}:
            base = np.diag(np.diag(base))
        return centre, base * np.outer(scale, scale)

    def _distribution(self, dim: int, shapes: Sequence[FloatArray]) -> Distribution:
        (centre, matrix), (df,) = self.location_and_scale(dim, shapes), self.df
        margins = list(zip(centre, np.diag(matrix), strict=True))
        if self.family == "student-product":
            return Product([StudentT(middle, square, df) for middle, square in margins])
        if self.family == "rayleigh":
            return Product([TwoSidedRayleigh(middle, np.sqrt(square)) for middle, square in margins])
        if self.family == "gaussian":
            return Gaussian(centre, matrix)
        return StudentT(centre, matrix, 1 if self.family == "cauchy" else df)


def _starts_a_kernel(line: str, before: str) -> bool:
    """Return whether a line starts a new kernel, since one kernel may also run over several lines."""
    described = before.rpartition(":")[2].split()
    if ":" in line:
        return ":" in before or (len(described) > 1 and described[0] in FAMILIES)
    return len(described) > 1 and "=" not in line.split()[0]


def _entries(text: str) -> list[str]:
    """Return the text of each kernel. Semicolons or new lines divide them."""
    entries: list[str] = []
    for part in text.split(";"):
        for index, line in enumerate(filter(str.strip, part.splitlines())):
            if index and not _starts_a_kernel(line, entries[-1]):
                entries[-1] += f" {line}"
            else:
                entries.append(line)
    return entries


def parse_kernels(text: str) -> tuple[KernelSpec, ...]:
    """Parse the kernels in `text`. A blank text has none."""
    entries = _entries(text)
    if entries and not MIN_KERNELS <= len(entries) <= MAX_KERNELS:
        raise PmcError(f"Give {MIN_KERNELS} to {MAX_KERNELS} kernels, not {len(entries)}.")
    return tuple(_parse_kernel(entry, number) for number, entry in enumerate(entries, 1))


def kernels_text(specs: Sequence[KernelSpec]) -> str:
    return "; ".join(spec.text() for spec in specs)


def parse_option(key: str, text: str, number: int) -> tuple[float, ...]:
    low, high = OPTIONS[as_choice(key, f"option of kernel {number},", OPTIONS)]
    values = parse_numbers(text, f"The {key} of kernel {number}")
    too_many = len(values) > 1 and key not in {"scale", "centre"}
    if not values or too_many or not all(low <= value <= high for value in values):
        raise PmcError(f"The {key} of kernel {number} must be from {low:g} to {high:g}, not {quoted(text)}.")
    return values


def _parse_kernel(entry: str, number: int) -> KernelSpec:
    name, _, description = entry.rpartition(":")
    words = description.split()
    if len(words) < 2:
        raise PmcError(
            f"Kernel {number} should read like 'local: gaussian walk scale=0.5', not {quoted(entry)}."
        )
    spec = KernelSpec(
        " ".join(name.split())[:LONGEST_NAME] or f"kernel {number}",
        as_choice(words[0][:40], f"family of kernel {number},", FAMILIES),
        as_choice(words[1][:40], f"move of kernel {number},", MOVES),
    )
    pairs = (word.partition("=") for word in words[2:])
    options = {key: parse_option(key[:40], value, number) for key, _, value in pairs}
    return dataclasses.replace(spec, **options)  # type: ignore[arg-type]


def gaussian_walks(*variances: float) -> str:
    return kernels_text([KernelSpec(f"variance {v:g}", scale=(float(np.sqrt(v)),)) for v in variances])
