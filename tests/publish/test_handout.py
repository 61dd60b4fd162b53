import re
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


def test_limits_and_misuse(export, tmp_path):
    assert "at most 30 players" in export("```pmc\nfront\n```\n" * 31)
    assert "at most 500,000 bytes" in export("a" * 500_001)
    assert "is empty" in export(" \n")
    assert "go in its pmc blocks" in export(HANDOUT, "--seed", "2")
    assert export(HANDOUT, "-o", str(tmp_path / "week.md")).startswith("pmc-lab:")
    assert (tmp_path / "week.md").read_text(encoding="utf-8") == HANDOUT
    assert main(["export", str(tmp_path / "gone.md")]) == 2


def test_a_picture_is_brought_in_and_plain_prose_needs_no_scripts(export, tmp_path):
    (tmp_path / "my plot.png").write_bytes(b"dots")
    page = export("![Dots](<my plot.png>)")
    assert f"data:image/png;base64,{b64encode(b'dots').decode()}" in page and "<script" not in page
