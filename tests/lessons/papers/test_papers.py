from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.experiment import silent
from pmc_core.lessons.papers import experiment as papers
from pmc_core.lessons.papers.charts import draw
from pmc_core.lessons.papers.claim import FALSE_ALARMS, CheckContext, Claim, Finding, Measured, Status
from pmc_core.lessons.papers.tally import Checked, tally
from pmc_core.publish.links import from_query
from tests.lessons.papers.mutants import OTHER_ANSWER, UNSOUND

CLAIMS = {claim.name: claim for _, claims in papers.PAPERS.values() for claim in claims}
# Every other claim reproduces.
EXPECTED = {
    **dict.fromkeys(["toy-2-early", "linear-prior", "halved"], Status.ROUGHLY),
    **dict.fromkeys(
        ["table-alpha", "toy-2-late", "root-gamma", "false-bound", "hessian", "in-family"], Status.FAILS
    ),
    **dict.fromkeys(
        ["table-evenness", "toy-1", "beats-original", "one-iteration", "settled", "near-zero"],
        Status.UNDECIDABLE,
    ),
}


def mutants(table):
    pairs = [(name, mutant) for name, group in table.items() for mutant in group]
    ids = [f"{name}-{mutant.__name__}" for name, mutant in pairs]
    return pytest.mark.parametrize(("name", "mutant"), pairs, ids=ids)


@pytest.mark.slow
@pytest.mark.parametrize("paper", papers.PAPERS)
def test_each_check_accepts_the_real_thing(paper):
    for row in papers.run(papers.PaperSettings(paper=paper), silent).rows:
        assert row.finding.sound, row
        assert row.finding.status is EXPECTED.get(row.claim.name, Status.REPRODUCES), row


def test_every_claim_has_a_name_of_its_own_and_a_mutant():
    assert len(CLAIMS) == sum(len(claims) for _, claims in papers.PAPERS.values())
    assert {name for table in (UNSOUND, OTHER_ANSWER) for name in table if table[name]} == set(CLAIMS)


@pytest.mark.slow
@mutants(UNSOUND)
def test_a_mutant_misses_the_exact_value(name, mutant, monkeypatch):
    mutant(monkeypatch)
    assert not CLAIMS[name].check(CheckContext(1, False, silent)).sound


@pytest.mark.slow
@mutants(OTHER_ANSWER)
def test_a_mutant_gets_another_answer(name, mutant, monkeypatch):
    mutant(monkeypatch)
    assert CLAIMS[name].check(CheckContext(1, False, silent)).status is not EXPECTED.get(
        name, Status.REPRODUCES
    )


def test_the_tolerance_raises_false_alarms_at_its_stated_rate():
    trials = np.random.default_rng(0).standard_normal((20_000, 8, 3))
    alarms = sum(not Measured.of(rows).agrees(0) for rows in trials)
    assert 0.2 < alarms / (FALSE_ALARMS * len(trials)) < 2.2


PAPER = papers.PAPERS["douc"][0]


def row(status, sound=True, addition=False):
    return Checked(
        PAPER, Claim("", "", "it holds", "", None, addition), Finding("", "", status, sound, "Why.")
    )


def test_the_tally_counts_only_what_was_printed():
    rows = [*map(row, Status), row(Status.FAILS), row(Status.REPRODUCES, addition=True)]
    verdict = tally(rows)
    assert verdict.holds and verdict.trust is None
    assert verdict.text.startswith("Of 6 printed results: 1 reproduces, 1 agrees only roughly, 2 do not")
    assert "counted apart: 1 of 1 held" in verdict.text
    tables = draw(papers.PapersOutcome(verdict, rows)).tables
    assert [(table.title, len(table.cells)) for table in tables] == [(PAPER, 6), ("Our own additions", 1)]


@pytest.mark.parametrize("addition", [False, True])
def test_a_run_that_misses_the_exact_value_judges_nothing(addition):
    missed = row(Status.FAILS, sound=False, addition=addition)
    verdict = tally([row(Status.REPRODUCES), missed])
    assert not verdict.holds and "not reproduce" not in verdict.text
    assert missed.verdict.startswith("Not judged")


def test_the_docs_give_the_tally():
    rows = [
        row(EXPECTED.get(name, Status.REPRODUCES), addition=claim.addition) for name, claim in CLAIMS.items()
    ]
    page = (Path(__file__).parents[3] / "docs" / "papers.md").read_text(encoding="utf-8")
    assert tally(rows).text in " ".join(page.split())


def test_every_link_opens_without_complaint():
    for claim in CLAIMS.values():
        link = urlsplit(claim.link)
        query = dict(parse_qsl(link.query, keep_blank_values=True))
        views = {name: lesson for name, lesson in LESSONS.items() if lesson.page == link.path}
        assert from_query(views[query.get("view", next(iter(views)))], query)[1] == []
