"""Random ADL tasks as nested tuples, with an interpreter that shares no code with planflex."""

from itertools import product

TYPES = {"small": ["a", "b"], "large": ["c"], "none": [], "object": ["a", "b", "c"]}
FLUENT = {"p": 1, "q": 2, "r": 0}
STATIC = {"s": 1, "t": 2}
DERIVED = {"low": 1, "high": 1}


def text(form):
    return form if isinstance(form, str) else f"({' '.join(map(text, form))})"


def atoms(predicates):
    objects = TYPES["object"]
    return [(p, *args) for p, n in predicates.items() for args in product(objects, repeat=n)]


class LiftedTask:
    """Unless `plain`, variables hide one another, a type is empty, and `when` holds any effect."""

    def __init__(self, random, plain=False):
        self.random, self.plain, self.fresh = random, plain, 0
        self.kinds = [kind for kind, objects in TYPES.items() if objects or not plain]
        basic = FLUENT | STATIC | {"=": 2}
        self.rules = [
            ("low", ("or", self.condition(["?x"], basic, 2), self.recursion())),
            ("high", self.condition(["?x"], basic | {"low": 1}, 2)),
        ]
        self.readable = basic | DERIVED
        self.actions = {
            name: (self.condition(["?x"], self.readable, 2), ("and", *self.effects(["?x"], 2)))
            for name in ("one", "two", "three")
        }
        self.initial = {atom for atom in atoms(FLUENT | STATIC) if random.random() < 0.4}
        self.goal = self.condition([], self.readable, 2)

    def recursion(self):
        link = (self.random.choice("qt"), "?w", "?x")
        return ("exists", ("?w", "-", "object"), ("and", link, ("low", "?w")))

    def atom(self, scope, predicates):
        name = self.random.choice(sorted(predicates))
        terms = scope * 3 + TYPES["object"]
        return (name, *(self.random.choice(terms) for _ in range(predicates[name])))

    def variable(self):
        self.fresh += 1
        name = f"?v{self.fresh}" if self.plain else self.random.choice(["?x", "?y"])
        return (name, "-", self.random.choice(self.kinds))

    def condition(self, scope, predicates, depth):
        word = self.random.choice(["atom", "not", "and", "or", "imply", "forall", "exists"])
        if word == "atom" or depth < 0:
            return self.atom(scope, predicates)
        if word in ("forall", "exists"):
            variable = self.variable()
            return (word, variable, self.condition([*scope, variable[0]], predicates, depth - 1))
        count = 1 if word == "not" else 2
        return (word, *(self.condition(scope, predicates, depth - 1) for _ in range(count)))

    def effects(self, scope, depth):
        for _ in range(2):
            word = self.random.choice(["add", "not", "when", "forall"][: 4 if depth else 2])
            if word == "when":
                when = self.condition(scope, self.readable, 1)
                yield (word, when, ("and", *self.effects(scope, 0 if self.plain else depth - 1)))
            elif word == "forall":
                variable = self.variable()
                yield (word, variable, ("and", *self.effects([*scope, variable[0]], depth - 1)))
            else:
                atom = self.atom(scope, FLUENT)
                yield atom if word == "add" else ("not", atom)

    def pddl(self):
        predicates = [(p, *["?x", "?y"][:n]) for p, n in (FLUENT | STATIC | DERIVED).items()]
        domain = (
            *("define", ("domain", "d"), (":requirements", ":adl", ":derived-predicates")),
            (":types", "small", "large", "none"),
            (":constants", "a", "b", "-", "small", "c", "-", "large"),
            (":predicates", *predicates),
            *((":derived", (name, "?x"), body) for name, body in self.rules),
            *(
                (":action", name, ":parameters", ("?x",), ":precondition", pre, ":effect", effect)
                for name, (pre, effect) in self.actions.items()
            ),
        )
        sections = (":domain", "d"), (":init", *sorted(self.initial)), (":goal", self.goal)
        return text(domain), text(("define", ("problem", "p"), *sections))

    def closed(self, state):
        state = set(state)
        for name, body in self.rules:
            for _ in TYPES["object"]:
                state |= {(name, x) for x in TYPES["object"] if true(body, state, {"?x": x})}
        return state

    def successor(self, state, action, arg):
        """The next state's basic atoms, or None if the step cannot run."""
        precondition, effect = self.actions[action]
        full = self.closed(state)
        if not true(precondition, full, {"?x": arg}):
            return None
        written = list(writes(effect, full, {"?x": arg}))
        return (state - {a for a, value in written if not value}) | {a for a, v in written if v}


def true(form, state, binding):
    match form:
        case "not", part:
            return not true(part, state, binding)
        case "imply", premise, conclusion:
            return not true(premise, state, binding) or true(conclusion, state, binding)
        case ("and" | "or") as word, *parts:
            return (all if word == "and" else any)(true(p, state, binding) for p in parts)
        case ("forall" | "exists") as word, (name, _, kind), body:
            cases = [true(body, state, binding | {name: x}) for x in TYPES[kind]]
            return all(cases) if word == "forall" else any(cases)
    atom = tuple(binding.get(term, term) for term in form)
    return atom[1] == atom[2] if atom[0] == "=" else atom in state


def writes(form, state, binding):
    match form:
        case "and", *parts:
            for part in parts:
                yield from writes(part, state, binding)
        case "when", condition, body:
            if true(condition, state, binding):
                yield from writes(body, state, binding)
        case "forall", (name, _, kind), body:
            for x in TYPES[kind]:
                yield from writes(body, state, binding | {name: x})
        case _:
            atom = form[1] if form[0] == "not" else form
            yield tuple(binding.get(term, term) for term in atom), form[0] != "not"
