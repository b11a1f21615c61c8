"""What the scheduler is told about the printer. Only changes are sent."""

from collections.abc import Iterable, Mapping

from wincor_backend import reasons
from wincor_backend.delivery.port import Standing
from wincor_spooler import messages

_ALL_WELL = "Printing."


class Bulletin:
    def __init__(self, environ: Mapping[str, str]) -> None:
        self.standing = Standing(silent=True)
        # Reasons outlive their job, and are cleared only by their exact spelling.
        inherited = reasons.ours(environ.get("PRINTER_STATE_REASONS", "").split(","))
        self._maybe_set = inherited | reasons.KEYWORDS
        self._keywords: set[str] = set()
        self._sentence = ""

    def show(self, standing: Standing) -> None:
        self.standing = standing
        found = reasons.reasons_for(standing)
        self.set_keywords(keyword for reason in found for keyword in reason.keywords)
        self.say(" ".join(reason.sentence for reason in found) or _ALL_WELL, standing.one_way)

    def show_absence(self, sentence: str) -> None:
        self.standing = Standing(silent=True)
        self.set_keywords(reasons.ABSENT)
        self.say(sentence)

    def set_keywords(self, keywords: Iterable[str]) -> None:
        wanted = set(keywords)
        messages.add_reasons(sorted(wanted - self._keywords))
        messages.remove_reasons(sorted(self._maybe_set - wanted))
        self._keywords = self._maybe_set = wanted

    def say(self, sentence: str, lasting: bool = False) -> None:
        """A warning stays with the job for good, so a fault that passes is only information."""
        if sentence != self._sentence:
            self._sentence = sentence
            (messages.warning if lasting else messages.info)(sentence)
