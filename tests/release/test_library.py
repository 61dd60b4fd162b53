"""Promise 1: a program written against a release keeps working. The JSON was written by that release."""

import pytest

import pmc_core as pmc
from tests.release import surface

every_release = pytest.mark.parametrize(
    "released", [surface.read(release, "library.json") for release in surface.RELEASES], ids=surface.RELEASES
)


def breaks(old, new):
    """Each way in which a call that fitted the old parameters could fail, or mean something else."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    found = []
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            found.append(f"{name} is gone")
            continue
        new_place, new_kind, new_default = now.pop(name)
        if new_kind not in {kind, "POSITIONAL_OR_KEYWORD"} or ("POSITIONAL" in kind and new_place != place):
            found.append(f"{name} has moved")
        if default is not None and new_default != default:
            found.append(f"{name} has another default")
    required = [name for name, (_, kind, default) in now.items() if default is None and "VAR" not in kind]
    return found + [f"{name} is new and required" for name in required]


def lost(old, new):
    return [(group, name) for group, names in old.items() for name in names if name not in new[group]]


@every_release
def test_names(released):
    assert set(released["names"]) <= set(pmc.__all__)
    assert issubclass(pmc.PmcError, ValueError) and issubclass(pmc.PmcWarning, UserWarning)


@every_release
def test_signatures(released):
    now = surface.signatures()
    found = {name: breaks(old, now[name]) for name, old in released["signatures"].items()}
    assert {name: reasons for name, reasons in found.items() if reasons} == {}


@pytest.mark.parametrize(
    ("changed", "reason"),
    [
        (lambda a, *, c=1: None, "b is gone"),
        (lambda b, a, *, c=1: None, "a has moved"),
        (lambda a, *, b, c=1: None, "b has moved"),
        (lambda a, b, *, c=2: None, "c has another default"),
        (lambda a, b, *, c=1, d: None, "d is new and required"),
    ],
)
def test_that_test_sees_a_break(changed, reason):
    old = surface.parameters(lambda a, b, *, c=1: None)
    assert reason in breaks(old, surface.parameters(changed))
    assert breaks(old, surface.parameters(lambda a, b, d=0, *, c=1, e=None: None)) == []


@pytest.mark.slow
@pytest.mark.parametrize("part", ["fields", "flags", "json_keys"])
@every_release
def test_nothing_is_lost(released, part):
    assert lost(released[part], getattr(surface, part)()) == []
