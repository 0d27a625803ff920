// The lanes, which come drawn from view/lanes/ with every name escaped. Here they answer to clicks.

class Timeline {
  #bars = [];

  /** `visit` is called with the step whose bar is clicked. */
  constructor(visit) {
    const picture = new DOMParser().parseFromString(data.lanes, "image/svg+xml").documentElement;
    for (const element of picture.querySelectorAll("[data-step]")) {
      const step = steps[element.dataset.step];
      this.#bars.push([step, set(element, { click: () => visit(step) })]);
    }
    fill(byId("timeline"), [picture]);
    // The frame is high enough for the overview, and the enlarged rows lie below that.
    const detail = byId("detail");
    const shown = detail ? detail.getBBox().y : picture.viewBox.baseVal.height;
    set(byId("timeline"), { "--overview": shown / picture.viewBox.baseVal.width });
    byId("enlarge").hidden = !detail && !this.#overflows;
  }

  paint(marks) {
    for (const [step, element] of this.#bars) setMark(element, marks.get(step));
  }

  /** Scroll to the step's largest bar if the lanes are enlarged, unless one is under the pointer. */
  reveal(step) {
    const bars = this.#bars.filter(([other]) => other === step).map(([, element]) => element);
    if (bars.some((bar) => bar.matches(":hover"))) return;
    const inOverview = bars.find((bar) => byId("scheduled").contains(bar));
    (this.#isLarge ? bars.at(-1) : inOverview).scrollIntoView({ block: "nearest" });
  }

  toggleSize() {
    set(byId("enlarge"), { "aria-pressed": !this.#isLarge });
    byId("timeline").scrollTop = 0;
  }

  get #isLarge() {
    return byId("enlarge").ariaPressed === "true";
  }

  get #overflows() {
    return byId("timeline").scrollHeight > byId("timeline").clientHeight + 1;
  }
}
