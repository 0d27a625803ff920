"""Read a plan, alone or inside a planner's log."""

import re
from collections.abc import Collection

from planflex.formats.plan.answers import is_answer, plans_in
from planflex.formats.plan.fenced import unfenced
from planflex.formats.plan.lines import Kind, Line, not_a_step
from planflex.formats.plan.passages import Passage, check_length, passages
from planflex.formats.text import FilePath, Source, read_source, refuse_text, source_of
from planflex.model.errors import InputError, Place
from planflex.model.frozen import replace
from planflex.model.names import shown
from planflex.model.sequence import Call, Plan
from planflex.support.arguments import require

_CALL = r"\s*[^\W\d][\w.@-]*\s*\("
_GOAL_STEP = "(reach-goal)"  # by which FF and its heirs reach a disjunctive goal
_LPG_ON_SCREEN = r"\[D:[\d.]+; *C:"
_FAILURE = r"(?i)\b(?:no (?:plan|solution)|unsolvable|not found|failed|error)\b"


def read_plan(path: FilePath) -> Plan:
    """Read a sequential or timed plan from a file. For text in memory, see `parse_plan`.

    Args:
        path: The plan as a planner printed it, alone or in its log. Of several plans there, the
            last is taken. The path `-` is standard input.

    Raises:
        InputError: The file cannot be read, or holds no plan. It names the file and the line.
    """
    refuse_text(path, "parse_plan(text) reads a plan from a string")
    return plan_of(read_source(path))


def parse_plan(text: str, name: str = "plan") -> Plan:
    """Read a plan from a string, as `read_plan` does from a file.

    Args:
        text: The plan as a planner printed it, such as `"(pick a)\\n(drop a)"`.
        name: What messages call the text, in place of a file's name.

    Raises:
        InputError: The text holds no plan.
    """
    require(text, str, "read_plan reads a file, and parse_plan takes a string")
    return plan_of(source_of(name, text))


def plan_of(source: Source, actions: Collection[str] = ()) -> Plan:
    """The last plan in `source`. The task's `actions`, in lower case, help to tell it from log."""
    if not is_answer(source.text):
        source = unfenced(source, actions)
    read = _plan_of_answer if is_answer(source.text) else _plan_of_text
    return read(source, actions).for_actions(actions)


def _plan_of_answer(source: Source, actions: Collection[str]) -> Plan:
    texts = plans_in(source)
    plan = _plan_of_text(texts[-1], actions)
    several = _several(len(texts), Place(source.name))
    return replace(plan, warnings=source.warnings + several + plan.warnings)


def _plan_of_text(source: Source, actions: Collection[str]) -> Plan:
    if re.match(r"(?i)(?:\s|;.*)*+(?:\(\s*define\s*\(|begin_version|\{\s*\")", source.text):
        raise InputError("expected a plan, not a task or a result", Place(source.name))
    found = list(passages(source))
    if _is_without_parentheses(found, actions):
        found = list(passages(source, words_are_steps=True))
    plans = [passage for passage in found if passage.is_plan]
    _check_nothing_is_skipped(found, plans, actions, source.name)
    for passage in found:
        passage.check_is_whole(source.name)
    if not plans:
        _check_is_blank(found, source.name)
        return Plan((), Place(source.name), source.warnings)

    last = plans[-1]
    if last.closing:
        check_length(last.stated_length, last.length, Place(source.name, last.closing.number))
    lines = _in_order_of_time(last.steps, source.name)
    calls = [_call(words, line, source.name) for line in lines for words in line.steps]
    goal_step = calls.pop() if calls and str(calls[-1]).lower() == _GOAL_STEP else None
    start = Place(source.name, last.steps[0].number if last.steps else None)
    warnings = source.warnings + _several(len(plans), start)
    lacks_gaps = bool(lines and re.search(_LPG_ON_SCREEN, lines[0].text))
    return Plan(tuple(calls), Place(source.name), warnings, goal_step, lacks_gaps)


def _call(words: list[str], line: Line, name: str) -> Call:
    time = None if line.is_numbered else line.time
    return Call(words[0], tuple(words[1:]), Place(name, line.number), time, line.duration)


def _several(plans: int, place: Place) -> tuple[str, ...]:
    return (f"{place}: there are {plans} plans here; taking the last",) if plans > 1 else ()


def _is_without_parentheses(found: list[Passage], actions: Collection[str]) -> bool:
    """Whether the file holds steps such as `move a b` or `wait`, and no log to take them for."""
    lines = _uncommented(found)
    words = [line for line in lines if line.steps and line.kind is not Kind.STEPS]
    calls = [line for line in lines if line.kind is Kind.STEPS and re.match(_CALL, line.text)]
    if not words or len(words) + len(calls) < len(lines):
        return False
    unnamed = [line for line in words if line.steps[0][0].lower() not in actions]
    if any(line.kind is Kind.DIVIDER or re.search(_FAILURE, line.text) for line in unnamed):
        return False
    return len(unnamed) < len(words) or not actions


def _uncommented(found: list[Passage]) -> list[Line]:
    lines = (line for passage in found for line in (passage.opening, *passage.lines))
    return [line for line in lines if line and not line.text.lstrip().startswith(";")]


def _check_nothing_is_skipped(
    found: list[Passage], plans: list[Passage], actions: Collection[str], name: str
) -> None:
    used = {words[0].lower() for plan in plans for line in plan.steps for words in line.steps}
    known = used.union(actions)
    after_last_plan = True
    suspects: list[Line] = []
    for passage in reversed(found):
        if passage.steps or after_last_plan:
            suspects += _suspects(passage, known)
        if passage.is_plan:
            after_last_plan = False
    if suspects:
        line = min(suspects, key=lambda line: line.number)
        raise not_a_step(line.text.strip(), Place(name, line.number))


def _suspects(passage: Passage, actions: Collection[str]) -> list[Line]:
    """Lines that are no steps, yet look like one, stand among steps, or name an action by them."""
    suspects = [line for line in passage.lines if line.kind is Kind.BROKEN]
    if not passage.steps:
        return suspects
    first, last = passage.steps[0].number, passage.steps[-1].number
    others = [passage.opening, *passage.lines, passage.closing]
    prose = [line for line in others if line and line.kind is not Kind.STEPS]
    before = [line for line in prose if line.number < first]
    after = [line for line in prose if line.number > last]
    suspects += [line for line in prose if first < line.number < last]
    for line in before[-1:] + after[:1]:
        named = re.findall(r"\(\s*([\w.@-]+)", line.text.partition(";")[0])
        named += [words[0] for words in line.steps]
        if any(word.lower() in actions for word in named):
            suspects.append(line)
    return suspects


def _check_is_blank(found: list[Passage], name: str) -> None:
    """Only a file of comments is an empty plan. A log without a plan is not."""
    prose = _uncommented(found)
    if failures := [line for line in prose if re.search(_FAILURE, line.text)]:
        raise InputError(
            f"there is no plan here: {shown(failures[-1].text.strip())}",
            Place(name, failures[-1].number),
        )
    if prose:
        raise InputError("there is no plan here: no line is a step such as (move a b)", Place(name))


def _in_order_of_time(lines: list[Line], name: str) -> list[Line]:
    """Steps that start together stay as they were written."""
    times = [line.time for line in lines if line.time is not None]
    if times == sorted(times):
        return lines
    for line in lines:
        if line.time is None:
            raise InputError(
                "this step has no time, and the others are not in order of theirs",
                Place(name, line.number),
            )
    return sorted(lines, key=lambda line: line.time or 0)
