"""What a parser knows of itself, for completion and the man page.

argparse has no public way to ask, so its private names are used here and nowhere else.
"""

import argparse
from collections.abc import Iterator
from typing import NamedTuple


class Subcommand(NamedTuple):
    name: str
    summary: str
    parser: argparse.ArgumentParser


def subcommands(parser: argparse.ArgumentParser) -> list[Subcommand]:
    return [
        Subcommand(entry.dest, entry.help or "", action.choices[entry.dest])
        for action in parser._actions
        if isinstance(action, argparse._SubParsersAction)
        for entry in action._choices_actions
    ]


def descendants(parser: argparse.ArgumentParser) -> Iterator[argparse.ArgumentParser]:
    """The parsers of all subcommands, each before those of its own."""
    for subcommand in subcommands(parser):
        yield subcommand.parser
        yield from descendants(subcommand.parser)


def arguments(parser: argparse.ArgumentParser) -> list[argparse.Action]:
    """The options and positional arguments that --help shows."""
    return [
        action
        for action in parser._actions
        if action.help != argparse.SUPPRESS and not isinstance(action, argparse._SubParsersAction)
    ]


def spelling(parser: argparse.ArgumentParser, action: argparse.Action) -> str:
    """Such as "--model {th210,th230}"."""
    return parser._get_formatter()._format_action_invocation(action)


def explanation(parser: argparse.ArgumentParser, action: argparse.Action) -> str:
    return parser._get_formatter()._expand_help(action) if action.help else ""
