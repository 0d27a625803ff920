// The plan as linked objects. A node is a step or a block, and an edge joins two siblings.

const data = JSON.parse(byId("data").textContent);
const { steps, blocks } = data; // the root is the first block, and outer ones precede inner ones
const root = blocks[0];
const nodes = [...steps, ...blocks];
const isBlock = (node) => "children" in node;
const outerFirst = [...blocks, ...steps];

for (const node of nodes) Object.assign(node, { arriving: [], leaving: [] });
for (const block of blocks) {
  block.children = block.children.map((child, position) =>
    Object.assign(nodes[child], { parent: block, position }),
  );
  for (const edge of block.edges) {
    [edge.first, edge.second] = edge.ends.map((position) => block.children[position]);
    edge.first.leaving.push(edge);
    edge.second.arriving.push(edge);
  }
}
const edges = blocks.flatMap((block) => block.edges);

const titleOf = (node) => `${isBlock(node) ? "block" : "step"} ${node.number}`;
const firstStepOf = (node) => (isBlock(node) ? firstStepOf(node.children[0]) : node);

/** The node and the blocks around it, from the inside out, without the root. */
function lineage(node) {
  const line = [];
  for (; node !== root; node = node.parent) line.push(node);
  return line;
}

for (const step of data.added.map((index) => steps[index])) {
  step.isNew = true;
  for (const block of lineage(step).slice(1)) block.hasNew = true;
}

/** Whether two unordered siblings must take turns. */
function conflict(one, other) {
  const digits = one.parent.conflicts[one.position];
  const digit = digits.at(-1 - (other.position >> 2)) ?? "0";
  return Boolean((parseInt(digit, 16) >> (other.position & 3)) & 1);
}

/** How each node stands to `step`: before, after, free, or free but taking turns. */
function relationsTo(step) {
  const marks = new Map([[step, "chosen"]]);
  for (const node of lineage(step)) {
    for (const sibling of node.parent.children) {
      if (sibling !== node) marks.set(sibling, conflict(node, sibling) ? "turns" : "free");
    }
    markReachable(marks, node, "before", (from) => from.arriving.map((edge) => edge.first));
    markReachable(marks, node, "after", (from) => from.leaving.map((edge) => edge.second));
  }
  for (const node of outerFirst) {
    if (marks.has(node.parent)) marks.set(node, marks.get(node.parent));
  }
  const around = new Set(lineage(step));
  for (const edge of edges) {
    const [first, second] = [marks.get(edge.first), marks.get(edge.second)];
    if (first === "before" && (second === first || around.has(edge.second))) marks.set(edge, first);
    if (second === "after" && (first === second || around.has(edge.first))) marks.set(edge, second);
  }
  return marks;
}

function markReachable(marks, start, mark, neighbours) {
  const reached = new Set(neighbours(start));
  for (const node of reached) {
    marks.set(node, mark);
    for (const next of neighbours(node)) reached.add(next);
  }
}
