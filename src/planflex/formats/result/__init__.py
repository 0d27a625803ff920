"""The result file. `schema.json` beside this module describes it."""

FORMAT = "planflex"
VERSION = 1


def is_result(text: str) -> bool:
    """Whether `text` is meant as a result, even a damaged one, rather than as PDDL or a plan."""
    return text.lstrip().startswith("{")
