// Ties the forms to the views. The address says which view is shown, so Back and bookmarks work.

import { resourceView } from "./resource.js";
import { resultsView } from "./results.js";
import { json, token } from "./server.js";
import { stateView, summary } from "./state.js";
import { addLabels, addressOf, element, termMeant, usePrefixes } from "./terms.js";

const REFRESH_MS = 5000;

const byId = (id) => document.getElementById(id);
let loading = new AbortController();
let lastWrite = null;

async function currentState(signal) {
  const line = byId("summary");
  try {
    const state = await json("status", null, signal);
    usePrefixes(state.prefixes);
    lastWrite = state.server.last_write;
    const { tone, text } = summary(state);
    Object.assign(line, { className: tone, textContent: text });
    return state;
  } catch (error) {
    if (!signal?.aborted) Object.assign(line, { className: "bad", textContent: error.message });
    throw error;
  }
}

async function viewOf(place, signal) {
  const kind = [...byId("kind").options].find((option) => place.has(option.value))?.value;
  if (kind) [byId("kind").value, byId("text").value] = [kind, place.get(kind)];
  const state = await currentState(signal);
  if (place.has("resource")) return resourceView(place.get("resource"), state, signal);
  if (!kind) return stateView(state);
  // Anyone can send a link, so a question runs only once it has been asked here.
  if (!history.state?.wasAsked) return { title: "Question", message: "Press Run to ask this." };
  return resultsView(kind, place.get(kind), signal);
}

async function show(takesFocus) {
  loading.abort();
  const mine = (loading = new AbortController());
  say("Working…");
  byId("stop").hidden = false;
  const view = await viewOf(new URLSearchParams(location.hash.slice(1)), mine.signal).catch((error) =>
    mine.signal.aborted ? { message: "Stopped." } : { message: error.message, error });
  if (mine !== loading) return;
  const wantsToken = view.error?.status === 401;
  byId("stop").hidden = true;
  byId("sign-in").hidden = !wantsToken;
  byId("forms").hidden = wantsToken;
  byId("view").replaceChildren(element("div", {}, view.content));
  document.title = view.title ? `${view.title} · rdfreason` : "rdfreason";
  say(wantsToken ? "" : view.message, view.error && "error");
  if (wantsToken) {
    byId("token-wanted").textContent = token.get() ? "That is not the token." : "This server needs its token.";
    byId("token").select();
    byId("token").focus();
  } else if (takesFocus) {
    byId(view.content ? "view" : "text").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  await addLabels(byId("view"));
}

// The view of the state follows the writes too, unless that would take the keyboard's place from it.
async function refresh() {
  if (document.hidden || !byId("sign-in").hidden) return;
  const before = lastWrite;
  await currentState().catch(() => null);
  const showsState = ["", "#view=state"].includes(location.hash);
  if (showsState && lastWrite !== before && !byId("view").querySelector(":focus")) show(false);
}

function say(text = "", className = "") {
  byId("message").replaceChildren(element("span", { className }, text));
}

function go(place, takesFocus) {
  const address = addressOf(place);
  history[address === location.hash ? "replaceState" : "pushState"]({ wasAsked: true }, "", address);
  show(takesFocus);
}

function onSubmit(id, action) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}

onSubmit("ask", () => go({ [byId("kind").value]: byId("text").value }, false));
onSubmit("look-up", () => go({ resource: termMeant(byId("name").value.trim()) }, true));
onSubmit("sign-in", () => {
  token.set(byId("token").value.trim());
  show(true);
});
byId("text").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("ask").requestSubmit();
});
byId("stop").addEventListener("click", () => {
  loading.abort();
  byId("text").focus();
});
addEventListener("popstate", () => show(true));
setInterval(refresh, REFRESH_MS);
show(false);
