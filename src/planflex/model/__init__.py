"""Immutable values: tasks, operators, steps and block plans. No I/O."""
