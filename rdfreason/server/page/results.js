// The view of the answer to a query or a class expression.

import { table } from "./server.js";
import { counted, element, shown } from "./terms.js";

const MOST_ROWS = 1000;

export async function resultsView(kind, text, signal) {
  const [path, form] = ["query", "entailment"].includes(kind)
    ? ["query", { query: text, ...(kind === "entailment" && { entailment: true }) }]
    : ["ask", { expression: text, find: kind }];
  const start = performance.now();
  const { verdict, columns, rows, hasMore, mayLack, warnings } = await table(path, form, MOST_ROWS, signal);
  const size = verdict ? "Answered" : `${hasMore ? "The first " : ""}${counted(rows.length, "result")}`;
  const cautions = [...(mayLack ? ["Some results may be missing."] : []), ...warnings];
  return {
    title: "Results",
    message: `${size} in ${Math.round(performance.now() - start).toLocaleString("en")} ms`,
    content: [
      cautions.map((caution) => element("p", { className: "caution" }, caution)),
      verdict ? element("h2", {}, verdict) : rows.length > 0 && grid(columns, rows),
    ],
  };
}

function grid(columns, rows) {
  const row = (terms) => element("tr", {}, terms.map((term) => element("td", {}, term && shown(term))));
  return element("div", { className: "wide", tabIndex: 0, role: "region", ariaLabel: "Results" },
    element("table", {},
      element("thead", {}, element("tr", {}, columns.map((name) => element("th", { scope: "col" }, name)))),
      element("tbody", {}, rows.map(row))));
}
