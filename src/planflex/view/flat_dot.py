"""The `dot` export."""

from dataclasses import replace

from planflex.analysis.flatten import flatten
from planflex.analysis.record import Record
from planflex.formats.export.text import ExportedText, exported
from planflex.view.dot import to_dot


def to_flat_dot(record: Record) -> ExportedText:
    """Boxes would mean nothing to a program that follows the arrows, so the plan is flattened."""
    plan = replace(record.plan, root=flatten(record))
    flat = replace(record, plan=plan, events=None)
    return exported(record, to_dot(flat, marked=False), plan.root.ordered_pairs)
