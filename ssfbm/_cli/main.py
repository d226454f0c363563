"""Gathers the subcommands, and turns bad input into one line on standard error."""

import sys
from typing import Any

import click

from .._files import NO_ROOM
from .._validation import InputError
from .common import printable, with_flags
from .data import inspect
from .fit import fit
from .run import run
from .study import study


class _Commands(click.Group):
    def main(self, *args: Any, **kwargs: Any) -> Any:
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(errors="replace")  # a Windows pipe cannot take Greek letters
        return super().main(*args, **kwargs)

    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except InputError as error:
            raise click.ClickException(printable(with_flags(str(error), error.problems.values()))) from None
        except OSError as error:
            if error.filename is not None:
                raise click.ClickException(f"{error.filename}: {error.strerror}") from None
            if error.errno in NO_ROOM:  # for what is printed
                raise click.ClickException(f"cannot write the output: {error.strerror}") from None
            raise


@click.group(
    cls=_Commands,
    commands=[run, study, inspect, fit],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="ssfbm")
def main() -> None:
    """The stick-slip fiber bundle model. For the dashboard, run ssfbm-dashboard."""
