"""A sentence for a person that a program can read too."""

from collections.abc import Callable
from string import Formatter
from typing import Any, Self


class Remark(str):
    """A refusal, a doubt, a warning or a note. It is a string, and has two more attributes for programs to read.

    Attributes:
        kind: A short name for what it says, such as "wrong_unit" or "beyond_tests".
        values: A dict of the values that it speaks of.

    Examples:
        >>> from ssfbm import preset
        >>> [doubt] = preset("spruce-radial").replace(thickness="8 mm").doubts
        >>> doubt.kind, [way.kind for way in doubt.values["ways"]]
        ('beyond_tests', ['thickness'])
    """

    kind: str
    values: dict[str, Any]
    _template: str | None = None

    def __new__(cls, text: str, kind: str = "other", /, **values: Any) -> Self:
        remark = super().__new__(cls, text)
        remark.kind, remark.values = kind, values
        return remark

    @classmethod
    def _filled(cls, template: str, kind: str, /, **values: Any) -> Self:
        """For a refusal whose numbers are values of the refused field, and so can be told in its lab unit."""
        remark = cls(template.format(**values), kind, **values)
        remark._template = template
        return remark

    def _parts(self) -> list[str | float]:
        """The words, with each value of the refused field as a number between them."""
        if self._template is None:
            return [str(self)]
        parts: list[str | float] = []
        for words, name, _, _ in Formatter().parse(self._template):
            parts += [words, self.values[name]] if name else [words]
        return parts

    def _respelt(self, spell: Callable[[float], str]) -> "Remark":
        text = "".join(part if isinstance(part, str) else spell(part) for part in self._parts())
        return Remark(text, self.kind, **self.values)
