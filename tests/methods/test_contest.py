"""Which climbs go on, with legs that follow a script."""

from planflex.engine.annealers import Found
from planflex.methods.anneal.contest import FINAL, FIRST_HEAT, Contest


def found(climb, ordered):
    return Found((0, ordered, 0, 0, 0), climb)


def hold(shares, holder=None):
    """Each climb reaches its ordered `shares` in turn. Also returns who ran each leg."""
    left, ran = {climb: iter(own) for climb, own in shares.items()}, []

    def leg(start):
        ran.append(start.sketch)
        return found(start.sketch, next(left.get(start.sketch, iter(())), start.rank[1]))

    contest = Contest([found(climb, 1) for climb in shares], leg, holder)
    return contest, min(contest.legs()), ran


def test_a_climb_that_keeps_gaining_overtakes_the_early_leader():
    stuck = {"a": [0.5], "c": [0.7], "d": [0.8], "e": [0.85], "f": [0.9]}
    contest, best, ran = hold({**stuck, "b": [0.6, 0.55, 0.52, 0.4, 0.3, 0.2, 0.1]})
    assert (best.sketch, best.rank[1]) == ("b", 0.1)
    assert [ran.count(climb) for climb in "def"] == [1, 1, 1]
    assert not contest.is_confirmed


def test_climbs_that_agree_go_on_as_one_and_confirm_each_other():
    contest, _, ran = hold({climb: [0.5] for climb in "abcdef"})
    assert set(ran[FIRST_HEAT.climbs :]) == {"a"}
    assert contest.is_confirmed


def test_an_unbeaten_holder_runs_the_final():
    _, best, ran = hold({climb: [0.5] for climb in "abcdef"}, holder=found("holder", 0.4))
    assert best.sketch == "holder"
    assert ran.count("holder") == FINAL.patience
