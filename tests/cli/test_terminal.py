"""Terminals that are not UTF-8."""

import io
import json
import re
import sys

import pytest

from pmc_core.cli import classroom, main, terminal
from tests.harness import ROOT

NARROW = ["ascii", "cp1252", "cp437", "latin-1"]


def stream(encoding):
    return io.TextIOWrapper(io.BytesIO(), encoding=encoding, newline="\n", write_through=True)


@pytest.fixture
def printed(monkeypatch):
    def run(encoding, action):
        streams = stream(encoding), stream(encoding)
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", streams[0])
            patch.setattr(sys, "stderr", streams[1])
            action()
        return [one.buffer.getvalue().decode(encoding) for one in streams]

    return run


def test_every_character_that_we_can_print_has_a_spelling():
    # The table reader names letters of many scripts, but only to recognise them.
    sources = [path for path in (ROOT / "pmc_core").rglob("*.py") if path.parent.name != "tables"]
    ours = {c for path in sources for c in path.read_text("utf-8")} - set("▀▄█")  # see the QR code's test
    spelt = {c: terminal.transliterate(c) for c in ours if c.isprintable() and not c.isascii()}
    assert "−" in spelt
    assert [c for c, text in spelt.items() if not (text and text.isascii()) or set(text) & set("?\\")] == []


@pytest.mark.parametrize(
    ("encoding", "text", "shown"),
    [
        ("ascii", "−3.004 ± 0.1, k̂ ≈ 0.7, 2 × 10⁻¹²", "-3.004 +/- 0.1, k-hat ~ 0.7, 2 x 10^-12"),
        ("ascii", "μ₁, λ, Γ, σ², ½, Größe, 中", r"mu1, lambda, Gamma, sigma^2, 1/2, Grosse, \u4e2d"),
        ("cp1252", "Größe ± x², 10⁻², α", "Größe ± x², 10^-2, alpha"),
        ("utf-8", "−k̂ 10⁻²\x1b", "−k̂ 10⁻² "),
    ],
)
def test_spellings(encoding, text, shown):
    assert terminal.displayable(text, stream(encoding)) == shown


@pytest.mark.slow
@pytest.mark.parametrize("encoding", [*NARROW, "utf-8"])
def test_a_table_keeps_its_signs_and_its_columns(printed, encoding):
    out, _ = printed(encoding, lambda: main(["fit", "-(θ + 3)^2 - (b + 30)^2", "--evaluations", "8000"]))
    header, first, second = out.splitlines()[1:4]
    starts = [[gap.end() for gap in re.finditer(r"\s{2,}", row)] for row in (header, first, second)]
    assert starts[0] == starts[1] == starts[2] != []
    assert re.search(r"[-−][23]\.\d", first) and "?" not in out and "\\" not in out


@pytest.mark.slow
@pytest.mark.parametrize("encoding", NARROW)
def test_errors_presets_json_and_what_others_print(printed, encoding):
    _, error = printed(encoding, lambda: main(["fit", "-β^2", "--bounds", "γ > 0"]))
    assert "'gamma'" in error and "beta" in error
    out, _ = printed(encoding, lambda: (main(["presets"]), print("−ω")))
    assert "\\" not in out and not re.search(r"\?.", out) and out.endswith("-omega\n")
    out, _ = printed(encoding, lambda: main(["fit", "-β^2", "--evaluations", "4000", "--json"]))
    assert list(json.loads(out)["mean"]) == ["β"]


@pytest.mark.parametrize("encoding", NARROW)
def test_the_qr_code_is_drawn_in_what_the_terminal_has(printed, encoding):
    out, _ = printed(encoding, lambda: classroom.announce("http://room.invalid:8501/"))
    assert ("█" if encoding == "cp437" else "\x1b[7m") in out and "?" not in out


def test_a_hat_takes_no_column():
    assert [terminal.width(text) for text in ("k̂", "中", "ab")] == [1, 2, 2]
