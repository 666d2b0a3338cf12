"""The layout of ``--help``: plain text, with the options under headings.

typer draws headings only with rich, whose boxes are slow to load and also end up in logs and error messages.
"""

import inspect
from enum import StrEnum
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup, TyperOption


class Heading(StrEnum):
    """The values for an option's ``rich_help_panel``, in the order in which they are shown."""

    SEARCH = "Search"
    PLANNING = "Planning"
    STOPPING = "When to stop"
    INPUT = "Input"
    OUTPUT = "Output"
    OTHER = "Other options"


def new_app(**settings: Any) -> typer.Typer:
    """A typer application whose help, usage errors and tracebacks are plain text."""
    return typer.Typer(
        add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False, **settings
    )


class PlainCommand(TyperCommand):
    """A command whose help lists its options. Its arguments are described in the epilog."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [each for each in self.params if not isinstance(each, TyperOption)]
        return ["[OPTIONS]", *(each.metavar or "" for each in arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = [each for each in self.get_params(ctx) if isinstance(each, TyperOption)]
        width = max(len(_flags(option)) for option in options)
        for heading, section in self.sections(options).items():
            if section:
                with formatter.section(heading):
                    formatter.write_dl([(_flags(each).ljust(width), _description(each)) for each in section])

    def sections(self, options: list[TyperOption]) -> dict[str, list[TyperOption]]:
        return {"Options": options}


class GroupedCommand(PlainCommand):
    """A command with so many options that they need headings."""

    def sections(self, options: list[TyperOption]) -> dict[str, list[TyperOption]]:
        return {
            heading: [each for each in options if (each.rich_help_panel or Heading.OTHER) == heading]
            for heading in Heading
        }


class SummarisedGroup(TyperGroup):
    """A group whose help gives each command's whole summary, which typer would cut to one line."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        commands = {name: self.get_command(ctx, name) for name in self.list_commands(ctx)}
        with formatter.section("Commands"):
            formatter.write_dl([(name, _summary(each.help)) for name, each in commands.items() if each])


def _flags(option: TyperOption) -> str:
    flags = ", ".join(sorted(option.opts, key=lambda flag: flag.startswith("--")))
    return f"{flags} {option.metavar}" if option.metavar else flags


def _description(option: TyperOption) -> str:
    """The option's help, then its default and its range in words."""
    default = option.show_default if isinstance(option.show_default, str) else option.default
    notes = [] if default is None or option.is_flag else [f"default: {default}"]
    limits = getattr(option, "type", option)  # before typer 0.29, the option's type holds them
    least, most = getattr(limits, "min", None), getattr(limits, "max", None)
    if least is not None:
        notes.append(f"{least} or more" if most is None else f"{least} to {most:,}")
    return f"{option.help}  [{'; '.join(notes)}]" if notes else option.help or ""


def _summary(docstring: str | None) -> str:
    return " ".join(inspect.cleandoc(docstring or "").split("\n\n")[0].split())
