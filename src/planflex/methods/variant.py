"""Where block deordering, FIBS and their reductions depart from the paper.

`--as-published` turns every choice off. docs/explanation/methods.md gives the reasons for them.
"""

from __future__ import annotations

from planflex.model.frozen import field_names, frozen


@frozen()
class Variant:
    # Blocks
    restores_facts: bool = True
    """A new block gains inner orderings, so as to restore what its sequence restores."""
    works_inside_blocks: bool = True
    """Block deordering, Resolve and backward justification go on below the outer blocks."""
    dissolves_blocks: bool = True
    """A block that buys no flex is taken apart."""

    # Block deordering
    tries_few_blocks: bool = True
    """Only with the nearest producer or consumer, and only so many for one ordering."""
    follows_detours: bool = True
    """An ordering that remains through other parts is attacked there."""
    demands_fewer_pairs: bool = True
    """An ordering is removed only if fewer pairs of steps are then ordered."""

    # Resolve and Substitute
    poses_strict_subtask: bool = True
    """The planner is first asked to leave the other block's facts alone."""
    compares_rivals: bool = True
    """Of the substitutions for the blocks that wait for one part, the cheapest is taken."""
    remembers_failures: bool = True
    """A pair that could not be resolved is not tried again."""
    skips_empty_subplan: bool = True
    """A block is never replaced by nothing."""
    allows_unordered_breakers: bool = True
    """A new block may link to a producer that is unordered with a breaker of the fact."""

    # FIBS
    sd1_must_unorder: bool = True
    """Under RFO, SD1 takes a substitution only if the two blocks end up unordered."""
    widens_blocks: bool = True
    """A block is also tried together with the steps that only serve or finish it."""
    refuses_padding: bool = True
    """A plan may not owe its flex to having grown longer."""
    follows_flex_too: bool = True
    """For concurrency, FIBS also goes on from the plan that it finds for flex."""

    # Reduction
    deorders_after_reduction: bool = True
    """Block deordering runs again on what is left."""


EXTENDED = Variant()
PUBLISHED = Variant(**dict.fromkeys(field_names(Variant), False))
