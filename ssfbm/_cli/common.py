"""What the subcommands share: reading a scenario, checking and writing files, and progress bars."""

import csv
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
from numpy.typing import NDArray
from tqdm import tqdm

from .._driving.materials import with_material
from .._files import check_writable, replacing
from .._model.bare_loads import bare_load_warnings
from .._model.doubts import relabelled
from .._model.idle import idle_among
from .._model.parameters import Bundle, Material
from .._model.scenario import Scenario
from .._model.units import Units
from .._model.what_if import WhatIf
from .._opening import as_scenario
from .._presets import PRESETS
from .._reading.choices import helping_choices
from .._validation import InputError

SCENARIO_HELP = "\n".join(
    [
        "\b\nPresets:",
        *(f"  {name:<22}{about}" for name, about in PRESETS.items()),
        "\n\b\nParameters for --set, with their defaults:",
        *(f"  {name:<31}{field.description}" for name, field in WhatIf.model_fields.items()),
        *(
            f"  {f'{name}={field.default}':<31}{field.description}"
            for name, field in (Material.model_fields | Bundle.model_fields | Units.model_fields).items()
        ),
    ]
)

set_option = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Change a parameter. May be repeated. A value is in model units, unless it has a unit: load=5MPa.",
)
material_option = click.option(
    "--material", metavar="PRESET|FILE", help="Take a fitted material, and keep the protocol in lab units."
)


def printable(text: str) -> str:
    """A file's text must not steer the terminal."""
    return "".join(character if character.isprintable() else "?" for character in text)


def split_setting(setting: str) -> tuple[str, str]:
    name, equals, value = setting.partition("=")
    if not equals:
        raise InputError(f"expected NAME=VALUE, not {setting!r}")
    return name.strip().rpartition(".")[2], value.strip()


def parse_settings(settings: tuple[str, ...]) -> dict[str, Any]:
    return {
        name: None if text.lower() in ("none", "null") else text
        for name, text in map(split_setting, settings)
    }


def with_flags(text: str, remarks: Iterable[str]) -> str:
    """Names the options that may help with these refusals or warnings."""
    flags = ", ".join(f"--{name.replace('_', '-')}" for name in helping_choices(remarks))
    return f"{text} (see {flags})" if flags else text


def tell(notes: Sequence[str], warnings: Sequence[str], err: bool = False) -> None:
    for line in [*notes, *(f"Warning: {with_flags(warning, [warning])}" for warning in warnings)]:
        click.echo(printable(line), err=err)


def with_settings(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    changed = scenario.replace(**changes)
    tell([], relabelled(scenario.calibration, scenario.units, changed.units), err=True)
    tell([], bare_load_warnings(changed, [changes.get("load", 0)]), err=True)
    tell([], list(idle_among(changes, [changed.material])), err=True)
    return changed


def load_scenario(source: str, settings: tuple[str, ...], material: str | None = None) -> Scenario:
    scenario = as_scenario(source)
    if material:
        scenario, notes, warnings = with_material(scenario, material)
        tell(notes, warnings, err=True)
    return with_settings(scenario, parse_settings(settings))


def out_option(meaning: str, *suffixes: str, flag: str = "--out") -> Callable[[Any], Any]:
    """An option for a file to write, which is checked before the work starts."""

    def check(_context: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
        if path and path.suffix.lower() not in suffixes:
            raise click.BadParameter(f"{path.name} must end in {' or '.join(suffixes)}")
        if path and not path.parent.is_dir():
            raise click.BadParameter(f"there is no folder {path.parent}")
        if path:
            check_writable(path)
        return path

    file = click.Path(dir_okay=False, writable=True, path_type=Path)
    return click.option(flag, type=file, callback=check, help=f"Write {meaning} ({', '.join(suffixes)}).")


report_option = out_option("a report that opens offline and prints well", ".html", flag="--report")


def write_csv(path: Path, columns: Mapping[str, NDArray[Any]]) -> None:
    with replacing(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        for row in zip(*(values.tolist() for values in columns.values()), strict=True):
            writer.writerow("" if cell != cell else cell for cell in row)  # NaN: no value


@contextmanager
def progress_bar() -> Iterator[Callable[[float, object], object]]:
    """A progress callback whose bar shows on a terminal, once the work has taken a moment."""
    layout = "{percentage:3.0f}% {bar} {elapsed}"
    with tqdm(total=1, bar_format=layout, delay=0.5, leave=False, disable=None) as bar:
        yield lambda done, _so_far: bar.update(done - bar.n)
