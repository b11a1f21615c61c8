"""What may come next on a command line that is half written."""

import argparse
import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal, NamedTuple

from wincor_admin.command_tree import arguments, explanation, subcommands
from wincor_admin.completion.values import values


class Suggestions(NamedTuple):
    kind: Literal["words", "files", "folders"]
    words: Mapping[str, str] = {}
    """Each word with its meaning, which may be empty."""


class _Place(NamedTuple):
    parser: argparse.ArgumentParser
    awaited: argparse.Action | None
    """The option whose value comes next."""
    positionals: int
    given: dict[str, str]
    """The options' values so far, by their `dest`."""


def suggest(parser: argparse.ArgumentParser, line: str) -> Suggestions:
    *finished, word = _split(line)
    place = _follow(parser, finished[1:])
    parser = place.parser
    if place.awaited:
        return _values(place, place.awaited, word)
    flag, equals, start = word.partition("=")
    if equals and (option := _option(parser, flag)):
        kind, words = _values(place, option, start)
        return Suggestions(kind, {f"{flag}={value}": text for value, text in words.items()})
    if not word.startswith("-"):
        if commands := subcommands(parser):
            return _starting(word, ((command.name, command.summary) for command in commands))
        if positional := _positional(parser, place.positionals):
            return _values(place, positional, word)
    flags = (
        (flag, explanation(parser, action))
        for action in arguments(parser)
        for flag in action.option_strings
    )
    return _starting(word, flags)


def _split(line: str) -> list[str]:
    """The last word is the one being written: it may be empty, or have its quote still open."""
    lexer = shlex.shlex(f"{line}_", posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    words: list[str] = []
    try:
        while (word := lexer.get_token()) is not None:
            words.append(word)
    except ValueError:
        words.append(lexer.token)
    # The added character has kept the last word from vanishing when it is empty.
    return [*words[:-1], words[-1][:-1]]


def _follow(parser: argparse.ArgumentParser, words: Iterable[str]) -> _Place:
    awaited, positionals, given = None, 0, {}
    for word in words:
        flag, equals, value = word.partition("=")
        commands = {command.name: command.parser for command in subcommands(parser)}
        if awaited:
            given[awaited.dest], awaited = word, None
        elif option := _option(parser, flag):
            given[option.dest] = value
            awaited = None if equals or option.nargs == 0 else option
        elif word in commands:
            parser, positionals = commands[word], 0
        elif word == "-" or not word.startswith("-"):
            positionals += 1
    return _Place(parser, awaited, positionals, given)


def _option(parser: argparse.ArgumentParser, flag: str) -> argparse.Action | None:
    return next((action for action in arguments(parser) if flag in action.option_strings), None)


def _positional(parser: argparse.ArgumentParser, index: int) -> argparse.Action | None:
    positionals = [action for action in arguments(parser) if not action.option_strings]
    for number, action in enumerate(positionals):
        if number == index or action.nargs in ("*", "+"):
            return action
    return None


def _values(place: _Place, action: argparse.Action, start: str) -> Suggestions:
    if action.type is Path:
        return Suggestions("folders" if action.metavar == "DIR" else "files")
    offered = values(place.parser.prog, action, start, place.given)
    return _starting(start, ((value, "") for value in offered))


def _starting(start: str, words: Iterable[tuple[str, str]]) -> Suggestions:
    return Suggestions("words", {word: text for word, text in words if word.startswith(start)})
