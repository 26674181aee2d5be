// Shows the conflicts that have every typed word, in their own lines or in the axioms of their group.
const filter = document.getElementById("filter");
const textOf = (element) => element.textContent.toLowerCase();

filter?.addEventListener("input", () => {
  const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
  let shown = 0;
  let listed = 0;
  for (const group of document.querySelectorAll("#conflicts details")) {
    const axioms = [...group.querySelectorAll("summary div")].map(textOf).join(" ");
    const before = shown;
    for (const conflict of group.querySelectorAll("li")) {
      const text = `${axioms} ${textOf(conflict)}`;
      conflict.hidden = !words.every((word) => text.includes(word));
      shown += !conflict.hidden;
      listed += 1;
    }
    group.hidden = shown === before;
    group.open ||= words.length > 0;
  }
  const rest = document.querySelector("#conflicts .rest") ? " The JSON report has more than this page." : "";
  document.getElementById("matches").textContent = words.length
    ? `Matching: ${shown} of the ${listed} conflicts on this page.${rest}`
    : "";
});
