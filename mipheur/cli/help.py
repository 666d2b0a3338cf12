"""The layout of ``--help``."""

import inspect

import click

_GROUPS = {
    "Search": (
        *("method", "solver", "param", "threads", "seed", "seeds", "start"),
        *("distance_columns", "jobs", "scheduler"),
    ),
    "When to stop": ("time_limit", "gap", "target", "stall", "work_limit"),
    "Input": ("sense", "index", "max_size", "best_known"),
    "Output": ("output", "out", "extend", "as_json", "plot", "duals"),
}
_OTHERS = "Other options"


class GroupedCommand(click.Command):
    """A command with so many options that they need headings."""

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        titles = {name: title for title, names in _GROUPS.items() for name in names}
        sections: dict[str, list[tuple[str, str]]] = {title: [] for title in (*_GROUPS, _OTHERS)}
        for option in self.get_params(context):
            if isinstance(option, click.Option) and (record := option.get_help_record(context)):
                sections[titles.get(option.name or "", _OTHERS)].append(record)
        width = max(len(flags) for records in sections.values() for flags, _ in records)
        for title, records in sections.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl([(flags.ljust(width), text) for flags, text in records])


class SummarisedGroup(click.Group):
    """It gives each command's whole summary, which click would cut to one line."""

    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        commands = {name: self.get_command(context, name) for name in self.list_commands(context)}
        with formatter.section("Commands"):
            formatter.write_dl([(name, _summary(command)) for name, command in commands.items() if command])


def _summary(command: click.Command) -> str:
    return " ".join(inspect.cleandoc(command.help or "").split("\n\n")[0].split())
