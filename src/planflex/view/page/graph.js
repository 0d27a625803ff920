// The graph's elements. Each node and edge keeps its own as `element`.

const SMALLEST_LETTERED = 0.3;
const BEND = 6;
const BADGE = { letter: 7.3, height: 14, overhang: 5 };

class Graph {
  /** The node that has the keyboard's focus, or had it last. */
  cursor = steps[0];

  /** `choose` is called with the step or edge that is clicked, or with nothing. */
  constructor(choose) {
    this.choose = choose;
    fill(byId("marks"), legendOfMarks());
    this.minimap = new Minimap((x, y) => this.viewport.centre(x, y));
    this.viewport = new Viewport(byId("graph"), byId("scene"), (view) => {
      letter(view);
      this.minimap.frame(view);
    });
    set(byId("graph"), { click: () => choose(undefined) });
    for (const step of steps) step.element = this.#step(step);
    for (const edge of edges) edge.element = this.#edge(edge);
    for (const block of blocks.slice(1).reverse()) block.element = this.#block(block);
    fill(byId("scene"), contents(root));
    foldToOverview(() => this.viewport.canReadAll);
    this.minimap.isPinned = blocks.some((block) => block.folded);
    this.#place();
    this.viewport.begin();
  }

  paint(marks) {
    for (const item of [...nodes, ...edges]) {
      if (item !== root) setMark(item.element, marks.get(item));
    }
  }

  /** Fold or unfold a block, whose corner stays where it is on the screen. */
  toggle(block) {
    const { x, y } = block;
    block.folded = !block.folded;
    this.#place();
    this.viewport.pan((x - block.x) * this.viewport.scale, (y - block.y) * this.viewport.scale);
    this.cursor = block;
    block.element.focus({ preventScroll: true });
  }

  foldAll(folded) {
    for (const block of blocks.slice(1)) block.folded = folded;
    this.#place();
    this.viewport.begin();
  }

  /** Unfold the blocks around a node, and bring it into view. */
  reveal(node) {
    if (!isShown(node)) {
      for (const block of lineage(node).slice(1)) block.folded = false;
      this.#place();
      this.viewport.pan(0, 0);
    }
    this.cursor = node;
    this.viewport.reveal(node);
  }

  focus(node) {
    this.reveal(node);
    node.element.focus({ preventScroll: true });
  }

  #step(step) {
    const [width, height] = step.fullSize;
    const label = spoken(step, `${titleOf(step)}, ${step.name}`);
    const click = only(() => this.choose((this.cursor = step)));
    return svg("g", { class: classOf(step, "step"), id: `step-${step.number}`, ...button(label), click },
      svg("rect", { class: "halo", x: -5, y: -5, width: width + 10, height: height + 10, rx: 11 }),
      svg("rect", { class: "box", width, height, rx: 7, color: step.colour }),
    );
  }

  #block(block) {
    const [id, label] = [`block-${block.number}`, spoken(block, block.label)];
    return svg("g", { class: classOf(block, "block"), id, ...button(label) },
      svg("rect", { class: "halo", x: -5, y: -5, rx: 16 }),
      svg("rect", { class: "box", rx: 12 }),
      svg("g", { class: "header", click: only(() => this.toggle(block)) },
        svg("rect"),
        svg("path", { d: "M11 13l4 4l4 -4" }),
        svg("text", { x: 26, y: 19 }, block.label),
        svg("text", { class: "summary", x: 14, y: 34 }, block.summary),
      ),
      svg("g", { class: "corner" }, turnsBadge(block, 0)),
      block.hasNew && newBadge(),
      svg("g", { class: "inside" }, contents(block)),
    );
  }

  #edge(edge) {
    const id = `${titleOf(edge.first)} to ${titleOf(edge.second)}`.replaceAll(" ", "-");
    const paths = ["reach", "line", "tip"].map((part) => svg("path", { class: part }));
    return svg("g", { class: "edge", id, click: only(() => this.choose(edge)) }, paths);
  }

  #place() {
    arrange();
    for (const node of nodes) {
      if (node === root) continue;
      const [x, y] = [node.x - node.parent.x, node.y - node.parent.y];
      set(node.element, { transform: `translate(${x} ${y})` });
      if (isBlock(node)) resize(node);
    }
    for (const block of blocks) block.edges.forEach(route);
    this.minimap.draw();
  }
}

const button = (label) => ({ role: "button", tabindex: -1, "aria-label": label });
const classOf = (node, kind) =>
  [kind, node.turns && "takes-turns", node.isNew && "new"].filter(Boolean).join(" ");
