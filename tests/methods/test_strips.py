"""Orders that are derived and kept in strips give the same results as whole rows of bits."""

import json
import pickle

import pytest
from support.long_plans import as_if_long
from support.methods import random_lifts
from support.tasks import random_adl, random_strips

from planflex.formats.result.write import write_record
from planflex.methods.options import Options
from planflex.methods.pipeline import solve
from planflex.model.sequence import Call, Plan


def relaxed(task, operators, method):
    plan = Plan(tuple(Call(operator.action, operator.args) for operator in operators))
    return solve(task, plan, Options(method=method))


def written(record):
    return json.loads(write_record(record)) | {"run": None}


@pytest.mark.parametrize("method", ["eog", "bd"])
@pytest.mark.parametrize("generate", [random_strips, random_adl, random_lifts])
def test_the_result_is_the_same(generate, method, monkeypatch):
    cases = [generate(seed, 20) for seed in range(12)]
    dense = [written(relaxed(*case, method=method)) for case in cases]
    as_if_long(monkeypatch)
    assert [written(relaxed(*case, method=method)) for case in cases] == dense


def test_the_masks_survive_pickling(monkeypatch):
    as_if_long(monkeypatch)
    root = relaxed(*random_strips(0, 20), method="eog").plan.root
    before = list(root.before)
    assert any(before)
    assert list(pickle.loads(pickle.dumps(root)).before) == before
