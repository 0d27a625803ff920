"""The commands, each with its line in the help."""

COMMANDS = {
    "relax": "make a plan as flexible as possible, at no higher cost",
    "check": "prove a plan or a result valid, or show how it fails",
    "show": "draw a result: on the terminal, as a picture, or as a page to explore",
    "why": "say why two steps are ordered, or whether they may overlap",
    "measure": "print a result's flex, makespan, critical path and other measures",
    "export": "write a result as a plan, a schedule, a behaviour tree or a graph",
    "dispatch": "hand out a result's steps to another program, as lines of JSON",
    "bench": "run methods on many plans, here or on a cluster, and write a report",
    "completion": "print a script that completes these commands in bash, zsh or fish",
}
