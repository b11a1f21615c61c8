"""The logos' names as choices in a queue's PPD, which is where print dialogs look for them."""

import re
from collections.abc import Iterable

_OPTION = re.compile(
    r"(?P<head>^\*OpenUI \*(?P<option>(?:Footer)?Logo)[/:].*?)(?P<tail>^\*CloseUI)",
    re.MULTILINE | re.DOTALL,
)
_NAME = re.compile(r"[a-z0-9][a-z0-9_-]*")


def with_logo_choices(ppd_text: str, names: Iterable[str]) -> str:
    """The PPD with exactly these logos to choose from, at the top and at the bottom.

    A default is kept. One that names no logo any more stays as a choice, as a PPD demands.
    """
    names = set(names)

    def replace(match: re.Match[str]) -> str:
        option = match["option"]
        default = re.search(rf"^\*Default{option}:[ \t]*(\S+)", ppd_text, re.MULTILINE)
        offered = names | {default[1]} if default else names
        kept = re.sub(rf"(?m)^\*{option} {_NAME.pattern}[/:].*\n", "", match["head"])
        lines = (
            f'*{option} {name}/{name}: ""\n' for name in sorted(offered) if _NAME.fullmatch(name)
        )
        return kept + "".join(lines) + match["tail"]

    return _OPTION.sub(replace, ppd_text)
