"""Exported pages as Chromium lays them out."""

import re

import pytest

import pmc_core as pmc
from pmc_core.publish.handout import handout_page
from pmc_core.viz.scripts import player_style

HANDOUT = r"""[Go](#the-end)

$$\begin{aligned} a &= b + b + b \\ c + c + c &= d \end{aligned}$$

$$\begin{cases} 1 & x \\ 22222 & y \end{cases} \boxed{z}$$

```pmc
integral runs=20
```
"""


def box(page, text):
    return page.locator("math").get_by_text(text, exact=True).last.bounding_box()


def test_maths_is_aligned_and_boxed_and_a_link_scrolls(visit, tmp_path):
    (source := tmp_path / "a.md").write_text(HANDOUT + "\nText.\n" * 60 + "\n## The end", encoding="utf-8")
    (tmp_path / "a.html").write_text(handout_page(source, []), encoding="utf-8")
    page = visit((tmp_path / "a.html").as_uri())
    a, c, d, one, many = (box(page, text) for text in ("a", "c", "d", "1", "22222"))
    assert a["x"] + a["width"] == pytest.approx(c["x"] + c["width"], abs=2) and c["y"] > a["y"] + a["height"]
    assert d["x"] == pytest.approx(page.locator("mi", has_text="b").first.bounding_box()["x"], abs=2)
    assert one["x"] == pytest.approx(many["x"], abs=1)
    assert page.locator("mrow[style*=border]").bounding_box()["width"] > box(page, "z")["width"] + 6
    page.get_by_role("link", name="Go", exact=True).click()
    assert page.locator("h2").last.bounding_box()["y"] < 720


def test_a_notebook_that_removes_the_player_says_what_to_do(browser):
    page = browser.new_page()
    page.set_content(pmc.show(pmc.WeightedSample([[0], [1], [3]], [0, 0, 0]))._repr_html_())
    hint = page.get_by_text("trust this notebook or run this cell again")
    assert hint.count() == 1 and not hint.is_visible()
    page.evaluate("document.querySelector('iframe').remove()")
    assert hint.is_visible()
    page.close()


def test_the_styles_have_the_forms_that_safari_reads():
    style = player_style()
    assert not re.search(r"text-decoration:\s*\w+ ", style) and "text-decoration-line" in style
    assert style.count("-webkit-user-select") == style.count(" user-select") > 0
