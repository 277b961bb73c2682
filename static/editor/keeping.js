// The browser keeps each tab's unsaved draft apart, so a closed tab or an ended sign-in loses nothing.

import { byId } from "./dom.js";
import { editor, newPartId, withId } from "./draft.js";
import { historyWithin, MOST_STEPS } from "./history.js";

const LOCK_WAIT_MS = 500;
const project = byId("editor").dataset.draftKey;
const freshKey = () => `${project}:${newPartId()}`;
const historyKey = `${project}/steps`;
let ownKey = freshKey();

// Storage can be full, or switched off.
function attempt(action, fallback) {
  try {
    return action();
  } catch {
    return fallback;
  }
}

// Version 1.0.0 kept one draft for a project, with no ids and no copy of what was saved.
// Neither it nor version 1.1.0 had networks.
function upgraded({ draft, ...kept }) {
  if (draft.terminals) return { draft, ...kept };
  const network = { terminals: [], legs: [], transfers: [] };
  if (draft.rest) return { draft: { ...network, ...draft }, ...kept };
  const { link, items, entries, maintenance, sensitivity } = draft;
  return {
    ...kept,
    draft: {
      ...network,
      link: { ...link, id: "link" },
      items: items.map(({ helper: _helper, workedReason: _reason, ...item }) => withId(item)),
      entries: entries.map((entry) => (entry.isNew ? withId(entry) : { ...entry, id: `entry-${entry.key}` }))
        .map((entry) => ({ ...entry, components: entry.components.map(withId) })),
      maintenance: { ...maintenance, id: "maintenance" },
      answers: {},
      rest: { sensitivity },
    },
  };
}

const read = (key) => attempt(() => ({ ...upgraded(JSON.parse(localStorage.getItem(key))), key }), null);

// A tab holds its key's lock for as long as it lives, which tells other tabs that it is in use.
function claim(key) {
  if (!navigator.locks) return Promise.resolve(true);
  return new Promise((resolve) => {
    const hold = () => new Promise(() => resolve(true));
    navigator.locks.request(key, { signal: AbortSignal.timeout(LOCK_WAIT_MS) }, hold).catch(() => resolve(false));
  });
}

// Newest first. Without HTTPS a browser has no locks, and `isOpen` is then unknown.
async function keptDrafts() {
  const held = (await navigator.locks?.query())?.held.map((lock) => lock.name);
  return attempt(() => Object.keys(localStorage), [])
    .filter((key) => key === project || key.startsWith(`${project}:`))
    .map(read)
    .filter(Boolean)
    .map((kept) => ({ ...kept, isOpen: held?.includes(kept.key) }))
    .sort((one, other) => (other.at ?? 0) - (one.at ?? 0));
}

// This tab's draft from before it was reloaded, or else the newest that a closed tab left.
export async function findDrafts() {
  // Set only while the page is away, so a duplicated tab does not inherit it.
  const before = attempt(() => sessionStorage.getItem(project), null);
  attempt(() => sessionStorage.removeItem(project));
  const all = await keptDrafts();
  let own = all.find(({ key }) => key === before) ?? all.find(({ isOpen }) => isOpen === false);
  if (own && await claim(own.key)) ownKey = own.key;
  else {
    own = null;
    await claim(ownKey);
  }
  return { own, others: all.filter((kept) => kept !== own) };
}

// Whether it could be kept.
export const keep = (state) =>
  attempt(
    () => (localStorage.setItem(ownKey, JSON.stringify({ ...state, hasRowIds: true, at: Date.now() })), true),
    false,
  );
export const forget = () => attempt(() => localStorage.removeItem(ownKey));

// This tab's own draft stays kept, and is offered in turn.
export function switchTo(key) {
  ownKey = key;
  location.reload();
}

// As many steps as there is room for.
function keepHistory() {
  const { base, saved } = editor;
  for (let reach = MOST_STEPS; reach > 0; reach >>= 1) {
    const kept = { base, saved, ...historyWithin(reach) };
    if (!kept.steps.length) return;
    if (attempt(() => (sessionStorage.setItem(historyKey, JSON.stringify(kept)), true), false)) return;
  }
}

// The history that this tab had when it last left the editor, with the draft as it stood.
export function takeHistory() {
  return attempt(() => {
    const kept = JSON.parse(sessionStorage.getItem(historyKey));
    sessionStorage.removeItem(historyKey);
    return kept && { ...kept, draft: JSON.parse(kept.steps[kept.position].text) };
  }, null);
}

addEventListener("pagehide", () => {
  attempt(() => sessionStorage.setItem(project, ownKey));
  keepHistory();
});
