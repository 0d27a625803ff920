"""The library's way in to the methods."""

from collections.abc import Callable

from planflex.analysis.durations import Durations, check_names, kept
from planflex.analysis.history import Progress
from planflex.api.result import Result
from planflex.formats.durations import given_durations
from planflex.formats.text import FilePath
from planflex.methods.options import Options
from planflex.model.sequence import Plan
from planflex.model.task import Task
from planflex.support.arguments import require


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended `relax`. `result` is the best plan so far, and is verified like any other."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


def relax(
    task: Task,
    plan: Plan | None = None,
    *,
    method: str = Options.method,
    start: str = Options.start,
    objective: str = Options.objective,
    reduce: str = Options.reduce,
    keep_actions: bool = Options.keep_actions,
    no_blocks: bool = Options.no_blocks,
    planner: str = Options.planner,
    time_limit: float | None = Options.time_limit,
    seed: int = Options.seed,
    jobs: int = Options.jobs,
    as_published: bool = Options.as_published,
    durations: Durations | FilePath | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """The most flexible plan found that costs no more than `plan`.

    Args:
        task: What `read_task` or `parse_task` returns.
        plan: What `read_plan` or `parse_plan` returns. Without one, LAMA finds a plan first, which
            needs the extra `lama`.
        method: How to relax the plan. `"auto"` searches over orders, blocks and steps. `"eog"`
            only drops needless orderings, and is the quickest. `"bd"` and `"fibs"` are block
            deordering, and that with substitution. `"md"`, `"mr"`, `"mrr"` and `"mclcp"` are
            exact, and need the extra `maxsat`.
        start: The plan that `"auto"`, `"bd"` or `"fibs"` starts from: that of `"eog"`, `"md"`,
            `"mr"` or `"mrr"`.
        objective: What to improve first: `"flex"`, `"cost"`, `"makespan"` for the shortest run, or
            `"concurrency"` for the most cflex.
        reduce: How to remove needless steps afterwards: `"none"`; `"inverse"` for pairs that undo
            each other; `"backward"` for what no links tie to the goal; `"greedy"` for a step with
            all that it enables; `"gae"` for the dearest such set first; or `"minimal"` for all but
            the cheapest valid subsequence.
        keep_actions: Keep the same steps, and change only their order.
        no_blocks: Give a plain partial order.
        planner: What finds subplans for `"fibs"`: `"builtin"`, or `"lama"` from the extra `lama`.
        time_limit: Return the best plan found in so many seconds. Without one, `"auto"` does a
            fixed amount of work.
        seed: Of the random choices. Another seed may give another plan.
        jobs: How many searches run side by side.
        as_published: Run `"bd"` or `"fibs"` as the paper describes it, without our changes.
        durations: How long plain steps take, by an action or a step's first words, such as
            `{"move": 2.5, "pick red": 3}`; or the path of a file of them. Other steps take 1. The
            result keeps them. A name that fits no step of the task is an error.
        on_progress: Is called with each better plan's `phase`, `flex`, `cost` and `seconds`.

    Returns:
        A plan that is proved valid in every order that it allows.

    Raises:
        InputError: An option is wrong, contradicts another, or cannot handle the task.
        InvalidPlanError: `plan` does not solve `task`.
        NoPlanError: No plan was given, and none was found.
        Interrupted: Ctrl-C ended the search. Its `result` is the best plan so far.
    """
    from planflex.methods.pipeline import solve

    require(task, Task, "the task should be what read_task or parse_task returns")
    require(plan, Plan | None, "the plan should be what read_plan or parse_plan returns")
    given = given_durations(durations)
    check_names(task, given)
    options = Options(
        method=method,
        start=start,
        objective=objective,
        reduce=reduce,
        keep_actions=keep_actions,
        no_blocks=no_blocks,
        planner=planner,
        time_limit=time_limit,
        seed=seed,
        jobs=jobs,
        as_published=as_published,
        durations=kept(given),
    )
    record = solve(task, plan, options, on_progress)
    result = Result(record)
    if record.history.interrupted:
        raise Interrupted(result)
    return result
