"""The commands, and how their errors reach the user."""

import sys
import warnings
from typing import Annotated

import typer

from mipheur.cli import compare, explain, generate, inspect, solve
from mipheur.cli.streams import StdoutFailed, guard_standard_streams
from mipheur.cli.text import say
from mipheur.core.errors import InputError, ReadWarning
from mipheur.runtime.signals import keep_exit_statuses
from mipheur.version import __version__

app = typer.Typer(
    help="The best checked solution to a mixed-integer program within a time budget.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    solve.solve,
    explain.explain,
    inspect.check,
    inspect.info,
    inspect.methods,
    inspect.convert,
    compare.compare,
    compare.report,
):
    app.command()(command)
app.add_typer(generate.app, name="generate")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"mipheur {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version and exit.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


def run() -> None:
    guard_standard_streams()
    keep_exit_statuses()
    warnings.simplefilter("always", ReadWarning)
    warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
    try:
        try:
            app(prog_name="mipheur")
        finally:
            sys.stdout.flush()
    except (InputError, StdoutFailed, OSError) as error:  # the last, such as a library's files on a full disk
        say(f"error: {error}")
        sys.exit(2)
    except MemoryError:
        say("error: the model does not fit in memory")
        sys.exit(2)
