"""The most cflex, and then the most flex."""

from fractions import Fraction

from planflex.analysis.conflicts import Conflicts
from planflex.analysis.measures import cflex
from planflex.engine.objective import Objective, Opening, Recipe

_WEIGHTS = {"orders": 1, "steps": 5, "schedule": 1}
_RECIPES = (
    Recipe(_WEIGHTS, hot=0.8, cold=0.1, thrift=0.2, fine=1, overdraft=3, leash=2.5, opening=True),
    Recipe(_WEIGHTS, hot=0.3, cold=0.03, fine=0.6, overdraft=3, leash=1, opening=True),
    Recipe(_WEIGHTS, hot=2, cold=0.15, thrift=0.7, fine=1.2, overdraft=3, leash=6, opening=True),
)

CONCURRENCY = Objective(
    "concurrency",
    lambda plan: plan.kernel_lead,
    Opening(_RECIPES, share=Fraction(1, 2)),
    effort=Fraction(3, 2),
    needs_footprints=True,
    timed_lead=lambda record: -cflex(record.plan.root, Conflicts(record)),
)
