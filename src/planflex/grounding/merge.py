"""One operator for several that share a name, which is all that a plan says of a step."""

from collections.abc import Sequence

from planflex.model.frozen import replace
from planflex.model.logic import FALSE, TRUE, And, Condition, combine, conjuncts, negation
from planflex.model.operator import Effect, Operator, Update


def merge(variants: Sequence[Operator]) -> Operator:
    """The operator that can run where any variant can, and then acts as the first that can.

    Variants with equal effects count as one, in the place of the first of them.
    """
    if len(variants) == 1:
        return variants[0]
    needs = [conjuncts(variant.precondition) for variant in variants]
    shared = set(needs[0]).intersection(*needs)
    cases: dict[tuple[tuple[Effect, ...], tuple[Update, ...]], list[Condition]] = {}
    for variant, parts in zip(variants, needs, strict=True):
        own = combine(True, (part for part in parts if part not in shared))
        cases.setdefault((variant.effects, variant.updates), []).append(own)

    common = set(variants[0].effects).intersection(*(effects for effects, _ in cases))
    effects = [effect for effect in variants[0].effects if effect in common]
    # An increase that is written twice counts twice, so updates are not shared one by one.
    same_updates = all(variant.updates == variants[0].updates for variant in variants)
    updates = list(variants[0].updates) if same_updates else []
    earlier: Condition = FALSE
    for (own_effects, own_updates), conditions in cases.items():
        applies = combine(False, conditions)
        chosen = combine(True, (applies, negation(earlier)))
        for effect in own_effects:
            when = combine(True, (chosen, effect.when))
            if effect not in common and when is not FALSE:
                effects.append(Effect(when, effect.fact))
        for update in () if same_updates else own_updates:
            if (when := combine(True, (chosen, update.when))) is not FALSE:
                updates.append(update._replace(when=when))
        earlier = combine(False, (earlier, applies))

    parts = (*(part for part in needs[0] if part in shared), *conjuncts(earlier))
    return replace(
        variants[0],
        precondition=And(parts) if parts else TRUE,
        effects=tuple(effects),
        updates=tuple(updates),
    )
