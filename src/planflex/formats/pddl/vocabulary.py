"""The names that a task declares: types, objects, predicates and functions."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple, TypeAlias

from planflex.formats.lisp import Form, head
from planflex.formats.pddl.hierarchy import Hierarchy, Types
from planflex.formats.pddl.report import Report
from planflex.formats.pddl.sections import Definition
from planflex.model.errors import InputError
from planflex.model.logic import Atom
from planflex.model.names import counted, shown, unknown
from planflex.model.numbers import Fluent
from planflex.model.schema import Parameter
from planflex.model.task import TypeMembers

_DASHES = "-\u2013\u2014\u2212"


class Variable(NamedTuple):
    name: str
    """As the model spells it."""
    types: Types


Scope: TypeAlias = Mapping[str, Variable]
"""The variables in reach, by their names in lower case."""


class Signature(NamedTuple):
    name: str
    types: tuple[Types, ...]
    """For each argument: the type, those of an `either`, or none."""

    @property
    def arity(self) -> int:
        return len(self.types)

    def untyped(self) -> "Signature":
        return Signature(self.name, ((),) * self.arity)

    def misfit(self, given: int) -> str:
        return f"{shown(self.name)} takes {counted(self.arity, 'argument')}, not {given}"


class Vocabulary:
    """Each kind of name in a table of its own, from lower case to the spelling declared."""

    def __init__(self, domain: Definition, problem: Definition, report: Report) -> None:
        self.report = report
        self.objects: dict[str, str] = {}
        self.predicates = {"=": Signature("=", ((), ()))}
        self.functions: dict[str, Signature] = {}
        self.derived: set[str] = set()  # filled as the rules are read
        self._types = Hierarchy()
        # Parameters of one type share one tuple, which grounding knows by its identity.
        self.objects_of = cache(self._types.members)
        for section in domain.all(":types"):
            for name, parents in self._typed_names(section, 1):
                self._types.add_type(name.lower(), map(str.lower, parents))
        for section in (*domain.all(":constants"), *problem.all(":objects")):
            self._declare_objects(section)
        for section in domain.all(":predicates"):
            for item in section[1:]:
                self.declare(self.predicates, section, item)
        for section in domain.all(":functions"):
            self._declare_functions(section)
        self.functions.setdefault("total-cost", Signature("total-cost", ()))
        self.total_cost: Fluent = (self.functions["total-cost"].name,)
        for section in problem.all(":init"):
            self._declare_valued_functions(section)

    def atom(self, form: Form, scope: Scope, kind: str = "predicate") -> Atom:
        """A predicate, or a function, applied to objects and variables."""
        table = self.predicates if kind == "predicate" else self.functions
        signature = table.get(head(form))
        if signature is None or signature.arity != len(form) - 1:
            raise self._misfit(form, kind, table)
        atom = [signature.name]
        for term, types in zip(form[1:], signature.types, strict=True):
            if not isinstance(term, str):
                raise self.report.expected("an object or a variable", form, term)
            key = term.lower()
            if variable := scope.get(key):
                atom.append(variable.name)
                if types and not self._types.overlap(variable.types, types):
                    self._warn_of_type("a variable", form)
            elif name := self.objects.get(key):
                atom.append(name)
                if types and not self._types.may_be(name, types):
                    self._warn_of_type("an object", form)
            else:
                raise self._unknown_term(form, term, scope)
        return tuple(atom)

    def bind(
        self, form: Form, scope: Scope, start: int = 0, suffix: str = ""
    ) -> tuple[tuple[Parameter, ...], Scope]:
        """The variables in `form`, each renamed with `suffix`, and `scope` widened by them."""
        parameters = []
        own: dict[str, Variable] = {}
        for name, types in self._typed_names(form, start):
            key = name.lower()
            if not name.startswith("?") or name == "?":
                raise self.report.expected("a variable such as ?x", form, name)
            if key in own:
                raise self.report.error(f"{shown(name)} is listed twice", form, name)
            own[key] = variable = Variable(name + suffix, self._known(types, form))
            parameters.append(Parameter(variable.name, self.objects_of(variable.types)))
        return tuple(parameters), {**scope, **own}

    def declare(self, table: dict[str, Signature], section: Form, item: Form | str) -> None:
        if isinstance(item, str) or not head(item) or head(item)[0] in "?:":
            raise self.report.expected("a declaration such as (at ?x ?y)", section, item)
        types = tuple(tuple(map(str.lower, kinds)) for _, kinds in self._typed_names(item, 1))
        signature = Signature(str(item[0]), types)
        first = table.setdefault(head(item), signature)
        if first.arity != signature.arity:
            raise self.report.error(f"declared twice: {first.misfit(signature.arity)}", item)
        if first is not signature:
            if first.types != signature.types:
                table[head(item)] = first.untyped()
            self.report.warn("{} is declared twice", item)

    def missing_function(self, form: Form, unfit: str = "") -> InputError:
        """Suggests only a function that could stand there: never the `unfit` one."""
        known = [
            function.name
            for key, function in self.functions.items()
            if function.arity == len(form) - 1 and key != unfit
        ]
        cause = unknown("function", str(form[0]), known)
        return self.report.error(f"{cause} (it is missing from :functions)", form)

    def type_members(self) -> TypeMembers:
        """Without `object`, which says nothing."""
        declared = (name for name in self._types.parents if name != "object")
        return tuple((name, self.objects_of((name,))) for name in declared)

    def _declare_objects(self, section: Form) -> None:
        for name, types in self._typed_names(section, 1):
            if name[0] in "?:":
                raise self.report.expected("an object's name", section, name)
            if name.lower() in self.objects:
                self.report.warn("the object {} is declared twice", section, name)
            name = self.objects.setdefault(name.lower(), name)
            self._types.add_object(name, self._known(types, section))

    def _declare_functions(self, section: Form) -> None:
        for item, types in self._typed(section, 1):
            if types and [kind.lower() for kind in types] not in (["number"], ["int"], ["float"]):
                raise self.report.unsupported("object fluents", section, item)
            self.declare(self.functions, section, item)

    def _declare_valued_functions(self, section: Form) -> None:
        """Planners accept a function that only :init mentions."""
        for item in section:
            term = item[1] if len(item) == 3 and item[0] == "=" else []
            name = head(term)
            if name and name not in self.functions:
                self.functions[name] = Signature(str(term[0]), ((),) * (len(term) - 1))
                self.report.warn("{} is missing from :functions", section, term)

    def _known(self, types: list[str], form: Form) -> Types:
        for name in types:
            if name.lower() not in self._types.parents:
                place = self.report.place(form, name) or self.report.place(form)
                raise InputError(unknown("type", name, self._types.parents), place)
        return tuple(map(str.lower, types)) or ("object",)

    def _warn_of_type(self, term: str, form: Form) -> None:
        self.report.warn(f"{{}} has {term} of another type than was declared for it", form)

    def _typed_names(self, form: Form, start: int) -> Iterator[tuple[str, list[str]]]:
        for item, types in self._typed(form, start):
            if not isinstance(item, str):
                raise self.report.expected("a name", form, item)
            yield item, types

    def _typed(self, form: Form, start: int) -> Iterator[tuple[Form | str, list[str]]]:
        """Each item of a typed list with its types: none, one, or those of an `either`."""
        group: Form = []
        items = iter(form[start:])
        for item in items:
            if not (isinstance(item, str) and item[0] in _DASHES):
                group.append(item)
                continue
            if item != "-":
                self.report.warn("read {} as a plain - between spaces, before a type", form, item)
            types = self._type_names(form, item[1:] or next(items, None))
            yield from ((member, types) for member in group)
            group = []
        yield from ((member, []) for member in group)

    def _type_names(self, form: Form, item: Form | str | None) -> list[str]:
        if item is None:
            raise self.report.error("a type must follow the last -", form, form[-1])
        if isinstance(item, str) and item[0] not in "?-":
            return [item]
        if head(item) != "either" or len(item) < 2:
            raise self.report.expected("a type or (either ...)", form, item)
        return [name for part in item[1:] for name in self._type_names(form, part)]

    def _misfit(self, form: Form, kind: str, table: dict[str, Signature]) -> InputError:
        if not head(form):
            return self.report.expected(f"a {kind} with its arguments", form)
        if (signature := table.get(head(form))) is None:
            if kind == "function":
                return self.missing_function(form)
            known = (other.name for other in table.values())
            return self.report.error(unknown(kind, str(form[0]), known), form)
        return self.report.error(signature.misfit(len(form) - 1), form)

    def _unknown_term(self, form: Form, term: str, scope: Scope) -> InputError:
        kind = "variable" if term.startswith("?") else "object"
        known = [*scope, *(self.objects.values() if kind == "object" else ())]
        return self.report.error(unknown(kind, term, known), form, term)
