"""The kernel, in Python terms: numbered facts and operators, parts and their orders."""
