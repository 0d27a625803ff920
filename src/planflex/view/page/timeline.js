// The input sequence and the plan's schedule as bars, on one time axis.

const HEADING_WIDTH = 124;
const NUMBERED_BAR = 24; // the least widths at which a bar shows its number, and its name
const NAMED_BAR = 100;
const LANES_COMPARED = 30;

class Timeline {
  #bars = [];

  /** `visit` is called with the step whose bar is clicked. */
  constructor(visit) {
    const bar = (operator, step, start, row) => {
      const text = `${step ? step.number + " " : ""}${operator.name.slice(1, -1)}`;
      const element = html("div", {
        class: step ? "bar" : "bar removed",
        title: step ? text : `${text}: replaced or removed`,
        "--start": start,
        "--row": row,
        "--colour": operator.colour,
        "data-text": text,
        "data-number": step ? step.number : "×",
        click: () => step && visit(step),
      });
      if (step) this.#bars.push([step, element]);
      return element;
    };
    const lanes = lanesOf(steps);
    this.laneCount = [...lanes.values()].reduce((most, row) => Math.max(most, row + 1), 1);
    const inputs = data.given.map((input, at) => bar(input, steps[input.step], at, 0));
    const planned = steps.map((step) => bar(step, step, step.start, lanes.get(step)));
    this.#resize();
    fill(set(byId("given"), { "--length": inputs.length, "--lanes": 1 }), inputs);
    fill(set(byId("scheduled"), { "--length": data.makespan, "--lanes": this.laneCount }), planned);
    byId("given-length").append(counted(inputs.length, "unit"));
    byId("makespan").append(counted(data.makespan, "unit"));
    set(byId("widen"), { change: () => this.#resize() });
    window.addEventListener("resize", () => this.#resize());
  }

  paint(marks) {
    for (const [step, element] of this.#bars) setMark(element, marks.get(step));
  }

  reveal(step) {
    const [, element] = this.#bars.findLast(([other]) => other === step);
    const [frame, bar] = [byId("timeline"), element].map((part) => part.getBoundingClientRect());
    const [left, top] = [bar.left - frame.left - HEADING_WIDTH, bar.top - frame.top];
    if (left < 0 || bar.right > frame.right) byId("timeline").scrollLeft += left - frame.width / 3;
    if (top < 0 || bar.bottom > frame.bottom) byId("timeline").scrollTop += top - frame.height / 2;
  }

  /** Fit the whole input in the page's width, unless the reader wants the names. */
  #resize() {
    const room = byId("timeline").clientWidth - HEADING_WIDTH - 16;
    const longest = [...steps, ...data.given].reduce((most, s) => Math.max(most, s.name.length), 0);
    const full = Math.min(longest + 5, 70) * 6.7 + 12;
    const fitting = clamp(room / Math.max(data.given.length, data.makespan), 0.1, full);
    const unit = byId("widen").checked ? full : fitting;
    const isDense = unit < NUMBERED_BAR;
    const lane = isDense ? clamp(Math.floor(90 / this.laneCount), 3, 14) : 26;
    set(byId("timeline"), { "--unit": `${unit}px`, "--lane": `${lane}px` });
    const isNamed = unit >= Math.min(NAMED_BAR, full);
    byId("timeline").className = isDense ? "dense" : isNamed ? "named" : "numbered";
  }
}

/** A lane for each step: if it can, the one whose last step shares most of its arguments. */
function lanesOf(steps) {
  const args = new Map(steps.map((step) => [step, step.lines[1].split(" ")]));
  const startingAt = [];
  for (const step of steps) (startingAt[step.start] ??= []).push(step);

  const [lanes, lastIn] = [new Map(), []];
  startingAt.forEach((together) => {
    const taken = new Map();
    const take = (row, step) => {
      lanes.set(step, row);
      taken.set(row, step);
    };
    for (const step of together) {
      const shared = (last) => args.get(last).filter((arg) => args.get(step).includes(arg)).length;
      const scores = lastIn.slice(0, LANES_COMPARED).map(shared);
      const best = scores.indexOf(Math.max(...scores));
      if (scores[best] > 0 && !taken.has(best)) take(best, step);
    }
    let free = 0;
    for (const step of together.filter((other) => !lanes.has(other))) {
      while (taken.has(free)) free += 1;
      take(free, step);
    }
    for (const [row, step] of taken) lastIn[row] = step;
  });
  return lanes;
}
