"""A plan for other tools. An export may allow less than the plan does, and never more."""
