"""The verdict on each claim, and the count of verdicts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pmc_core.lessons.kit.verdict import Verdict
from pmc_core.lessons.papers.claim import Claim, Finding, Status
from pmc_core.text import counted

# The singular and the plural of each status.
_COUNTED = {
    Status.REPRODUCES: ("reproduces", "reproduce"),
    Status.ROUGHLY: ("agrees only roughly", "agree only roughly"),
    Status.FAILS: ("does not reproduce", "do not reproduce"),
    Status.UNDECIDABLE: ("cannot be decided from what is printed",) * 2,
    Status.TOO_CLOSE: ("is too close to call from our runs", "are too close to call from our runs"),
}
_OF_ADDITIONS = {Status.REPRODUCES: "Holds.", Status.FAILS: "Does not hold."}


@dataclass(frozen=True)
class Checked:
    paper: str
    claim: Claim
    finding: Finding

    @property
    def verdict(self) -> str:
        status = self.finding.status
        if not self.finding.sound:
            return "Not judged: our run missed the exact value. Try another seed, or the full size."
        if self.claim.addition:
            return _OF_ADDITIONS.get(status, status.value)
        if status is Status.REPRODUCES:
            return Status.REPRODUCES.value
        return f"{status.value} {self.finding.remark}".strip()


def tally(rows: Sequence[Checked]) -> Verdict:
    """Count the statuses. The verdict holds if our runs agree with every exact value."""
    printed = [row.finding for row in rows if not row.claim.addition]
    additions = [row.finding for row in rows if row.claim.addition]
    counts = Counter(finding.status for finding in printed if finding.sound)
    clauses = [
        f"{counts[status]} {one if counts[status] == 1 else many}"
        for status, (one, many) in _COUNTED.items()
        if counts[status]
    ]
    if unjudged := len(printed) - counts.total():
        clauses.append(f"{unjudged} could not be judged")
    sentences = [f"Of {counted(len(printed), 'printed result')}: {', '.join(clauses)}."]
    if additions:
        held = sum(finding.sound and finding.status is Status.REPRODUCES for finding in additions)
        sentences.append(f"Our own additions, counted apart: {held} of {len(additions)} held.")
    if missed := sum(not row.finding.sound for row in rows):
        sentences.append(f"Our runs missed the exact value in {counted(missed, 'row')}.")
    else:
        sentences.append("Our runs agree with every exact value.")
    return Verdict(not missed, " ".join(sentences))
