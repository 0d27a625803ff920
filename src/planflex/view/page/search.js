// Finding steps by number, or by words of their names in any order.

function matching(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return [];
  const named = steps.filter(({ name }) => words.every((w) => name.toLowerCase().includes(w)));
  const numbered = steps.filter((step) => `${step.number}` === query.trim());
  return [...new Set([...numbered, ...named])];
}

/** Light the matches as the reader types. Enter goes to the next, and Escape leaves the field. */
function enableSearch(show, leave) {
  const field = byId("search");
  let [matches, index] = [[], -1];
  const report = () => {
    const count = matches.length.toLocaleString("en");
    const text = index < 0 ? `${count} found` : `${index + 1} of ${count}`;
    byId("found").textContent = field.value.trim() ? text : "";
  };
  set(field, {
    input() {
      [matches, index] = [matching(field.value), -1];
      const lit = new Set(matches.flatMap(lineage));
      for (const node of nodes) node.element?.classList.toggle("match", lit.has(node));
      report();
    },
    keydown(event) {
      if (event.key === "Escape") leave();
      if (event.key !== "Enter" || matches.length === 0) return;
      const next = event.shiftKey ? Math.max(index, 0) - 1 : index + 1;
      index = (next + matches.length) % matches.length;
      show(matches[index]);
      report();
    },
  });
}
