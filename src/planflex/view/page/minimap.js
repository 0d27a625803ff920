// The whole graph in small, with a frame around what is in view.

const MINIMAP_SIZE = [316, 150];
const MINIMAP_BLOCK = "#8792a640";
const MINIMAP_FOLDED = "#8792a6";

class Minimap {
  /** A large plan always has its minimap, and another only while some is out of view. */
  isPinned = false;
  #scale = 1;

  /** `moveTo` is called with the point of the scene that is clicked or dragged to. */
  constructor(moveTo) {
    this.element = byId("minimap");
    this.canvas = this.element.querySelector("canvas");
    const follow = (event) => {
      const { left, top } = this.canvas.getBoundingClientRect();
      moveTo((event.clientX - left) / this.#scale, (event.clientY - top) / this.#scale);
    };
    set(this.element, {
      pointerdown: (event) => {
        this.element.setPointerCapture(event.pointerId);
        follow(event);
      },
      pointermove: (event) => this.element.hasPointerCapture(event.pointerId) && follow(event),
    });
  }

  draw() {
    this.#scale = Math.min(...root.size.map((length, axis) => MINIMAP_SIZE[axis] / length));
    const [width, height] = root.size.map((length) => length * this.#scale);
    set(this.element, { "--width": `${width}px`, "--height": `${height}px` });
    set(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const pen = this.canvas.getContext("2d");
    pen.scale(this.#scale * devicePixelRatio, this.#scale * devicePixelRatio);
    for (const node of outerFirst.filter((one) => one !== root && isShown(one))) {
      pen.fillStyle = node.colour ?? (node.folded ? MINIMAP_FOLDED : MINIMAP_BLOCK);
      pen.fillRect(node.x, node.y, ...node.size);
    }
  }

  frame({ left, top, width, height }) {
    const seesAllAcross = left <= 0 && left + width >= root.size[0];
    const seesAll = seesAllAcross && top <= 0 && top + height >= root.size[1];
    byId("overview").hidden = seesAll && !this.isPinned;
    for (const [name, length] of Object.entries({ left, top, width, height })) {
      byId("in-view").style[name] = `${length * this.#scale}px`;
    }
  }
}
