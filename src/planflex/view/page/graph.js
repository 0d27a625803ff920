// The graph's elements. Each node and edge keeps its own as `element`.

const SMALLEST_LETTERED = 0.3;

class Graph {
  /** The node that has the keyboard's focus, or had it last. */
  cursor = steps[0];

  /** `choose` is called with the step or edge that is clicked, or with nothing. */
  constructor(choose) {
    this.choose = choose;
    this.viewport = new Viewport(byId("graph"), byId("scene"), letter);
    set(byId("graph"), { click: () => choose(undefined) });
    for (const step of steps) step.element = this.#step(step);
    for (const edge of edges) edge.element = this.#edge(edge);
    for (const block of blocks.slice(1).reverse()) block.element = this.#block(block);
    fill(byId("scene"), contents(root));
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
    const label = `${titleOf(step)}, ${step.name}`;
    const click = only(() => this.choose((this.cursor = step)));
    return svg("g", { class: "step", id: `step-${step.number}`, ...button(label), click },
      svg("rect", { class: "halo", x: -5, y: -5, width: width + 10, height: height + 10, rx: 11 }),
      svg("rect", { class: "box", width, height, rx: 7, color: step.colour }),
    );
  }

  #block(block) {
    return svg("g", { class: "block", id: `block-${block.number}`, ...button(block.label) },
      svg("rect", { class: "halo", x: -5, y: -5, rx: 16 }),
      svg("rect", { class: "box", rx: 12 }),
      svg("g", { class: "header", click: only(() => this.toggle(block)) },
        svg("rect", { height: FOLDED_HEIGHT }),
        svg("path", { d: "M11 13l4 4l4 -4" }),
        svg("text", { x: 26, y: 19 }, block.label),
      ),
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
    edges.forEach(route);
  }
}

const button = (label) => ({ role: "button", tabindex: -1, "aria-label": label });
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
  );
}

function resize(block) {
  const [width, height] = block.size;
  const [halo, box, header] = block.element.children;
  set(halo, { width: width + 10, height: height + 10 });
  set(box, { width, height });
  set(header.firstChild, { width });
  set(block.element, { "aria-expanded": !block.folded });
  block.element.classList.toggle("folded", Boolean(block.folded));
}

/** Draw an edge straight down through each row, and curved in the gaps between rows. */
function route(edge) {
  const { layout: { xs, tops, bottoms }, rowOf } = edge.first.parent;
  let [upper, ...rest] = edge.route;
  let d = `M${xs[upper]} ${tops[rowOf[upper]] + edge.first.size[1]}`;
  for (const lower of rest) {
    const start = bottoms[rowOf[upper]];
    const end = tops[rowOf[lower]] - (lower === rest.at(-1) ? 6 : 0);
    const middle = (start + end) / 2;
    d += `V${start}C${xs[upper]} ${middle} ${xs[lower]} ${middle} ${xs[lower]} ${end}`;
    upper = lower;
  }
  const [reach, line, tip] = edge.element.children;
  set(reach, { d });
  set(line, { d });
  set(tip, { d: `M${xs[upper]} ${tops[rowOf[upper]]}l-4 -7h8z` });
}
