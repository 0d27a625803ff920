import pytest

import planflex
from planflex.api.result import record_of
from planflex.engine import level

OVER_TWO_STRIPS = 2200


@pytest.mark.parametrize("shape", ["lifts", "robots", "tour", "crowd", "meetings"])
def test_the_kernel_orders_each_shape_alike_in_strips(shape, module, tmp_path, monkeypatch):
    case = module("longest").SHAPES[shape](OVER_TWO_STRIPS).write(tmp_path)
    task, plan = planflex.read_task(case.domain, case.problem), planflex.read_plan(case.plan)
    dense = planflex.relax(task, plan, method="eog")
    monkeypatch.setattr(level, "MOST_DENSE", 1)
    in_strips = planflex.relax(task, plan, method="eog")
    assert record_of(in_strips).plan == record_of(dense).plan
    assert in_strips.phases[0].flex == dense.flex


def test_the_longest_plans_are_measured(script, tables):
    (row,) = tables(script("longest", "--steps=10", "--shape=crowd").stdout)["The"]
    assert row["steps"] == "10"
    assert float(row["relax: MiB"]) > 1


def test_the_start_up_is_measured(script, tables):
    bare, *ours = tables(script("startup", "--runs=1").stdout)["Medians"]
    assert (float(bare["ratio"]), len(ours)) == (1, 2)
