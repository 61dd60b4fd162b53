"""The registry of the papers' printed results. It feeds the Papers page and `pmc-lab reproduce`."""

from dataclasses import dataclass, replace

from pmc_core.lessons.kit.outcome import Outcome, Progress, part
from pmc_core.lessons.kit.settings import SEED, Choice, Flag, Preset, Settings
from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.papers import cornebise, douc, malefaki, marin, slides
from pmc_core.lessons.papers import slides_mcmc as basics
from pmc_core.lessons.papers.claim import Claim, Effort, Finding

PAPERS: dict[str, tuple[str, tuple[Claim, ...]]] = {
    "douc": ("Douc et al. 2007", douc.CLAIMS),
    "slides": ("Robert's slides", basics.CLAIMS + slides.CLAIMS),
    "malefaki": ("Malefaki and Iliopoulos", malefaki.CLAIMS),
    "marin": ("Marin et al. 2014", marin.CLAIMS),
    "cornebise": ("Cornebise et al.", cornebise.CLAIMS),
}
_LABELS = {name: label for name, (label, _) in PAPERS.items()} | {"all": "All of them"}


@dataclass(frozen=True)
class PaperSettings(Settings):
    paper: str = Choice("Paper", "Whose results to rerun.", _LABELS).default("douc")
    full: bool = Flag(
        "Full size", "Run each check at the paper's own size, or with more reruns. It is slower."
    ).default(False)
    seed: int = SEED.default(1)


SETTINGS = PaperSettings
PRESETS = {name: Preset(label, {"paper": name}) for name, label in _LABELS.items()}


@dataclass(frozen=True)
class Checked:
    paper: str
    claim: Claim
    finding: Finding

    @property
    def verdict(self) -> str:
        if not self.finding.sound:
            return "Undecided: our run missed the exact value. Try another seed, or the full size."
        if self.finding.reproduces:
            return "Roughly reproduces." if self.finding.roughly else "Reproduces."
        return f"Does not reproduce. {self.claim.reason or 'We know of no cause: try another seed.'}"


@dataclass(frozen=True, eq=False)
class Review(Outcome):
    rows: list[Checked]


def run(settings: PaperSettings, progress: Progress) -> Review:
    chosen = [
        (label, claim)
        for name, (label, claims) in PAPERS.items()
        for claim in claims
        if settings.paper in {name, "all"}
    ]
    rows, runs = [], Effort(settings.seed, settings.full, progress)
    for index, (label, claim) in enumerate(chosen):
        progress(index / len(chosen))
        rows.append(
            Checked(
                label,
                claim,
                claim.check(replace(runs, progress=part(progress, index, len(chosen)))),
            )
        )
    undecided = sum(not row.finding.sound for row in rows)
    good = sum(row.finding.sound and row.finding.reproduces for row in rows)
    text = f"{good} of {len(rows)} printed results reproduce, and {len(rows) - good - undecided} do not. "
    text += (
        f"On {undecided}, our run missed the exact value."
        if undecided
        else "Our runs agree with every exact value."
    )
    return Review(Verdict(not undecided, text), rows)
