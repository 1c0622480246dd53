"""Refusals. A message gives the cause, then the remedy; a remedy by flag starts "Use --"."""

from collections.abc import Mapping


class ReadError(ValueError):
    """A file that can't be read, explained in one line of plain text."""

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.split()))


class OneValueError(ReadError):
    """The series has only just begun."""


class Question(ReadError):
    """A file with several readings. Setting the `option` of `ReadOptions` to a key of `answers` picks one.

    If there is a `driver`, adding that column to `drivers` is an answer too.
    """

    def __init__(self, message: str, option: str, answers: Mapping[object, str], driver: str = "") -> None:
        super().__init__(message)
        self.option = option
        self.answers = answers
        self.driver = driver

    def __reduce__(self) -> tuple[object, ...]:
        return Question, (str(self), self.option, self.answers, self.driver)
