"""Against other packages, on the same problem."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
from pypmc.density.mixture import create_gaussian_mixture
from pypmc.mix_adapt.pmc import gaussian_pmc

import pmc_core as pmc
from pmc_core.problems import benchmarks
from pmc_core.problems.records import NILE_MODEL, nile_flows
from tests.benchmarks.measure import against_rival, seconds

N = 100_000
THEIR_FILTER = f"""
import sys, time, numpy as np, particles
from particles import distributions as laws, state_space_models as models
from particles.collectors import Moments

class Nile(models.StateSpaceModel):
    def PX0(self): return laws.Normal(1000.0, 1e5**0.5)
    def PX(self, t, xp): return laws.Normal(xp, 1469.1**0.5)
    def PY(self, t, xp, x): return laws.Normal(x, 15099**0.5)

for threshold in sys.stdin:
    start = time.perf_counter()
    fk = models.Bootstrap(Nile(), np.array(sys.argv[1:], float))
    particles.SMC(fk=fk, N={N}, ESSrmin=float(threshold), collect=[Moments()]).run()
    print(time.perf_counter() - start, flush=True)
"""
THEIR_TEMPERING = """
import time, numpy as np, particles
from particles import distributions as laws, smc_samplers as samplers

class Skewed(samplers.TemperingBridge):
    def logtarget(self, theta):
        return (2 * theta["x"] - np.exp(theta["x"])).sum(axis=1)

model = Skewed(base_dist=laws.StructDist({"x": laws.MvNormal(loc=np.zeros(10), scale=3.0)}))
for wastefree, n, length in ((True, 100, 300), (False, 3000, 30)):
    times, logs = [], []
    for seed in range(41):
        np.random.seed(seed)
        began = time.process_time()
        run = particles.SMC(fk=samplers.AdaptiveTempering(model, wastefree=wastefree, len_chain=length), N=n)
        run.run()
        times.append(time.process_time() - began)
        logs.append(run.logLt)
    print(np.mean(times[1:]), np.mean(np.square(logs[1:])))
"""


def mixture_pmc():
    """d = 5, three components, N = 100,000 and ten iterations, against pypmc on its own densities."""
    means, covs, shares = np.outer([-3, 0, 3], np.ones(5)), np.array([np.eye(5)] * 3), np.full(3, 1 / 3)

    def ours():
        target, start = (pmc.Mixture(shares, [*map(pmc.Gaussian, means + k, covs * (1 + k))]) for k in (0, 1))
        return pmc.run_mixture_pmc(target, start, n_particles=N, n_iterations=10, seed=0)

    def theirs():
        target, proposal = (create_gaussian_mixture(means + k, covs * (1 + k), shares) for k in (0, 1))
        for _ in range(10):
            points = proposal.propose(N, shuffle=False)
            weights = np.exp(target.multi_evaluate(points) - proposal.multi_evaluate(points))
            proposal = gaussian_pmc(points, proposal, weights, copy=False)

    slow = seconds(theirs, 1)
    for threads in "12":
        with mock.patch.dict(os.environ, PMC_THREADS=threads):
            yield against_rival(f"PMC_THREADS={threads}", seconds(ours), slow, 30)


@contextmanager
def _in_particles(script, *arguments):
    """A process that runs the script. `particles` gets its own venv, for numpy 1."""
    with tempfile.TemporaryDirectory() as folder:
        python = Path(folder) / "bin" / "python"
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "-q", "particles"], check=True, capture_output=True)
        command = [python, "-c", script, *map(str, arguments)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
            yield process


def tempering():
    """Ten skewed coordinates, against `particles`: time × squared error of log Z, over 40 runs."""
    target, start = benchmarks.skewed(10).target, pmc.Gaussian(np.zeros(10), 9)
    pmc.run_smc(target, start, n_particles=2000, seed=40)
    began = time.process_time()
    found = [
        pmc.run_smc(target, start, n_particles=5000, seed=seed).sample.log_evidence for seed in range(40)
    ]
    ours = (time.process_time() - began) / 40, np.mean(np.square(found))
    yield f"ours: {ours[0]:.2f} s a run, RMS error {ours[1] ** 0.5:.3f}"
    with _in_particles(THEIR_TEMPERING) as process:
        rows = np.loadtxt(process.stdout)
    for label, (taken, square) in zip(("waste-free, 100 × 300", "standard, 3,000 × 30"), rows, strict=True):
        ratio = taken * square / np.prod(ours)
        yield f"{label}: {taken:.2f} s, RMS error {square**0.5:.3f}; at equal error we are {ratio:.1f}×"


def bootstrap_filter():
    """The Nile at N = 100,000 with moments, against `particles`. They take turns for 21 rounds."""
    with _in_particles(THEIR_FILTER, *nile_flows()) as process:

        def theirs(threshold):
            print(threshold, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        def ours():
            began = time.perf_counter()
            pmc.run_filter(NILE_MODEL, nile_flows(), n_particles=N, seed=0)
            return time.perf_counter() - began

        always, own, lazily = np.transpose([(theirs(1), ours(), theirs(0.5)) for _ in range(22)][1:])
    for label, times in (("both resample at every step", always), ("theirs if the ESS is below N/2", lazily)):
        yield f"{label}: best times {times.min() / own.min():.2f}×, median {np.median(times / own):.2f}×"


BENCHMARKS = (mixture_pmc, tempering, bootstrap_filter)
