// Folding blocks. The page comes laid out with every block open, and closes up what a fold frees.

const FOLDED_HEIGHT = 30;
const { gap, lane, padding } = data.spacing;

/** Give every node its `size`, every block its `layout`, and every node its `x` and `y`. */
function arrange() {
  for (const step of steps) step.size = step.fullSize;
  for (const block of [...blocks].reverse()) {
    const isWhole = block.children.every((child) => child.size === child.fullSize);
    [block.layout, block.size] = isWhole ? [block.fullLayout, block.fullSize] : closeUp(block);
    if (block.folded) block.size = [block.leastWidth, FOLDED_HEIGHT];
  }
  Object.assign(root, { x: 0, y: 0 });
  for (const block of blocks) {
    for (const child of block.children) {
      child.x = block.x + block.layout.xs[child.position] - child.size[0] / 2;
      child.y = block.y + block.layout.tops[block.rowOf[child.position]];
    }
  }
}

function closeUp(block) {
  const full = block.fullLayout;
  const sizeOf = (cell) => block.children[cell]?.size ?? [0, 0];

  const heights = full.tops.map(() => 0);
  block.rowOf.forEach((row, cell) => (heights[row] = Math.max(heights[row], sizeOf(cell)[1])));
  const [tops, bottoms] = [[], []];
  heights.forEach((height, row) => {
    const continues = block.partOfRow[row] === block.partOfRow[row - 1];
    tops.push(full.tops[row] + (continues ? bottoms[row - 1] - full.bottoms[row - 1] : 0));
    bottoms.push(tops[row] + height);
  });

  // Packing to the left and packing to the right both keep cells apart, so their mean does too.
  const [left, right] = [pack(block, 1), pack(block, -1)];
  const centres = left.map((x, cell) => (x - right[cell]) / 2);
  const side = (sign) =>
    centres.reduce((most, x, cell) => Math.max(most, sign * x + sizeOf(cell)[0] / 2), -Infinity);
  const width = Math.max(side(1) + side(-1) + 2 * padding, block.leastWidth);
  const shift = (width + side(-1) - side(1)) / 2;
  const height = bottoms.reduce((most, bottom) => Math.max(most, bottom)) + padding;
  return [{ xs: centres.map((x) => x + shift), tops, bottoms }, [width, height]];
}

/** Push the cells to one side. Those that stood in a column still do, and none overtakes. */
function pack(block, sign) {
  const columns = new Map();
  block.fullLayout.xs.forEach((x, cell) => {
    if (!columns.has(sign * x)) columns.set(sign * x, []);
    columns.get(sign * x).push(cell);
  });
  const widthOf = (cell) => block.children[cell]?.size[0] ?? 0;
  const [xs, lastInRow] = [[], []];
  let [x, part, wall, edge] = [0, undefined, 0, 0]; // earlier parts end at the wall
  for (const [, cells] of [...columns].sort(([one], [other]) => one - other)) {
    const here = block.partOfRow[block.rowOf[cells[0]]];
    if (here !== part) [part, wall] = [here, edge + gap];
    for (const cell of cells) {
      x = Math.max(x, wall + widthOf(cell) / 2);
      const last = lastInRow[block.rowOf[cell]];
      if (last === undefined) continue;
      const widths = widthOf(last) + widthOf(cell);
      x = Math.max(x, xs[last] + widths / 2 + (widths ? gap : lane));
    }
    for (const cell of cells) {
      [xs[cell], lastInRow[block.rowOf[cell]]] = [x, cell];
      edge = Math.max(edge, x + widthOf(cell) / 2);
    }
  }
  return xs;
}

const isShown = (node) => lineage(node).every((outer) => outer === node || !outer.folded);
