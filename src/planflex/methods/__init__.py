"""The ways to make a plan more flexible."""
