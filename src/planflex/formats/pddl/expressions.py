"""Numbers, functions and arithmetic."""

import re

from planflex.formats.lisp import Form, head
from planflex.formats.pddl.vocabulary import Scope, Vocabulary
from planflex.model import limits
from planflex.model.names import unknown
from planflex.model.numbers import Arithmetic, Expression, Fluent, Number, Sign, quotient
from planflex.model.schema import DURATION

_NUMBER = r"(?a)[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?|\d+/0*[1-9]\d*)"
_SIGNS: dict[str, Sign] = {"+": "+", "-": "-", "*": "*", "/": "/"}


class Expressions:
    """`functions_read` gathers the functions that stand in any expression.

    `has_duration` is true while a durative action is read.
    """

    def __init__(self, names: Vocabulary) -> None:
        self._names = names
        self._report = names.report
        self.functions_read: set[str] = set()
        self.has_duration = False

    def read(self, parent: Form, item: Form | str, scope: Scope, unfit: str = "") -> Expression:
        """The expression `item` of `parent`. No message suggests the function `unfit`."""
        if head(item) in _SIGNS and isinstance(item, list):
            return self._arithmetic(item, scope, unfit)
        if isinstance(item, str):
            if self._is_duration(item):
                return DURATION
            if item.lower() == "#t":
                raise self._report.unsupported("continuous effects", parent)
            if item[0].isalpha() and item.lower() not in self._names.functions:
                raise self._report.error(self._unknown(item), parent, item)
            if item.lower() not in self._names.functions:
                return self.number(parent, item)
        fluent = self.fluent(parent, item, scope, unfit)
        self.functions_read.add(fluent[0])
        return fluent

    def fluent(self, parent: Form, item: Form | str, scope: Scope, unfit: str = "") -> Fluent:
        """A function and its arguments. One without any may go without parentheses."""
        if isinstance(item, str):
            function = self._names.functions.get(item.lower())
            if function is None or function.arity:
                raise self._report.expected("a declared function in parentheses", parent, item)
            return (function.name,)
        name = head(item)
        if name and name not in self._names.functions:
            if name == "is-violated":
                raise self._report.unsupported("preferences", item)
            raise self._names.missing_function(item, unfit)
        return self._names.atom(item, scope, "function")

    def number(self, parent: Form, item: Form | str) -> Number:
        if isinstance(item, str) and len(item) <= limits.NUMBER_DIGITS:
            if item.isascii() and item.isdigit():
                return int(item)
            if re.fullmatch(_NUMBER, item):
                return quotient(item)
        raise self._report.expected("a number", parent, item)

    def is_numeric(self, term: Form | str) -> bool:
        """Whether one side of `=` can only be a number, and no object."""
        if isinstance(term, list) or self._is_duration(term):
            return True
        if term.lower() in self._names.objects:
            return False
        return term.lower() in self._names.functions or bool(re.match(r"[-+]?[0-9.]", term))

    def _is_duration(self, word: str) -> bool:
        return self.has_duration and (word.lower(),) == DURATION

    def _arithmetic(self, form: Form, scope: Scope, unfit: str) -> Expression:
        sign = _SIGNS[head(form)]
        operands = tuple([self.read(form, part, scope, unfit) for part in form[1:]])
        if sign == "+" and not operands:
            return 0
        if sign == "-" and len(operands) not in (1, 2):
            raise self._report.expected("(- NUMBER) or (- NUMBER NUMBER)", form)
        if (sign == "/" and len(operands) != 2) or not operands:
            raise self._report.expected(f"({sign} NUMBER NUMBER)", form)
        arithmetic = Arithmetic(sign, operands)
        if sign in ("*", "/") and _factors(arithmetic) > limits.FACTORS:
            cause = f"this product has more factors than the limit of {limits.FACTORS}"
            raise self._report.error(cause, form)
        return arithmetic

    def _unknown(self, word: str) -> str:
        known = [function.name for function in self._names.functions.values() if not function.arity]
        return unknown("function", word, known)


def _factors(expression: Expression) -> int:
    if not isinstance(expression, Arithmetic):
        return 1
    counts = map(_factors, expression.operands)
    return sum(counts) if expression.sign in ("*", "/") else max(counts)
