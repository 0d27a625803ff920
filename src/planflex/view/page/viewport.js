// Panning and zooming the graph: by dragging, pinching, the wheel, or a call.

const MARGIN = 16;
const LEGIBLE = 0.75;
const SMALLEST_READ = 0.5;
const DRAG_THRESHOLD = 4;

class Viewport {
  x = 0;
  y = 0;
  scale = 1;
  #box;
  #pointers = new Map();
  #dragged = 0;

  /** `onMove` is called after each change, with the part of the scene that is in view. */
  constructor(frame, scene, onMove) {
    Object.assign(this, { frame, scene, onMove });
    this.#box = frame.getBoundingClientRect();
    new ResizeObserver(() => {
      this.#box = frame.getBoundingClientRect();
      this.pan(0, 0);
    }).observe(frame);
    const release = (event) => this.#pointers.delete(event.pointerId);
    set(frame, {
      pointerdown: (event) => this.#press(event),
      pointermove: (event) => this.#drag(event),
      pointerup: release,
      pointercancel: release,
      pointerleave: release,
    });
    frame.addEventListener("wheel", (event) => this.#turn(event), { passive: false });
    const swallow = (event) => this.#dragged > DRAG_THRESHOLD && event.stopPropagation();
    frame.addEventListener("click", swallow, { capture: true });
  }

  get #scaleThatFits() {
    const { width, height } = this.#box;
    return Math.min((width - MARGIN) / root.size[0], (height - MARGIN) / root.size[1], 1.25);
  }

  pan(right, down) {
    this.x += right;
    this.y += down;
    set(this.scene, { transform: `translate(${this.x} ${this.y}) scale(${this.scale})` });
    const { x, y, scale } = this;
    const [width, height] = [this.#box.width / scale, this.#box.height / scale];
    this.onMove({ left: -x / scale, top: -y / scale, width, height, scale });
  }

  /** Zoom about a point of the frame, which stays where it is. */
  zoom(factor, x = this.#box.width / 2, y = this.#box.height / 2) {
    const scale = clamp(this.scale * factor, Math.min(0.2, this.#scaleThatFits), 4);
    const growth = scale / this.scale - 1;
    this.scale = scale;
    this.pan((this.x - x) * growth, (this.y - y) * growth);
  }

  fit() {
    this.scale = this.#scaleThatFits;
    this.centre(root.size[0] / 2, root.size[1] / 2);
  }

  get canReadAll() {
    return this.#scaleThatFits >= SMALLEST_READ;
  }

  /** Show the whole plan if it can then be read, and otherwise its first step. */
  begin() {
    this.fit();
    if (this.canReadAll || steps.length === 0) return;
    this.scale = LEGIBLE;
    const first = lineage(steps[0]).find(isShown);
    const [width, height] = [this.#box.width / this.scale, this.#box.height / this.scale];
    const within = (at, seen, whole) =>
      whole < seen ? whole / 2 : clamp(at, seen / 2, whole - seen / 2);
    const x = within(first.x + first.size[0] / 2, width, root.size[0]);
    this.centre(x, within(first.y, height, root.size[1]));
  }

  /** Bring a node's top into view, at a size that can be read. */
  reveal(node) {
    const [x, y] = [node.x + node.size[0] / 2, node.y + 20];
    const reach = Math.min(node.size[0] / 2, 100) * this.scale + MARGIN;
    const [left, top] = [this.x + x * this.scale, this.y + y * this.scale];
    const { width, height } = this.#box;
    const isInside = left > reach && left < width - reach && top > 30 && top < height - 30;
    if (isInside && this.scale >= SMALLEST_READ) return;
    this.scale = Math.max(this.scale, LEGIBLE);
    this.centre(x, y);
  }

  centre(x, y) {
    [this.x, this.y] = [-x * this.scale, -y * this.scale];
    this.pan(this.#box.width / 2, this.#box.height / 2);
  }

  #press(event) {
    if (event.button !== 0) return;
    if (this.#pointers.size === 0) this.#dragged = 0;
    this.#pointers.set(event.pointerId, event);
  }

  #drag(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const other = [...this.#pointers.values()].find((pointer) => pointer !== before);
    const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    this.#pointers.set(event.pointerId, event);
    this.#dragged += distance(event, before);
    // Capturing any sooner would take the click away from the step under the pointer.
    if (this.#dragged > DRAG_THRESHOLD) this.frame.setPointerCapture(event.pointerId);
    if (other) this.#zoomAt(other, distance(event, other) / Math.max(distance(before, other), 1));
    else this.pan(event.clientX - before.clientX, event.clientY - before.clientY);
  }

  #turn(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    this.#zoomAt(event, Math.exp(-clamp(pixels * (event.ctrlKey ? 0.01 : 0.002), -0.4, 0.4)));
  }

  #zoomAt(pointer, factor) {
    const { left, top } = this.frame.getBoundingClientRect();
    this.zoom(factor, pointer.clientX - left, pointer.clientY - top);
  }
}
