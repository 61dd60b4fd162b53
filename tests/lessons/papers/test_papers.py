from urllib.parse import parse_qsl, urlsplit

import pytest

from pmc_core.lessons.course import LESSONS
from pmc_core.lessons.kit.outcome import silent
from pmc_core.lessons.papers.papers import experiment as papers
from pmc_core.publish.links import from_query


@pytest.mark.parametrize("paper", papers.PAPERS)
def test_just_the_results_with_a_known_cause_fail_to_reproduce(paper):
    for row in papers.run(papers.PaperSettings(paper=paper), silent).rows:
        assert row.finding.sound, row
        assert row.finding.reproduces == (not row.claim.reason), row


def test_every_link_opens_without_complaint():
    for _, claims in papers.PAPERS.values():
        for claim in claims:
            link = urlsplit(claim.link)
            query = dict(parse_qsl(link.query, keep_blank_values=True))
            views = {name: lesson for name, lesson in LESSONS.items() if lesson.page == link.path}
            assert from_query(views[query.get("view", next(iter(views)))], query)[1] == []
