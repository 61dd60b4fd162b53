import re
import textwrap
from base64 import b64encode

import pytest

from pmc_core.cli import main

HANDOUT = """# Week 3: α & <weights>

It costs $5 and $6, and $x^2$ is <b>not bold</b>.

$$\\text{<script>} = \\frac{1}{N}$$

```pmc
front/stays-put n=200
iterations=2 alpha="0.2, 0.3, 0.5" frame=1
```

| Task | Marks |
| --- | --- |
| One | 2 |

1. In a list:

   ```pmc
   integral runs=20
   ```

```python
print("pmc")
```
"""


@pytest.fixture
def export(tmp_path, capsys):
    def exported(text, *options, encoding="utf-8", newline="\n"):
        (tmp_path / "week.md").write_text(text, encoding=encoding, newline=newline)
        status = main(["export", str(tmp_path / "week.md"), *options])
        page = tmp_path / "week.html"
        return (
            page.read_text(encoding="utf-8") if status == 0 else capsys.readouterr().err + "!" * page.exists()
        )

    return exported


def prose(page):
    return re.sub(
        r'(?s)<script type="application/json">.*?</script>',
        "",
        page.partition("<main>")[2].partition("</main>")[0],
    )


def test_two_players_share_one_copy_of_the_libraries(export):
    page = export(HANDOUT)
    assert page.count('<div class="pmc-host">') == 2 and len(page.encode()) < 7_000_000
    assert "<title>Week 3: α &amp; &lt;weights&gt;</title>" in page and '"frame": 1' in page
    text = prose(page)
    assert (
        text.count("<math") == 2 and "$5 and $6" in text and "<table>" in text and "language-python" in text
    )
    assert "<b>" not in text and "<script" not in text and "&lt;b&gt;not bold" in text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_from_windows_gives_the_same_page(export, encoding):
    assert export(HANDOUT, encoding=encoding, newline="\r\n") == export(HANDOUT)


def test_blank_lines_survive_the_line_ends_of_an_old_mac(export):
    assert prose(export("One\n\nTwo\n", newline="\r")) == "<p>One</p>\n<p>Two</p>\n"


def test_a_code_page_and_a_word_processors_quotes(export, capsys):
    page = export("# Gåsemyr\n\n```pmc\nfront n=100 alpha=“0.2, 0.3, 0.5”\n```\n", encoding="cp1252")
    assert "<h1>Gåsemyr" in page and "Windows-1252" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("right", "wrong", "line", "cause"),
    [
        ("front/stays-put", "frunt", 8, "Unknown lesson"),
        ("front/stays-put", "front/stays", 8, "Unknown preset"),
        ("front/stays-put ", "", 8, "starts with a lesson"),
        ("n=200", "n 200", 8, "settings such as"),
        ("n=200", "n=lots", 8, "must be a number"),
        ("iterations=2", "turns=2", 9, "no setting 'turns'"),
        ('0.5" frame', "0.5 frame", 9, "never closed"),
        ("frame=1", "frame=last", 9, "frame must be"),
        ("0.2, 0.3, 0.5", "0.5, 0.5", 7, "starting α"),
        ("n=200\niterations=2", "n=200000\niterations=1000", 7, "too large"),
        ("   integral runs=20\n", "", 18, "is empty"),
        ("frame=1", "charts=alpha,simplx", 7, "no chart 'simplx'; it has particles"),
        ("frame=1", "charts=", 7, "no chart"),
        ("frame=1", "charts=weights-2", 7, "with these settings there is no chart"),
        ('front/stays-put n=200\niterations=2 alpha="0.2, 0.3, 0.5" frame=1', "charts=ess", 7, "earlier one"),
        ("integral runs=20", "sojourns beta=0.5", 18, "no effect"),
        ('```python\nprint("pmc")\n```', "```pmc\nfront", 22, "never closed"),
        (r"\frac{1}", r"\frak{1", 5, "unmatched"),
        ("$x^2$", "\n$\\nosuch$", 4, "no command"),
        ("| One", "| ![](gone.png)", 14, "no picture"),
        ("In a list", "![](https://example.org/a.png)", 16, "cannot fetch"),
    ],
)
def test_a_bad_block_is_refused_with_its_line(export, right, wrong, line, cause):
    assert re.fullmatch(
        f"pmc-lab: week.md, line {line}: .*{cause}.*\n", export(HANDOUT.replace(right, wrong))
    )


ROWS = "\\begin{aligned}\na &= b \\\\\nc &= d\n\\end{aligned}"


