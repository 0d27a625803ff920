// The reader's run of the plan, under the dispatcher's rule: a node may start once its earlier
// siblings are done, and while no sibling that it conflicts with is under way.

class Execution {
  /** One list of steps for each click. A step's first mention starts it, its second ends it. */
  #history = [];

  constructor() {
    this.#review();
  }

  get isFresh() {
    return this.#history.length === 0;
  }

  /** Run a ready step, or only start it if steps `overlap`; or finish a running one. */
  advance(step, overlap) {
    const mark = this.marks.get(step);
    if (mark !== "ready" && mark !== "running") return;
    this.#history.push(mark === "ready" && !overlap ? [step, step] : [step]);
    this.#review();
  }

  undo() {
    this.#history.pop();
    this.#review();
  }

  restart() {
    this.#history = [];
    this.#review();
  }

  /** Work out each node's mark, and for a waiting one its obstacle: `{node, takesTurns}`. */
  #review() {
    const events = new Map(nodes.map((node) => [node, 0]));
    for (const node of this.#history.flat().flatMap(lineage)) {
      events.set(node, events.get(node) + 1);
    }
    const isDone = (node) => events.get(node) === 2 * (isBlock(node) ? node.stepCount : 1);
    const isUnderWay = (node) => events.get(node) > 0 && !isDone(node);

    this.obstacles = new Map();
    for (const block of blocks) {
      const underWay = block.children.filter(isUnderWay);
      for (const child of block.children.filter((node) => !events.get(node))) {
        const earlier = child.arriving.find((edge) => !isDone(edge.first))?.first;
        const node = earlier ?? underWay.find((other) => conflict(child, other));
        const obstacle = node ? { node, takesTurns: !earlier } : this.obstacles.get(block);
        if (obstacle) this.obstacles.set(child, obstacle);
      }
    }

    this.marks = new Map(nodes.map((node) => [node, isDone(node) ? "done" : "waiting"]));
    for (const step of steps.filter((node) => !isDone(node) && !this.obstacles.has(node))) {
      const mark = isUnderWay(step) ? "running" : "ready";
      for (const node of lineage(step)) this.marks.set(node, mark);
    }
  }
}
