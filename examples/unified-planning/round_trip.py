"""Model a problem in unified-planning, relax its plan, and validate every order that comes back.

python examples/unified-planning/round_trip.py
"""

from unified_planning.engines import SequentialPlanValidator
from unified_planning.model import Fluent, InstantaneousAction, Object, Problem
from unified_planning.plans import SequentialPlan
from unified_planning.shortcuts import Not, UserType

import planflex.up

Wall = UserType("Wall")
primed, painted = Fluent("primed", wall=Wall), Fluent("painted", wall=Wall)
covered = Fluent("floor_covered")

cover = InstantaneousAction("cover_floor")
cover.add_effect(covered, True)

uncover = InstantaneousAction("uncover_floor")
uncover.add_effect(covered, False)

prime = InstantaneousAction("prime", wall=Wall)
prime.add_effect(primed(prime.wall), True)

paint = InstantaneousAction("paint", wall=Wall)
paint.add_precondition(primed(paint.wall))
paint.add_precondition(covered)
paint.add_effect(painted(paint.wall), True)

north, south = Object("North", Wall), Object("South", Wall)
problem = Problem("decorating")
for fluent in (primed, painted, covered):
    problem.add_fluent(fluent, default_initial_value=False)
problem.add_actions([cover, uncover, prime, paint])
problem.add_objects([north, south])
for goal in (painted(north), painted(south), Not(covered)):
    problem.add_goal(goal)

steps = [cover(), prime(north), paint(north), prime(south), paint(south), uncover()]
relaxed = planflex.up.relax(problem, SequentialPlan(steps))
print(relaxed)

validator = SequentialPlanValidator()
verdicts = [validator.validate(problem, order) for order in relaxed.all_sequential_plans()]
print(f"flex {relaxed.flex:.2f}: {sum(map(bool, verdicts))} of {len(verdicts)} orders are valid")
