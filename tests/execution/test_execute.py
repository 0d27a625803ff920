import runpy
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from threading import Barrier

import pytest
from support.running import Rules, relaxed_example
from support.tasks import EXAMPLES

from planflex import Dispatcher, InputError, execute


@pytest.fixture
def pool():
    with ThreadPoolExecutor(3) as threads:
        yield threads


def test_free_steps_overlap_and_others_do_not(pool):
    result, events, both = relaxed_example("radio"), [], Barrier(2)

    def act(step):
        events.append(("start", step.index))
        if step.action == "measure":
            both.wait(timeout=60)
        events.append(("finish", step.index))

    execute(result, act, pool)
    Rules(result).assert_allows(events)


def test_steps_can_go_to_other_processes():
    run = Dispatcher(relaxed_example("gate"))
    with ProcessPoolExecutor(1, get_context("spawn")) as processes:
        execute(run, str, processes)
    assert run.done


def test_an_exception_stops_the_run_and_it_can_be_resumed(pool, tmp_path):
    result, path, done = relaxed_example("two-lifts"), tmp_path / "run.json", []

    def act(step):
        assert step in Dispatcher.resume(result, path).running()
        if step.index == 3:
            raise OSError("the door is stuck")
        done.append(step.index)

    with pytest.raises(OSError, match="door") as raised:
        execute(result, act, pool, save_to=path)
    assert raised.value.__notes__ == ["raised by step 4 (leave p1 n3 e1)"]
    run = Dispatcher.resume(result, path)
    with pytest.raises(InputError, match="finish or fail it first"):
        execute(run, act, pool)
    run.fail(3)
    execute(run, lambda step: done.append(step.index), pool, save_to=path)
    assert done == list(range(9))
    assert Dispatcher.resume(result, path).done


def test_steps_that_never_began_are_put_back(pool, tmp_path):
    run = Dispatcher(relaxed_example("radio"))
    ready = run.ready()
    with pytest.raises(InputError, match="no folder"):
        execute(run, str, pool, save_to=tmp_path / "none" / "run.json")
    pool.shutdown()
    with pytest.raises(RuntimeError, match="shutdown"):
        execute(run, str, pool)
    assert (run.ready(), run.running()) == (ready, [])


def test_in_the_warehouse_the_others_overtake_the_delayed_robot(capsys):
    runpy.run_path(str(EXAMPLES / "warehouse/run.py"))
    why, log, _ = capsys.readouterr().out.split("\n\n")
    assert "unordered, but may not overlap" in why
    assert log.count("(ship ") == 3
    assert log.index("(drive-to-racks blue)") < log.index("(enter-aisle red)")
