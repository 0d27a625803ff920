"""Running a plan: what may overlap, what may start now, how long it takes, and why."""
