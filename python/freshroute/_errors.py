"""What bad input raises."""

from collections.abc import Sequence


class InputError(ValueError):
    """An input or a setting cannot be used. The message is the command's, and names the place and the cure."""

    __module__ = "freshroute"

    def __init__(
        self,
        message: str,
        file: str | None = None,
        key: str | None = None,
        line: int | None = None,
        column: int | None = None,
        sheet: str | None = None,
        warnings: Sequence[str] = (),
    ) -> None:
        super().__init__(message)
        self.file = file
        """The input's path, or the argument's name."""
        self.key = key
        """The way to a value in JSON or in a dict."""
        self.line = line
        """The line or row, from 1. The headings of a DataFrame are its row 1."""
        self.column = column
        self.sheet = sheet
        self.warnings = list(warnings)
        """What had been ignored or guessed by then."""


class InputWarning(UserWarning):
    """Something was ignored or guessed."""

    __module__ = "freshroute"
