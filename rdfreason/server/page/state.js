// The state of the store, as one line and as a view.

import { citedAxiom, citedTriple, element, note, shown } from "./terms.js";

const MOST_LISTED = 25;

const number = (value) => value.toLocaleString("en");
const time = (iso) => (iso ? new Date(iso).toLocaleString() : "none yet");

export function summary(state) {
  const troubles = [
    !state.consistent && "conflicts set aside",
    !state.complete && "facts may be missing",
    state.server.reload_error && "reload failed",
  ].filter(Boolean);
  const verdict = troubles.join(", ") || "consistent and complete";
  return {
    tone: troubles.length ? "unsure" : "good",
    text: `${number(state.stated)} stated · ${number(state.inferred)} inferred · ${verdict}`,
  };
}

export function stateView(state) {
  const { server, labels } = state;
  const figures = {
    "Stated triples": number(state.stated),
    "Inferred triples": number(state.inferred),
    "Writes": server.read_only ? "read-only" : number(server.writes),
    "Last write": time(server.last_write),
    "Started": time(server.started),
    "Version": server.version,
  };
  const figure = ([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value));
  const item = (...children) => element("li", {}, children);
  const cited = ({ axioms, triples }) => [axioms.map((a) => citedAxiom(a, labels)), triples.map(citedTriple)];
  const gap = (each) => item(element("ul", {}, citedAxiom(each, labels)), each.reason);
  const prefix = ([name, iri]) => item(element("code", {}, `${name}:`), " ", note(iri));
  return {
    title: "The store",
    content: [
      element("h2", {}, "The store"),
      server.reload_error &&
        element("p", { className: "error" }, `The old ontology still serves: ${server.reload_error}`),
      element("dl", {}, Object.entries(figures).map(figure)),
      listed("Conflicts", state.conflicts, (conflict) => item(element("ul", {}, cited(conflict)))),
      listed("Set aside", [...state.set_aside, ...state.set_aside_axioms], (record) =>
        record.axiom ? citedAxiom(record, labels) : citedTriple(record)),
      listed("Used only in part", state.approximated, gap),
      listed("Warnings", state.warnings, (warning) => item(warning)),
      element("div", { className: "columns" },
        counts("Inferred, by class", state.by_class),
        counts("Inferred, by property", state.by_property),
        listed("Prefixes", Object.entries(state.prefixes), prefix)),
    ],
  };
}

function counts(title, byName) {
  const found = Object.entries(byName).filter(([, count]) => count.inferred);
  found.sort(([, a], [, b]) => b.inferred - a.inferred);
  return listed(title, found, ([iri, count]) =>
    element("li", { className: "count" }, shown(`<${iri}>`), note(number(count.inferred))));
}

function listed(title, entries, itemOf) {
  const rest = entries.length - MOST_LISTED;
  return entries.length > 0 && element("section", {},
    element("h3", {}, title),
    element("ul", {}, entries.slice(0, MOST_LISTED).map((entry) => itemOf(entry))),
    rest > 0 && element("p", {}, note(`and ${number(rest)} more`)));
}
