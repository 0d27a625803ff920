"""PDDL, read straight into the model."""
