"""The registry of the papers' printed results. It feeds the Papers page and `pmc-lab reproduce`."""

from dataclasses import replace

from pmc_core.lessons.kit.experiment import Experiment, Outcome, Progress, declare_work, part
from pmc_core.lessons.kit.settings import SEED, Choice, Flag, Preset, Settings
from pmc_core.lessons.papers import (
    cornebise,
    cornebise_adapted,
    douc,
    douc_table,
    malefaki,
    marin,
    slides,
    slides_mcmc,
    slides_variance,
)
from pmc_core.lessons.papers.claim import CheckContext, Claim
from pmc_core.lessons.papers.tally import Checked, tally

PAPERS: dict[str, tuple[str, tuple[Claim, ...]]] = {
    "douc": ("Douc et al. 2007", douc.CLAIMS + douc_table.CLAIMS),
    "slides": ("Robert's slides", slides_mcmc.CLAIMS + slides.CLAIMS + slides_variance.CLAIMS),
    "malefaki": ("Malefaki and Iliopoulos", malefaki.CLAIMS),
    "marin": ("Marin et al. 2014", marin.CLAIMS),
    "cornebise": ("Cornebise et al.", cornebise.CLAIMS + cornebise_adapted.CLAIMS),
}
_LABELS = {name: label for name, (label, _) in PAPERS.items()} | {"all": "All of them"}


class PaperSettings(Settings):
    paper: str = Choice("Paper", "Whose results to rerun.", _LABELS).default("douc")
    full: bool = Flag(
        "Full size", "Run each check at the paper's own size, or with more reruns. It is slower."
    ).default(False)
    seed: int = SEED.default(1)


PRESETS = {name: Preset(label, {"paper": name}) for name, label in _LABELS.items()}


class PapersOutcome(Outcome):
    rows: list[Checked]


def run(settings: PaperSettings, progress: Progress) -> PapersOutcome:
    chosen = [
        (label, claim)
        for name, (label, claims) in PAPERS.items()
        for claim in claims
        if settings.paper in {name, "all"}
    ]
    declare_work(1 if settings.full else len(chosen) / 200)
    rows, context = [], CheckContext(settings.seed, settings.full, progress)
    for index, (label, claim) in enumerate(chosen):
        progress(index / len(chosen))
        finding = claim.check(replace(context, progress=part(progress, index, len(chosen))))
        rows.append(Checked(label, claim, finding))
    return PapersOutcome(tally(rows), rows)


EXPERIMENT = Experiment(PaperSettings, run, PRESETS, controls=("paper", "full"))
