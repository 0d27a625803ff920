// The side panel: what is known of the chosen step or edge, of the run, and of the changes made.

const RELATIONS = {
  before: "must precede it",
  after: "must follow it",
  free: "free, and may overlap it",
  turns: "free, but may not overlap it",
};
const PROGRESS = { ready: "ready", running: "running", waiting: "waiting", done: "done" };

class Panel {
  /** `visit` is called with the step or edge whose entry is pressed. */
  constructor(visit) {
    this.visit = visit;
    const removed = data.given.filter((input) => input.step === null);
    const struck = ({ name }) =>
      html("div", { class: "entry" }, html("small", {}, "×"), html("del", {}, code(name)));
    const added = data.added.map((index) => this.#entry(steps[index]));
    fill(byId("changes"), [
      html("h2", {}, "Changes to the input"),
      list("Replaced or removed", removed.map(struck)),
      list("New", added),
      !removed.length && !added.length && html("p", {}, "The steps are the same."),
    ]);
  }

  showNothing() {
    this.#show(
      data.time && deadlines(),
      html("h2", {}, "How to read this"),
      html("p", {}, "An arrow is an ordering that matters. Click it to see why."),
      html("p", {}, "Click a step to see what must precede or follow it, and what is free."),
      data.time &&
        html("p", {}, "Steps with no arrow may still have ordered events. A step's details say so."),
      blocks.length > 1 &&
        html("p", {}, "A box is a block: its steps stay together. Its label folds and unfolds it."),
      html("p", {}, "Drag to pan, and scroll to zoom."),
      data.notes.map((note) => html("p", {}, `Note: ${note}`)),
    );
  }

  showStep(step, marks) {
    const across = (edges, end) =>
      edges.map((edge) => [this.#entry(edge[end], edge), reasonsOf(edge)]);
    const orderings = (node) => {
      const subject = node === step ? "It" : `It is in ${titleOf(node)}, which`;
      return [
        list(`${subject} comes after`, across(node.arriving, "first")),
        list(`${subject} comes before`, across(node.leaving, "second")),
      ];
    };
    this.#show(
      html("h2", {}, `Step ${step.number} `, code(step.name)),
      legend(RELATIONS, marks),
      data.time && list("Its events", data.time.events[step.number - 1].map(eventOrdering)),
      lineage(step).map(orderings),
    );
  }

  showEdge(edge) {
    this.#show(
      html("h2", {}, `Why ${titleOf(edge.first)} precedes ${titleOf(edge.second)}`),
      list("Between", [this.#entry(edge.first), this.#entry(edge.second)]),
      html("h3", {}, "Reasons"),
      reasonsOf(edge),
    );
  }

  /** `asked` is the step that was clicked last, which may be one that cannot run yet. */
  showRun({ marks, obstacles }, asked) {
    const marked = (mark) => steps.filter((step) => marks.get(step) === mark);
    const done = marked("done").length;
    const tally = `${done.toLocaleString("en")} of ${counted(steps.length, "step")} done`;
    this.#show(
      html("h2", {}, done === steps.length ? "The goal is reached" : tally),
      html("progress", { value: done, max: steps.length, "aria-label": tally }),
      done < steps.length && html("p", { id: "advice" }, advice(asked, obstacles.get(asked))),
      legend(PROGRESS, marks),
      list("Running: click to finish", marked("running").map((step) => this.#entry(step))),
      list("Ready", marked("ready").map((step) => this.#entry(step))),
    );
  }

  /** Replace the details. If they held the focus, they keep it. */
  #show(...parts) {
    const details = byId("details");
    const hadFocus = details.contains(document.activeElement);
    fill(details, parts);
    if (hadFocus) (details.querySelector("button") ?? details).focus({ preventScroll: true });
  }

  #entry(node, target = firstStepOf(node)) {
    return html("button", { class: "entry", click: () => this.visit(target) },
      html("small", {}, isBlock(node) ? "▣" : `${node.number}`),
      code(node.name ?? node.label),
    );
  }
}

const code = (text) => html("code", {}, text);

function deadlines() {
  const items = data.time.deadlines.map((sentence) => html("li", {}, sentence));
  const none = html("p", {}, "None: the dispatcher reaches the goal however long each step takes.");
  return html("div", { id: "deadlines" },
    html("h2", {}, "Deadlines"),
    items.length > 0 ? html("ul", { class: "reasons" }, items) : none,
  );
}

const eventOrdering = (ordering) => [html("p", {}, ordering.text), reasonsOf(ordering)];

function list(heading, items) {
  const entries = items.map((item) => html("li", {}, item));
  return items.length > 0 && [html("h3", {}, heading), html("ul", {}, entries)];
}

function legend(meanings, marks) {
  const count = (mark) => steps.filter((step) => marks.get(step) === mark).length;
  return html("ul", { class: "legend" }, Object.entries(meanings).map(([mark, meaning]) =>
    html("li", { "data-mark": mark }, meaning, html("b", {}, count(mark).toLocaleString("en"))),
  ));
}

function reasonsOf(edge) {
  const sentences = edge.reasons.length ? edge.reasons : ["No fact requires this ordering."];
  return html("ul", { class: "reasons" }, sentences.map((sentence) => html("li", {}, sentence)));
}

function advice(step, obstacle) {
  if (!obstacle) return "Click any ready step. Every choice reaches the goal.";
  const why = obstacle.takesTurns ? "is under way and conflicts with it" : "must come first";
  return `Step ${step.number} waits for ${titleOf(obstacle.node)}, which ${why}.`;
}
