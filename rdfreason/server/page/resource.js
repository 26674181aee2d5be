// The view of one resource: its facts, which of them are inferred, and why.

import { json, table } from "./server.js";
import {
  TYPE, addLabels, citedAxiom, citedTriple, counted, element, isResource, labelled, note, shortName, shown,
  shownPredicate,
} from "./terms.js";

const MOST_FACTS = 500;

export async function resourceView(resource, state, signal) {
  if (!isResource(resource) || !resource.includes(":")) {
    throw new Error(`${resource} is neither an IRI nor a name with a known prefix`);
  }
  const name = shortName(resource);
  const sides = [];
  for (const isSubject of [true, false]) sides.push(await facts(resource, isSubject, state.graph, signal));
  const all = sides.flatMap((side) => side.facts);
  const aside = new Set(state.set_aside.map((triple) => keyOf(triple)));
  const inferred = all.filter((fact) => fact.isInferred).length;
  return {
    title: name,
    message: all.length
      ? `${counted(all.length, "fact")}, ${inferred} of them inferred`
      : "The store has no facts about this.",
    content: [
      labelled(element("h2", {}, element("bdi", {}, name)), resource),
      name !== resource && element("p", {}, note(resource)),
      sides.map((side) => side.facts.length > 0 && section(side, aside)),
    ],
  };
}

const keyOf = ({ subject, predicate, object }) => `${subject} ${predicate} ${object}`;

async function facts(resource, isSubject, inferredGraph, signal) {
  // In Oxigraph, BNODE gives the stored node of a label.
  const isBlank = resource.startsWith("_:");
  const [it, binding] = isBlank ? ["?it", `BIND(BNODE("${resource.slice(2)}") AS ?it)`] : [resource, ""];
  const pattern = isSubject ? `${it} ?p ?other` : `?other ?p ${it}`;
  const query = `SELECT DISTINCT ?p ?other ?inferred { ${binding} ${pattern}
    BIND(EXISTS { GRAPH <${inferredGraph}> { ${pattern} } } AS ?inferred) } LIMIT ${MOST_FACTS + 1}`;
  const { rows, hasMore } = await table("query", { query }, MOST_FACTS, signal);
  const order = ([p, other, inferred]) => `${p === TYPE ? 0 : 1} ${shortName(p)} ${inferred} ${other}`;
  rows.sort((a, b) => order(a).localeCompare(order(b), "en", { numeric: true }));
  const facts = rows.map(([predicate, other, inferred]) => ({
    triple: { subject: isSubject ? resource : other, predicate, object: isSubject ? other : resource },
    isInferred: inferred === "true",
  }));
  return { facts, hasMore, isSubject };
}

function section({ facts, hasMore, isSubject }, aside) {
  const rows = facts.map(({ triple, isInferred }) => {
    const terms = isSubject
      ? [shownPredicate(triple.predicate), shown(triple.object)]
      : [shown(triple.subject), shownPredicate(triple.predicate)];
    const mark = isInferred
      ? [note("inferred"), " ", whyButton(triple)]
      : note(aside.has(keyOf(triple)) ? "set aside" : "stated");
    const cells = [...terms, mark].map((content) => element("td", {}, content));
    return element("tr", { className: isInferred ? "inferred" : "" }, cells);
  });
  const columns = [...(isSubject ? ["Property", "Value"] : ["Referred to by", "Property"]), "Source"];
  return [
    element("table", { className: "facts" },
      element("thead", {}, element("tr", {}, columns.map((name) => element("th", { scope: "col" }, name)))),
      element("tbody", {}, rows)),
    hasMore && element("p", {}, note(`There are more than these ${MOST_FACTS}. A query gives the rest.`)),
  ];
}

function whyButton(triple) {
  const said = Object.values(triple).map(shortName).join(" ");
  const button = element("button", { ariaExpanded: "false", ariaLabel: `why? ${said}` }, "why?");
  let row = null;
  button.addEventListener("click", async () => {
    button.ariaExpanded = String(!row);
    if (row) {
      row.remove();
      row = null;
      return;
    }
    const cell = element("td", { colSpan: 3, ariaLive: "polite" }, note("Looking for a reason…"));
    row = element("tr", { className: "reason" }, cell);
    button.closest("tr").after(row);
    const failure = (error) => element("p", { className: "error" }, error.message);
    cell.replaceChildren(await json("explain", triple).then(reason, failure));
    await addLabels(cell);
  });
  return button;
}

function reason({ follows, axioms, triples, labels, warnings }) {
  const cited = [...axioms.map((axiom) => citedAxiom(axiom, labels)), ...triples.map(citedTriple)];
  const opening = cited.length ? "This follows from:" : "This holds whatever the data says.";
  return element("div", {},
    element("p", {}, follows ? opening : "No reason was found. The data may have changed since."),
    element("ul", {}, cited),
    !follows && warnings.map((warning) => element("p", {}, note(warning))));
}
