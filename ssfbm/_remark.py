"""A sentence for a person that a program can read too."""

from collections.abc import Callable
from string import Formatter
from typing import Any, Self


class Remark(str):
    """A refusal, a doubt, a warning or a note. It is text, with the `kind` and the `values` that it tells of.

    >>> reason = Remark._filled("must be at most {limit:g}", "at_most", limit=1.0)
    >>> reason, reason.kind, reason.values
    ('must be at most 1', 'at_most', {'limit': 1.0})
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
