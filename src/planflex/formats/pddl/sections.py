"""Find the domain and the problem, and sort out their sections."""

from collections.abc import Iterator, Sequence

from planflex.formats.lisp import Document, Form, head
from planflex.formats.pddl.commands import Commands
from planflex.formats.pddl.report import Report
from planflex.model.errors import InputError, Place
from planflex.model.names import shown, unknown

_SECTIONS = {
    "domain": (
        *(":requirements", ":types", ":constants", ":predicates", ":functions"),
        *(":derived", ":action", ":durative-action"),
    ),
    "problem": (":domain", ":requirements", ":objects", ":init", ":goal", ":metric", ":length"),
}
_UNSUPPORTED = {
    ":process": "processes",
    ":event": "events",
    ":constraints": "trajectory constraints",
    ":axiom": "PDDL 1.2 axioms (write :derived)",
    ":extends": "domain extensions",
    ":timeless": "timeless facts",
    ":safety": "safety constraints",
    ":situation": "named situations",
    ":task": "hierarchical tasks",
    ":method": "hierarchical tasks",
    ":htn": "hierarchical tasks",
    ":goal-reward": "rewards",
    ":utility": "utilities",
    ":bound": "cost bounds",
}


class Definition:
    """A `(define ...)` with its sections by keyword, in whatever order they came."""

    def __init__(self, name: str, form: Form) -> None:
        self.name, self.form = name, form
        self.sections: dict[str, list[Form]] = {}

    def all(self, keyword: str) -> list[Form]:
        return self.sections.get(keyword, [])


def definitions(documents: Sequence[Document], report: Report) -> tuple[Definition, Definition]:
    """The one domain and the one problem that `documents` hold between them."""
    found: dict[str, Definition] = {}
    for document in documents:
        for form in _defines(document, report):
            match form:
                case [_, [str(word), str(name)], *_] if (kind := word.lower()) in _SECTIONS:
                    if kind in found:
                        first = report.place(found[kind].form)
                        raise report.error(f"a second {kind}; the first is at {first}", form)
                    found[kind] = _sorted(Definition(name, form), kind, report)
                    if not isinstance(document, Commands):
                        _check_repeats(found[kind], report)
                case _:
                    raise report.error("define needs (domain NAME) or (problem NAME) first", form)
    for kind, other in (("domain", "problem"), ("problem", "domain")):
        if kind not in found:
            raise report.error(f"this is a {other}, and no {kind} was given", found[other].form)
    _check_pair(found["domain"], found["problem"], report)
    return found["domain"], found["problem"]


def _defines(document: Document, report: Report) -> Iterator[Form]:
    if not any(head(item) == "define" for item in document.forms):
        cause = "this is not PDDL: it has no (define ...)" if document.forms else "this is empty"
        raise InputError(cause, Place(document.name))
    for item in document.forms:
        if isinstance(item, list) and head(item) == "define":
            yield item
        elif head(item).startswith(":"):
            raise report.error(
                f"{shown(head(item))} stands outside (define ...): is there a ) too many before?",
                document.forms,
                item,
            )
        elif head(item) != "in-package":
            raise report.expected("(define ...)", document.forms, item)


def _sorted(definition: Definition, kind: str, report: Report) -> Definition:
    for section in definition.form[2:]:
        keyword = head(section)
        if isinstance(section, str) or not keyword:
            raise report.expected(f"a section of the {kind}", definition.form, section)
        if keyword in _SECTIONS[kind]:
            definition.sections.setdefault(keyword, []).append(section)
        elif keyword not in _UNSUPPORTED:
            raise report.error(unknown(f"{kind} section", keyword, _SECTIONS[kind]), section)
        elif not _is_empty(section):
            raise report.unsupported(_UNSUPPORTED[keyword], section)
    return definition


def _check_repeats(definition: Definition, report: Report) -> None:
    for keyword, sections in definition.sections.items():
        if len(sections) > 1 and keyword in (":goal", ":metric", ":domain"):
            raise report.error(f"a second {keyword}", sections[1])
        if len(sections) > 1 and keyword not in (":action", ":durative-action", ":derived"):
            report.warn(f"a second {keyword}; read as part of the first", sections[1])


def _is_empty(section: Form) -> bool:
    return all(part == [] or (head(part) == "and" and len(part) == 1) for part in section[1:])


def _check_pair(domain: Definition, problem: Definition, report: Report) -> None:
    for section in problem.all(":domain"):
        if head(section[1:]) != domain.name.lower():
            report.warn(f"the problem says {{}}, but the domain is {shown(domain.name)}", section)
    if not problem.all(":goal"):
        raise report.error("the problem has no :goal", problem.form)
    if domain.all(":types") and not domain.all(":requirements"):
        report.warn("types are used without (:requirements :typing)", domain.all(":types")[0])
