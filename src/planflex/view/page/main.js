// The page's state, and the wiring between its parts.

const execution = new Execution();
let isExecuting = false;
let chosen; // a step, an edge, or nothing

const isEdge = (item) => "ends" in item;

function render() {
  let marks = new Map();
  if (isExecuting) marks = execution.marks;
  else if (chosen && !isEdge(chosen)) marks = relationsTo(chosen);

  if (chosen && isEdge(chosen)) {
    marks = new Map([...marks, [chosen, "chosen"]]);
    if (!isExecuting) marks.set(chosen.first, "before").set(chosen.second, "after");
    panel.showEdge(chosen);
  } else if (isExecuting) panel.showRun(execution, chosen);
  else if (chosen) panel.showStep(chosen, marks);
  else panel.showNothing();

  graph.paint(marks);
  timeline.paint(marks);
  set(byId("explore"), { "aria-pressed": !isExecuting });
  set(byId("execute"), { "aria-pressed": isExecuting });
  byId("controls").hidden = !isExecuting;
  byId("undo").disabled = byId("restart").disabled = execution.isFresh;
}

function choose(item) {
  chosen = item;
  const isStep = item && !isEdge(item);
  if (isStep && isExecuting) execution.advance(item, byId("overlap").checked);
  render();
  if (isStep) timeline.reveal(item);
}

/** Choose something that was named elsewhere than in the graph. */
function visit(item) {
  graph.reveal(isEdge(item) ? item.second : item);
  choose(item);
}

function setExecuting(value) {
  isExecuting = value && !data.time;
  choose(undefined);
}

function rewind(method) {
  if (isExecuting) execution[method]();
  choose(undefined);
}

/** Move the cursor along the steps; in a run, along those that a click would advance. */
function walk(direction) {
  const isLive = (step) => ["ready", "running"].includes(execution.marks.get(step));
  const stops = steps.filter((step) => !isExecuting || isLive(step));
  if (direction < 0) stops.reverse();
  if (stops.length === 0) return;
  const here = firstStepOf(graph.cursor);
  const isOnStep = document.activeElement === here.element;
  const ahead = (step) => direction * (step.number - here.number) >= (isOnStep ? 1 : 0);
  graph.focus(stops.find(ahead) ?? stops[0]);
}

function setDark(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
}

const systemDark = matchMedia("(prefers-color-scheme: dark)");
systemDark.addEventListener("change", () => setDark(systemDark.matches));
setDark(systemDark.matches);

document.title = `${data.name} · planflex`;
byId("name").append(data.name);
byId("modes").hidden = Boolean(data.time); // clicks on whole steps cannot keep to an order of events
byId("folding").hidden = blocks.length === 1;
fill(byId("figures"), Object.entries(data.figures).map(([name, figure]) =>
  html("div", {}, html("dt", {}, name), html("dd", {}, figure)),
));

// The graph comes last, since it fits itself into the room that the others leave.
const timeline = new Timeline(visit);
const panel = new Panel(visit);
const graph = new Graph(choose);

const buttons = {
  "explore": () => setExecuting(false),
  "execute": () => setExecuting(true),
  "undo": () => rewind("undo"),
  "restart": () => rewind("restart"),
  "fold-all": () => graph.foldAll(true),
  "unfold-all": () => graph.foldAll(false),
  "zoom-in": () => graph.viewport.zoom(1.3),
  "zoom-out": () => graph.viewport.zoom(1 / 1.3),
  "fit": () => graph.viewport.fit(),
  "enlarge": () => timeline.toggleSize(),
  "theme": () => setDark(document.documentElement.dataset.theme !== "dark"),
};
for (const [id, click] of Object.entries(buttons)) set(byId(id), { click });

enableKeys(graph, {
  "+": buttons["zoom-in"],
  "=": buttons["zoom-in"],
  "-": buttons["zoom-out"],
  "0": buttons.fit,
  "/": () => byId("search").select(),
  "l": buttons.enlarge,
  "n": () => walk(1),
  "p": () => walk(-1),
  "t": buttons.theme,
  "u": () => isExecuting && rewind("undo"),
  "x": () => setExecuting(!isExecuting),
  "escape": () => choose(undefined),
});
enableSearch(
  (step) => (isExecuting ? graph.reveal(step) : visit(step)),
  () => graph.cursor && graph.focus(graph.cursor),
);
render();
