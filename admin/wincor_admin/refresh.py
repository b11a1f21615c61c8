"""Carrying a queue's settings over into the PPD of a newer driver.

`lpadmin -m` would drop the logos' choices, and with them a default logo.
"""

import re

from wincor_admin.logo_choices import with_logo_choices
from wincor_admin.queues import with_defaults

_DEFAULT = re.compile(r"^\*Default(\w+):[ \t]*(.*?)\s*$", re.MULTILINE)
_LOGO = re.compile(r"^\*Logo ([^/:]+)", re.MULTILINE)


def carried_over(old: str, new: str) -> str:
    """The new PPD with the old one's logos, and with those of its defaults that are possible."""
    defaults = _defaults(old)
    for option, value in defaults.items():
        if _is_free_value(option, value, new):
            new = _with_default(new, option, value)
    return with_defaults(with_logo_choices(new, _LOGO.findall(old)), defaults)


def lost_defaults(old: str, new: str) -> list[str]:
    """As NAME=VALUE, each default of the old PPD that is not the new one's."""
    kept = _defaults(new)
    return [
        f"{option}={value}" for option, value in _defaults(old).items() if kept.get(option) != value
    ]


def _defaults(ppd: str) -> dict[str, str]:
    options = set(re.findall(r"^\*OpenUI \*(\w+)", ppd, re.MULTILINE)) - {"PageRegion"}
    return {option: value for option, value in _DEFAULT.findall(ppd) if option in options}


def _is_free_value(option: str, value: str, ppd: str) -> bool:
    """Whether it is a value that the PPD allows without listing it."""
    custom = value.startswith(("Custom.", "{")) and f"*Custom{option} True" in ppd
    return custom or option in ("Logo", "FooterLogo")


def _with_default(ppd: str, option: str, value: str) -> str:
    return re.sub(rf"(?m)^(\*Default{option}:).*", lambda line: f"{line[1]} {value}", ppd)
