// What the page asks of the server. Terms come and go as their text in Turtle.

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

// The token lasts as long as the tab, and never enters an address.
export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (text) => sessionStorage.setItem("token", text),
};

async function request(path, form, accept, signal) {
  const headers = { Accept: accept, ...(token.get() && { Authorization: `Bearer ${token.get()}` }) };
  const posted = form && { method: "POST", body: new URLSearchParams(form) };
  const response = await fetch(path, { headers, signal, ...posted }).catch((error) => {
    throw signal?.aborted ? error : new Refusal(0, "the server cannot be reached");
  });
  if (response.ok) return response;
  const isReport = response.headers.get("Content-Type")?.includes("json");
  const message = isReport ? (await response.json()).error : (await response.text()).trim();
  throw new Refusal(response.status, message || `the server answered ${response.status}`);
}

export async function json(path, form, signal) {
  return (await request(path, form, "application/json", signal)).json();
}

// Gives at most `most` rows, and hangs up on the rest, so that no query can fill the browser's memory.
export async function table(path, form, most, signal) {
  const response = await request(path, form, "text/tab-separated-values, application/n-triples", signal);
  const lines = await firstLines(response, most + 2);
  const areTriples = response.headers.get("Content-Type").includes("n-triples");
  const [header, ...rows] = areTriples
    ? [["subject", "predicate", "object"], ...lines.map((line) => line.match(/^(\S+) (\S+) (.*) \.$/s).slice(1))]
    : lines.map((line) => line.split("\t"));
  return {
    verdict: ["true", "false"].includes(header[0]) ? header[0] : null,
    columns: header.filter(Boolean).map((name) => name.replace(/^\?/, "")),
    rows: rows.slice(0, most),
    hasMore: rows.length > most,
    mayLack: response.headers.get("Rdfreason-Complete") === "false",
    warnings: JSON.parse(response.headers.get("Rdfreason-Warnings") ?? "[]"),
  };
}

async function firstLines(response, most) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let [lines, rest] = [[], ""];
  while (lines.length < most) {
    const { done, value } = await reader.read();
    if (done) return rest ? [...lines, rest] : lines;
    const pieces = (rest + value).split("\n");
    rest = pieces.pop();
    lines = lines.concat(pieces);
  }
  await reader.cancel();
  return lines.slice(0, most);
}