@pytest.mark.parametrize(
    "text",
    [
        f"$$\n{ROWS}\n$$",
        f"So\n$$\n{ROWS}\n$$\nholds.",
        ROWS,
        f"```math\n{ROWS}\n```",
        textwrap.indent(f"$$\n{ROWS}\n$$", "> "),
        "1. So:\n\n" + textwrap.indent(f"$$\n{ROWS}\n$$", "   "),
    ],
)
def test_rows_of_maths_are_rows_wherever_they_stand(export, text):
    page = prose(export(text))
    assert page.count("<math") == 1 and page.count("<mtr>") == 2
    assert "&amp;" not in page and "&gt;" not in page


def nested(depth):
    return "".join(f"{'  ' * level}- item{level}\n" for level in range(depth)) + "\nThe end."


@pytest.mark.parametrize(("text", "last"), [(nested(20), "item19"), ("> " * 40 + "deep\n\nThe end.", "deep")])
def test_deep_nesting_is_kept(export, text, last):
    page = prose(export(text))
    assert last in page and "<p>The end.</p>" in page


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (nested(21), 21, "nested at most"),
        ("Text\n\n" + ">" * 5000 + " deep", 3, "nested at most"),
        ("| a | b |\n|-|-|\n| 1 | 2 | |\n| $p(x|y)$ | lost |", 4, "more cells"),
        ("$$\n" + ROWS.replace("\nc", "\n\nc") + "\n$$", 2, "not read as maths"),
        ("Text\n\n$$a &= b$$", 3, "separates no columns"),
        ("![](big.png)\n" * 300, 21, "100,000,000 bytes in all"),
        ("[a]: " + "x" * 200_000 + "\n\n" + "[a] " * 600, 3, "100,000,000 bytes in all"),
        ("```pmc\nintegral n=20000 runs=1000\n```\n" * 30, 16, "too large together"),
        ("```pmc\npapers full=true\n```\n" * 30, 16, "too large together"),
        ("Text[^1]\n\n[^1]: Ibid.", 3, "footnote"),
    ],
    ids=range(10),
)
def test_what_would_be_lost_or_never_end_is_refused(export, tmp_path, text, line, cause):
    (tmp_path / "big.png").write_bytes(bytes(4_900_000))
    assert re.fullmatch(f"pmc-lab: week.md, line {line}: .*{cause}.*\n", export(text))


def test_links_reach_their_headings(export, capsys):
    headings = ["Week 3", "2. The `ESS`, *again*!", "Größe", r"The $\alpha$ step", "Notes", "Notes"]
    links = ["week-3", "2-the-ess-again", "Größe", "the-alpha-step", "notes", "notes-1", "nowhere"]
    page = export("".join(f"## {h}\n" for h in headings) + " ".join(f"[go](#{link})" for link in links))
    assert re.findall(r'<h2 id="(.*?)"', page) == [link.lower() for link in links[:-1]]
    assert re.findall(r'<a href="#(.*?)"', page) == [link.lower() for link in links]
    assert capsys.readouterr().err == "Note: week.md, line 7: the link '#nowhere' names no heading.\n"


def test_the_tabs_title_is_plain_text(export):
    page = export(r"# **Week** 3: `fit`, [the _rest_](#top), $\alpha_1$ &amp; 5 \* 2")
    assert "<title>Week 3: fit, the rest, α1 &amp; 5 * 2</title>" in page


@pytest.mark.slow
def test_limits_and_misuse(export, tmp_path):
    assert "at most 30 players" in export("```pmc\nfront\n```\n" * 31)
    assert "at most 500,000 bytes" in export("a" * 500_001)
    assert "200,000 cells" in export(("|a" * 250 + "\n" + "|-" * 250 + "\n" + "|\n" * 250 + "\n") * 300)
    assert "no picture" in export(f"![]({'a' * 5000}.png)")
    assert "is empty" in export(" \n")
    assert "go in its pmc blocks" in export(HANDOUT, "--seed", "2")
    assert export(HANDOUT, "-o", str(tmp_path / "week.md")).startswith("pmc-lab:")
    assert (tmp_path / "week.md").read_text(encoding="utf-8") == HANDOUT
    assert main(["export", str(tmp_path / "gone.md")]) == 2


def test_a_picture_is_brought_in_and_plain_prose_needs_no_scripts(export, tmp_path):
    (tmp_path / "my plot.png").write_bytes(b"dots")
    page = export("![Dots](<my plot.png>)")
    assert f"data:image/png;base64,{b64encode(b'dots').decode()}" in page and "<script" not in page
