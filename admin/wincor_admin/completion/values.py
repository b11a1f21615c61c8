"""The values that an argument can take, where they can be listed."""

import argparse
from collections.abc import Iterable, Mapping

from wincor_admin.queues import our_queues
from wincor_filter.options import choices
from wincor_printer.models import MODELS, find_model
from wincor_spooler.errors import UserError


def values(action: argparse.Action, start: str, given: Mapping[str, str]) -> Iterable[str]:
    """`start` is what has been typed of the value, and `given` holds the other options."""
    if action.choices:
        return map(str, action.choices)
    if action.dest == "options":
        return _assignments(_job_options(given.get("model", "")), start)
    try:
        return [queue.name for queue in our_queues()] if action.dest == "queue" else ()
    except UserError:
        return ()


def _job_options(model_name: str) -> dict[str, list[str]]:
    named = find_model(model_name)
    options: dict[str, list[str]] = {}
    for model in [named] if named else MODELS.values():
        for name, allowed in choices(model).items():
            options.setdefault(name, []).extend(allowed)
    return options


def _assignments(allowed: Mapping[str, Iterable[str]], start: str) -> list[str]:
    name, equals, _ = start.partition("=")
    if equals:
        return [f"{name}={value}" for value in allowed.get(name, ())]
    return [f"{name}=" for name in allowed]
