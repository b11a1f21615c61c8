"""The one kind of failure that is shown to people."""


class UserError(Exception):
    """A failure whose message names its cause and, where there is one, the way out."""
