"""Fuzz the tokeniser and the PDDL parser behind it."""

from harness import exercise, fuzz

from planflex.formats.pddl.task import parse_pddl

fuzz(lambda source: exercise(parse_pddl([source])))