const spoken = (node, name) =>
  [name, node.isNew && data.markWords.newBadge, node.turns?.sentence].filter(Boolean).join("; ");
const contents = (block) => [...block.edges, ...block.children].map((item) => item.element);

/** A listener that keeps its click from the background, where it would choose nothing. */
const only = (act) => (event) => {
  event.stopPropagation();
  act();
};

/** Give words only to the steps that can be read: text is what makes a large graph slow. */
function letter({ left, top, width, height, scale }) {
  const isFar = scale < SMALLEST_LETTERED;
  byId("graph").classList.toggle("far", isFar);
  for (const step of steps) {
    const [x, y] = [step.x - left, step.y - top];
    const isNear = !isFar && x > -width && x < 2 * width && y > -height && y < 2 * height;
    if (isNear && !step.words) step.element.append((step.words = wordsOf(step)));
    if (!isNear && step.words) {
      step.words.remove();
      step.words = undefined;
    }
  }
}

function wordsOf(step) {
  const [action, args] = step.lines;
  const baseline = args ? 18 : 25;
  return svg("g", { class: "words" },
    svg("title", {}, step.name),
    svg("rect", { width: step.size[0], height: step.size[1], fill: "transparent" }),
    svg("rect", { x: 6, y: 8, width: 3, height: 26, rx: 1.5, fill: step.colour }),
    svg("text", { class: "action", x: 16, y: baseline }, action),
    svg("text", { class: "number", x: step.size[0] - 8, y: baseline }, `${step.number}`),
    svg("text", { x: 16, y: 33 }, args),
    step.isNew && newBadge(),
    turnsBadge(step, step.size[0]),
  );
}

const badgeWidth = (text) => BADGE.letter * (text.length + 1);
const newBadge = () => badge("new", -BADGE.overhang, data.markWords.newBadge, data.markWords.new);

function turnsBadge({ turns }, right) {
  if (!turns) return undefined;
  const left = right + BADGE.overhang - badgeWidth(turns.letter);
  return badge("takes-turns", left, turns.letter, turns.sentence);
}

function badge(kind, x, text, tip) {
  const width = badgeWidth(text);
  return svg("g", { class: `badge ${kind}`, transform: `translate(${x} ${-BADGE.height / 2})` },
    svg("title", {}, tip),
    svg("rect", { width, height: BADGE.height, rx: 4 }),
    svg("text", { x: width / 2, y: 10.5 }, text),
  );
}

function legendOfMarks() {
  const { markWords: words } = data;
  const entry = (kind, text, meaning) => html("li", {}, html("b", { class: kind }, text), meaning);
  return [
    nodes.some((node) => node.turns) && entry("takes-turns", "A", words.turns),
    data.added.length > 0 && entry("new", words.newBadge, words.new),
  ];
}

function resize(block) {
  const [width, height] = block.size;
  const [halo, box, header, corner] = block.element.children;
  set(halo, { width: width + 10, height: height + 10 });
  set(box, { width, height });
  set(header.firstChild, { width, height: block.folded ? height : spacing.header });
  set(corner, { transform: `translate(${width} 0)` });
  set(block.element, { "aria-expanded": !block.folded });
  block.element.classList.toggle("folded", Boolean(block.folded));
}

/** Draw an edge straight down through each row, and curved in the gaps between rows. */
function route(edge, index) {
  const { xs, tops, bottoms, rowOf, routes, detours } = edge.first.parent.layout;
  let [upper, ...rest] = routes[index];
  let d = `M${xs[upper]} ${tops[rowOf[upper]] + edge.first.size[1]}`;
  for (const lower of rest) {
    const start = bottoms[rowOf[upper]];
    const end = tops[rowOf[lower]] - (lower === rest.at(-1) ? 6 : 0);
    const middle = (start + end) / 2;
    if (upper in detours) d += `${roundAbout(detours[upper], xs[lower])}V${end}`;
    else d += `V${start}C${xs[upper]} ${middle} ${xs[lower]} ${middle} ${xs[lower]} ${end}`;
    upper = lower;
  }
  const [reach, line, tip] = edge.element.children;
  set(reach, { d });
  set(line, { d });
  set(tip, { d: `M${xs[upper]} ${tops[rowOf[upper]]}l-4 -7h8z` });
}

/** From the foot of one strip to the head of the next: down, right, up and right again. */
const roundAbout = ([below, beside, above], toX) =>
  `V${below - BEND}q0 ${BEND} ${BEND} ${BEND}H${beside - BEND}q${BEND} 0 ${BEND} -${BEND}` +
  `V${above + BEND}q0 -${BEND} ${BEND} -${BEND}H${toX - BEND}q${BEND} 0 ${BEND} ${BEND}`;
