"""wincor(1), made from the command's own parser."""

import argparse
import re
from collections.abc import Iterator

from wincor_admin.cli import build_parser
from wincor_admin.command_tree import arguments, descendants, explanation, spelling, subcommands


def command_sections() -> str:
    """The sections that follow the frame's description."""
    parser = build_parser()
    lines = [".SH OPTIONS", *_arguments(parser, arguments(parser)), ".SH COMMANDS"]
    for command in subcommands(parser):
        lines += [".TP", f".B {_roff(command.name)}", _prose(command.summary)]
    for child in descendants(parser):
        lines += _command(child)
    return "\n".join(line for line in lines if line)


def _command(parser: argparse.ArgumentParser) -> Iterator[str]:
    yield f".SS {_roff(parser.prog)}"
    usage = " ".join(parser.format_usage().split()[1:])
    yield f"\\fB{_roff(parser.prog)}\\fR{_roff(usage.removeprefix(parser.prog))}"
    for paragraph in (parser.description or "").split("\n\n"):
        yield ".PP"
        yield from map(_prose, paragraph.splitlines())
    yield from _arguments(parser, [each for each in arguments(parser) if each.dest != "help"])
    if examples := (parser.epilog or "").splitlines()[1:]:
        yield from (".PP", "Examples:", ".RS 4")
        for example in examples:
            yield from (_roff(example.strip()), ".br")
        yield ".RE"


def _arguments(parser: argparse.ArgumentParser, actions: list[argparse.Action]) -> Iterator[str]:
    for action in actions:
        yield from (".TP", f"\\fB{_roff(spelling(parser, action))}\\fR")
        yield _prose(explanation(parser, action))


def _prose(text: str) -> str:
    """Help marks a command with backquotes, and a man page with bold."""
    return re.sub(r"\\\(ga(.*?)\\\(ga", r"\\fB\1\\fR", _roff(text.strip()))


def _roff(text: str) -> str:
    """Text that shows as it is typed, so that it can be copied into a shell."""
    special = {"\\": r"\e", "-": r"\-", "'": r"\(aq", "`": r"\(ga", "~": r"\(ti", "^": r"\(ha"}
    escaped = "".join(
        special.get(char, char) if char.isascii() else f"\\[u{ord(char):04X}]" for char in text
    )
    return f"\\&{escaped}" if escaped.startswith(".") else escaped
