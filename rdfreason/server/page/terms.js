// Terms as elements. Text from the data only ever becomes a text node, and links lead only into this page.

import { json } from "./server.js";

export const TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const RESOURCE = /^(?:<[^<>"{}|^`\\\0- ]+>|_:[^"\\\0- ]+)$/;
const LITERAL = /^"(.*)"(?:(@[\w-]+)|\^\^(<.*>))?$/s;
const PART = /<<\(|\)>>|"(?:[^"\\]|\\.)*"(?:@[\w-]+|\^\^<[^>]*>)?|\S+/gs;
const UNSAFE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g;
const ESCAPED = { t: "\t", n: "\n", r: "\r", b: "\b", f: "\f" };
const MOST_LABELS = 2000;
const LONGEST_LITERAL = 2000;

let prefixes = new Map();

export function usePrefixes(namespaces) {
  prefixes = new Map(Object.entries(namespaces).sort(([, a], [, b]) => b.length - a.length));
}

// Strings among the children have their control characters spelt out, so that data cannot reorder a line.
export function element(tag, properties, ...children) {
  const spelt = (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat(Infinity).filter(Boolean)) {
    made.append(typeof child === "string" ? child.replace(UNSAFE, spelt) : child);
  }
  return made;
}

export const note = (...children) => element("small", {}, children);
export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
export const isResource = (term) => RESOURCE.test(term);
export const addressOf = (place) => `#${new URLSearchParams(place)}`;

export function shortName(term) {
  for (const [prefix, namespace] of prefixes) {
    const local = term.slice(namespace.length + 1, -1);
    if (term.startsWith(`<${namespace}`) && !/[/#?]/.test(local)) return `${prefix}:${local}`;
  }
  return term;
}

// Takes `prefix:name`, a bare name for `:name`, a blank node, or an IRI with or without its brackets.
export function termMeant(name) {
  if (/^(<|_:)/.test(name)) return name;
  const [, prefix = "", local] = name.match(/^(?:([^:]*):)?(.*)$/s);
  return `<${prefixes.has(prefix) && !local.startsWith("//") ? prefixes.get(prefix) + local : name}>`;
}

export function shown(term) {
  if (isResource(term)) {
    const link = element("a", { href: addressOf({ resource: term }), title: term }, shortName(term));
    return labelled(element("bdi", {}, link), term);
  }
  if (term.startsWith("<<(")) {
    const parts = term.match(PART).map((part) => [/^(<<\(|\)>>)$/.test(part) ? part : shown(part), " "]);
    return element("span", {}, parts);
  }
  const [, text, language, datatype] = term.match(LITERAL) ?? [];
  if (text === undefined) return element("bdi", { className: "literal" }, term);
  const value = text.replace(/\\(?:u(\w{4})|U(\w{8})|(.))/gs, (_, short, long, sign) =>
    sign ? (ESCAPED[sign] ?? sign) : String.fromCodePoint(parseInt(short ?? long, 16)));
  const rest = value.length - LONGEST_LITERAL;
  return element("span", {},
    element("bdi", { className: "literal" }, value.slice(0, LONGEST_LITERAL) || '""'),
    rest > 0 && note(`… and ${counted(rest, "more character")}`),
    (language || datatype) && note(language ?? shortName(datatype)));
}

export function shownPredicate(term) {
  return term === TYPE ? element("span", { title: term }, "a") : shown(term);
}

export function labelled(node, term) {
  if (term.startsWith("<")) node.dataset.iri = term.slice(1, -1);
  return node;
}

// Labels come afterwards, since they wait for the write in hand. A view is usable without them.
export async function addLabels(root) {
  const named = [...root.querySelectorAll("[data-iri]")];
  const iris = [...new Set(named.map((node) => node.dataset.iri))].slice(0, MOST_LABELS);
  const found = iris.length ? await json("labels", { iris: iris.join(" ") }).catch(() => ({})) : {};
  for (const node of named.filter((each) => Object.hasOwn(found, each.dataset.iri))) {
    node.append(" ", element("bdi", { className: "label" }, found[node.dataset.iri].slice(0, 200)));
  }
}

// An axiom has only local names, so a label goes beside one only if no other IRI shares that name.
export function citedAxiom({ axiom, file }, labels = {}) {
  const words = axiom.split(/("(?:[^"\\]|\\.)*"|[\p{L}\p{N}_%.-]+)/u).map((word) => {
    const iris = Object.keys(labels).filter((iri) => iri.split(/[#/:]/).pop() === word);
    return iris.length === 1 ? [word, " ", element("bdi", { className: "label" }, labels[iris[0]])] : word;
  });
  return element("li", { className: "cited" }, element("span", {}, words), note(file));
}

export function citedTriple({ subject, predicate, object, sources }) {
  const terms = [shown(subject), " ", shownPredicate(predicate), " ", shown(object)];
  return element("li", { className: "cited" }, element("span", {}, terms), note(sources.join(", ")));
}
