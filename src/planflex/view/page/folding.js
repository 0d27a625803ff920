// Folding blocks. A block comes laid out twice: with its inner blocks open, and with them folded.
// For any other case, a layout keeps its rows, strips, shelves and columns, and is measured anew.

const spacing = data.spacing;
const MOST_BLOCKS_TRIED = 40;

/** Give every node its `size`, every block its `layout`, and every node its `x` and `y`. */
function arrange() {
  for (const step of steps) step.size = step.fullSize;
  for (const block of [...blocks].reverse()) {
    block.layout = block.folded ? block.fullLayout : layoutFor(block);
    block.size = block.folded ? block.foldedSize : block.layout.size;
  }
  Object.assign(root, { x: 0, y: 0 });
  for (const block of blocks) {
    const { xs, tops, rowOf } = block.layout;
    for (const child of block.children) {
      child.x = block.x + xs[child.position] - child.size[0] / 2;
      child.y = block.y + tops[rowOf[child.position]];
    }
  }
}

/** Fold all, then unfold the largest blocks for as long as the plan `fits`. */
function foldToOverview(fits) {
  const inner = blocks.slice(1);
  const fitsWith = (some, folded) => {
    for (const block of some) block.folded = folded;
    arrange();
    return fits();
  };
  if (fitsWith(inner, false)) return;
  const hasRoom = fitsWith(inner, true);
  const largestFirst = inner.sort((one, other) => other.stepCount - one.stepCount);
  for (const block of hasRoom ? largestFirst.slice(0, MOST_BLOCKS_TRIED) : []) {
    if (isShown(block) && !fitsWith([block], false)) block.folded = true;
  }
}

const isWhole = (node) => !isBlock(node) || (!node.folded && node.layout === node.fullLayout);

function layoutFor(block) {
  if (block.children.every(isWhole)) return block.fullLayout;
  if (block.children.every((child) => !isBlock(child) || child.folded)) return block.foldedLayout;
  const screens = ({ size }) => Math.max(size[0] / spacing.screen[0], size[1] / spacing.screen[1]);
  const [one, other] = [block.fullLayout, block.foldedLayout].map((old) => refit(block, old));
  return screens(other) < screens(one) ? other : one;
}

function refit(block, old) {
  const layout = { ...old, xs: [], tops: [], bottoms: [], detours: {} };
  const sizeOf = (cell) => block.children[cell]?.size ?? [0, 0];
  let [left, bottom] = [spacing.padding, 0];
  for (const column of old.columns) {
    let [top, right] = [spacing.header, left];
    for (const shelf of column) {
      let [x, shelfBottom] = [left, top];
      for (const strip of shelf) {
        const [stripRight, stripBottom] = placeStrip(strip, x, top, old, layout, sizeOf);
        x = stripRight + spacing.partGap;
        [right, shelfBottom] = [Math.max(right, stripRight), Math.max(shelfBottom, stripBottom)];
      }
      [top, bottom] = [shelfBottom + spacing.partGap, Math.max(bottom, shelfBottom)];
    }
    left = right + spacing.partGap;
  }
  const width = left - spacing.partGap + spacing.padding;
  layout.size = [Math.max(width, block.foldedSize[0]), bottom + spacing.padding];
  return layout;
}

const roomFor = (lanes) => (lanes ? spacing.wrapClearance + lanes * spacing.wrapLane : 0);

/** Put a strip into `layout` at a corner. Returns the opposite corner, with its detours inside. */
function placeStrip({ rows, arriving, leaving }, left, top, old, layout, sizeOf) {
  let y = top + roomFor(arriving);
  for (const row of rows) {
    layout.tops[row] = row === rows[0] ? y : y + old.tops[row] - old.bottoms[row - 1];
    y = layout.bottoms[row] = layout.tops[row] + most(old.cells[row], (cell) => sizeOf(cell)[1]);
  }

  // Packing to the left and packing to the right both keep cells apart, so their mean does too.
  const cells = rows.flatMap((row) => old.cells[row]);
  const [fromLeft, fromRight] = [1, -1].map((sign) => pack(cells, sign, old, sizeOf));
  const centre = (cell) => (fromLeft.get(cell) - fromRight.get(cell)) / 2;
  const side = (sign) => most(cells, (cell) => sign * centre(cell) + sizeOf(cell)[0] / 2);
  const shift = left + side(-1);
  for (const cell of cells) layout.xs[cell] = shift + centre(cell);

  const right = shift + side(1);
  leaving.forEach((cell, lane) => {
    const room = roomFor(lane + 1);
    layout.detours[cell] = [y + room, right + room, top + lane * spacing.wrapLane];
  });
  return [right + leaving.length * spacing.wrapLane, y + roomFor(leaving.length)];
}

const most = (items, value) => items.reduce((top, item) => Math.max(top, value(item)), -Infinity);

/** Push the cells to one side. Those that stood one above another still do, and none overtakes. */
function pack(cells, sign, old, sizeOf) {
  const stacks = new Map();
  for (const cell of cells) {
    if (!stacks.has(sign * old.xs[cell])) stacks.set(sign * old.xs[cell], []);
    stacks.get(sign * old.xs[cell]).push(cell);
  }
  const [xs, lastInRow] = [new Map(), new Map()];
  let x = 0;
  for (const [, stack] of [...stacks].sort(([one], [other]) => one - other)) {
    for (const cell of stack) {
      x = Math.max(x, sizeOf(cell)[0] / 2);
      const last = lastInRow.get(old.rowOf[cell]);
      if (last === undefined) continue;
      const widths = sizeOf(last)[0] + sizeOf(cell)[0];
      x = Math.max(x, xs.get(last) + widths / 2 + (widths ? spacing.gap : spacing.lane));
    }
    for (const cell of stack) {
      xs.set(cell, x);
      lastInRow.set(old.rowOf[cell], cell);
    }
  }
  return xs;
}

const isShown = (node) => lineage(node).every((outer) => outer === node || !outer.folded);
