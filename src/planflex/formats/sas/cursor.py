"""Read a SAS file line by line."""

from __future__ import annotations

import io

from planflex.formats.text import Source
from planflex.model import limits
from planflex.model.errors import InputError, Place
from planflex.model.names import counted, shown


class Cursor:
    """Hands out the lines that are not blank, and knows where it stands."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._lines = enumerate(io.StringIO(source.text), 1)
        self._number = 1

    def error(self, cause: str) -> InputError:
        return InputError(cause, Place(self._name, self._number))

    def line(self, wanted: str) -> str:
        if line := self._next():
            return line
        raise self.error(f"the file ends where {wanted} should follow")

    def expect(self, word: str) -> None:
        if (line := self.line(word)) != word:
            raise self.error(f"expected {word}, not {shown(line)}")

    def expect_end(self) -> None:
        if line := self._next():
            raise self.error(f"expected the end of the file, not {shown(line)}")

    def numbers(self, wanted: str, count: int | None = None) -> list[int]:
        line = self.line(wanted)
        try:
            numbers = list(map(int, line.split()))
        except ValueError:
            raise self.error(f"expected {wanted}, not {shown(line)}") from None
        if count is not None and len(numbers) != count:
            raise self.error(f"expected {counted(count, 'number')} for {wanted}: {shown(line)}")
        return numbers

    def number(self, wanted: str, least: int = 0, most: int = 10**limits.NUMBER_DIGITS) -> int:
        (number,) = self.numbers(wanted, 1)
        if not least <= number <= most:
            raise self.error(f"{shown(str(number))} is out of range for {wanted}")
        return number

    def times(self, things: str) -> range:
        """Read how many `things` follow."""
        return range(self.number(f"the number of {things}", most=limits.FILE_BYTES))

    def _next(self) -> str:
        for number, line in self._lines:
            if line := line.strip():
                self._number = number
                return line
        return ""
