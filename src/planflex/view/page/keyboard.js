// The keys. The graph is one stop for Tab, and the arrow keys move a cursor inside it.

const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const PAN_DISTANCE = 80;

/** `commands` are by key, and work wherever the focus is, except in the search field. */
function enableKeys(graph, commands) {
  document.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target === byId("search")) return;
    const isInGraph = event.target === document.body || byId("graph").contains(event.target);
    const command = (isInGraph && graphCommand(graph, event)) || commands[event.key.toLowerCase()];
    if (!command) return;
    event.preventDefault();
    command();
  });
}

function graphCommand(graph, { key, shiftKey }) {
  if (!graph.cursor) return undefined;
  const here = lineage(graph.cursor).find(isShown);
  const direction = DIRECTIONS[key];
  if (direction && shiftKey) {
    return () => graph.viewport.pan(...direction.map((d) => -d * PAN_DISTANCE));
  }
  const isActivating = key === "Enter" || key === " ";
  if (document.activeElement !== here.element) {
    return (direction || isActivating) && (() => graph.focus(here));
  }
  if (direction) return () => graph.focus(nearest(here, direction) ?? here);
  if (isActivating) return () => (isBlock(here) ? graph.toggle(here) : graph.choose(here));
  const block = lineage(here).find(isBlock);
  return key.toLowerCase() === "f" && block && (() => graph.toggle(block));
}

/** The node that is nearest in a direction, where going sideways counts for more. */
function nearest(from, [right, down]) {
  const centre = (node) => node.x + node.size[0] / 2;
  let [best, least] = [undefined, Infinity];
  for (const node of nodes) {
    if (node === root || !isShown(node)) continue;
    const [x, y] = [centre(node) - centre(from), node.y - from.y];
    const ahead = x * right + y * down;
    const distance = ahead + Math.abs(x * down) + 4 * Math.abs(y * right);
    if (ahead > (right ? 40 : 0) && distance < least) [best, least] = [node, distance];
  }
  return best;
}
