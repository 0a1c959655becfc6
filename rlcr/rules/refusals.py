"""The ways in which we say no. Pages, the API and commands all word them from here."""

from collections.abc import Sequence


class Refusal(Exception):
    """A rule refuses the input. The message says what is wrong and what would pass."""

    status = 422

    def __init__(self, message: str, *, field: str = "", rule: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.field = field
        self.rule = rule  # A section of the tariff or its manual, such as "O.1.3".

    def __str__(self) -> str:
        return f"{self.message} (Rule {self.rule})" if self.rule else self.message

    @property
    def causes(self) -> Sequence["Refusal"]:
        return [self]


class Refusals(Refusal):
    """Several refusals at once, so that one round of corrections is enough."""

    def __init__(self, refusals: Sequence[Refusal]) -> None:
        self._causes = [cause for refusal in refusals for cause in refusal.causes]
        super().__init__(" ".join(map(str, self._causes)))

    @property
    def causes(self) -> Sequence[Refusal]:
        return self._causes


class MissingInput(Refusal):
    """A calculation lacks a price, a rate or a charge. It says which, and never takes it as zero."""


class NotAllowed(Refusal):
    status = 403


class NotFound(Refusal):
    """Missing, or not the reader's to see: the two must look alike."""

    status = 404


class Conflict(Refusal):
    """The thing is no longer in a state that allows this."""

    status = 409


class TooLarge(Refusal):
    status = 413


class Unavailable(Refusal):
    """A service that we depend on is away. The same input may pass later."""

    status = 503


def refuse(refusals: Sequence[Refusal]) -> None:
    """Raise whatever a list of checks found, if anything."""
    if refusals:
        raise refusals[0] if len(refusals) == 1 else Refusals(refusals)
