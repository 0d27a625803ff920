"""Fuzz the SAS reader."""

from harness import exercise, fuzz

from planflex.formats.sas.task import parse_sas

fuzz(lambda source: exercise(parse_sas(source)))
