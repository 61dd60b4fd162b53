"""The subcommands: run, fit, compare, export, site, reproduce and presets."""

import re
from argparse import Namespace
from pathlib import Path
from typing import Any

from pmc_core.cli.output import (
    check_writable,
    print_comparison,
    print_notes,
    print_report,
    progress_bar,
    write_atomically,
    write_csv,
)
from pmc_core.cli.terminal import show
from pmc_core.errors import PmcError
from pmc_core.fitting import compare as comparing
from pmc_core.fitting.observations import note_on_unshared, unshared_rows
from pmc_core.lessons.course import LESSONS, find_lesson
from pmc_core.lessons.kit.experiment import part
from pmc_core.lessons.kit.lesson import Lesson, Report
from pmc_core.lessons.kit.settings import Settings
from pmc_core.lessons.your_problem.experiment import fitted
from pmc_core.publish import handout
from pmc_core.publish.export import lesson_page
from pmc_core.publish.saving import board_csv, load_settings, sample_csv
from pmc_core.publish.site import write_site
from pmc_core.tables.read import read_table
from pmc_core.text import quoted


def _load_source(options: Namespace) -> tuple[Lesson[Any, Any], Settings]:
    name = options.source
    if Path(name[:250]).is_file() or "." in name:
        return load_settings(name)
    try:
        return find_lesson(name, [entry.partition("=")[0] for entry in options.set])
    except PmcError as error:
        raise PmcError(f"{error} `pmc-lab presets` lists the presets.") from None


def _apply_options(settings: Settings, options: Namespace, **changes: Any) -> tuple[Any, list[str]]:
    """Return the settings as the options change them, and the notes on any table that was read."""
    assigned = dict(entry.partition("=")[::2] for entry in getattr(options, "set", []))
    changes |= assigned
    notes = []
    if getattr(options, "data", None):
        changes["data"] = table = read_table(
            options.data, decimal=options.decimal, encoding=options.encoding, sheet=options.sheet
        )
        notes = table.attrs["notes"]
    settings = settings.changed(
        {name: value for name, value in (changes | {"seed": options.seed}).items() if value is not None}
    )
    if unused := [name for name in assigned if not settings.matters(name)]:
        raise PmcError(
            f"With the other settings as they are, {unused[0]} has no effect. A formula needs target=typed, "
            "for example."
        )
    if "data" in changes and not settings.matters("data"):
        raise PmcError(
            "These settings would not use the data. Add --set record=own for the filter, or --set "
            "target=typed for the playground."
        )
    return settings, notes


def _report(lesson: Lesson[Any, Any], settings: Settings, options: Namespace, **changes: Any) -> Report:
    settings, notes = _apply_options(settings, options, **changes)
    if options.command == "fit":
        _check_bound_names([settings])
    if options.out:
        check_writable(options.out, [getattr(options, name, None) for name in ("data", "source")])
    with progress_bar() as progress:
        report = lesson.report(settings, progress)
    print_notes(notes)
    return report


def _output(report: Report, options: Namespace) -> None:
    if options.out:
        text = board_csv(report.board) if report.sample is None else sample_csv(report.sample)
        write_csv(options.out, text, options.bom)
    print_report(report, options.json)


def run(options: Namespace) -> int:
    _output(_report(*_load_source(options), options), options)
    return 0


def _model_settings(formula: str, options: Namespace) -> dict[str, Any]:
    if options.precision and options.sampler not in {None, "fit"}:
        raise PmcError("Only the sampler fit can stop at a --precision.")
    chosen = {name: getattr(options, name) for name in ("sampler", "evaluations", "precision")}
    return {"formula": formula.strip(), "bounds": ";".join(options.bounds), "example": "none", **chosen}


def _check_bound_names(models: list[Any]) -> None:
    """Raise if a bound names no parameter of any model.

    The app allows this, since there a parameter can be renamed while the bounds are out of sight.
    """
    programs = [settings.typed_target(0).program for settings in models]
    if unknown := [
        name for name in programs[0].unknown_bounds if all(name in each.unknown_bounds for each in programs)
    ]:
        names = ", ".join(dict.fromkeys(name for program in programs for name in program.names))
        raise PmcError(
            f"The bounds name {quoted(unknown[0])}, which is not a parameter. The parameters are {names}."
        )


def fit(options: Namespace) -> int:
    _output(
        _report(*find_lesson("your-problem"), options, **_model_settings(options.formula, options)), options
    )
    return 0


def compare(options: Namespace) -> int:
    models, notes = {}, list[str]()
    for number, text in enumerate(options.models, 1):
        name, formula = text.split(":", 1) if re.match(r"[\w -]+:", text) else (f"model {number}", text)
        try:
            settings, notes = _apply_options(
                LESSONS["your-problem"].settings(), options, **_model_settings(formula, options)
            )
            rows = settings.typed_target(settings.evaluations).program.rows
            if not rows.total and "~" in formula and not options.data:
                raise PmcError("There are no data, so every name would be a parameter. Give --data.")
        except PmcError as error:
            raise PmcError(f"In {name.strip()}: {error}") from None
        models[name.strip()] = settings
    if len(models) < max(2, len(options.models)):
        raise PmcError("compare needs two or more models, with different names.")
    _check_bound_names([*models.values()])
    unshared = unshared_rows(settings.typed_target(0).program for settings in models.values())
    with progress_bar() as progress:
        fits = {
            name: fitted(settings, part(progress, k, len(models)), unshared).fit
            for k, (name, settings) in enumerate(models.items())
        }
    table = comparing.compare(fits)
    if unshared:
        table.attrs["verdict"] += f" {note_on_unshared(unshared)}"
    for name, each in fits.items():
        notes += [
            f"In {name}: {note}" for note in (*(each.model.notes if each.model else ()), *each.warnings)
        ]
    print_notes(notes)
    print_comparison(table, options.json)
    return 0


def _handout(options: Namespace) -> str:
    path, notes = Path(options.source), list[str]()
    options.out = options.out or path.with_suffix(".html")
    if options.set or options.data or options.seed:
        raise PmcError("A handout's settings go in its pmc blocks, not in --set, --seed or --data.")
    check_writable(options.out, [options.source])
    with progress_bar() as progress:
        page = handout.handout_page(path, notes, options.encoding, progress)
    print_notes(notes)
    return page


def export(options: Namespace) -> int:
    if Path(options.source).suffix.lower() in handout.SUFFIXES:
        page = _handout(options)
    else:
        options.out = options.out or Path("lesson.html")
        page = lesson_page(_report(*_load_source(options), options), Path(options.data or "").name)
    write_atomically(options.out, page)
    show(f"Wrote {options.out}")
    return 0


def site(options: Namespace) -> int:
    with progress_bar(is_long=True) as progress:
        size = write_site(options.folder, progress)
    show(f"Wrote {len(LESSONS)} lessons in {size / 1e6:.0f} MB. Open {options.folder / 'index.html'}")
    return 0


def reproduce(options: Namespace) -> int:
    """Rerun the papers' results. Return 1 only if a run misses an exact value, not for a misprint."""
    report = _report(*find_lesson("papers"), options, paper=options.paper, full=options.full)
    _output(report, options)
    return int(not report.verdict.holds)


def presets(options: Namespace) -> int:
    for lesson in LESSONS.values():
        show(f"{lesson.name}: {lesson.question}\n  settings: {', '.join(lesson.settings.specs())}")
        show(f"  charts: {', '.join(lesson.charts.names)}")
        for name, preset in lesson.presets.items():
            show(f"  {f'{lesson.name}/{name}':<36}{preset.label}")
    return 0
