// What the editor opens with: the latest revision, any unsaved draft, and the place in the address.

import { button, byId, controlAt, element, goTo } from "./dom.js";
import { draftOf, editor, snapshot } from "./draft.js";
import { showNotice, showResult, showState } from "./feedback.js";
import { replaceDraft, resumeHistory, rewriteHistory, startHistory } from "./history.js";
import { findDrafts, switchTo, takeHistory } from "./keeping.js";
import { isUnsaved, RETRY_MS, update } from "./live.js";
import { mergeDrafts } from "./merge.js";
import { goToQueries } from "./queries.js";
import { adopt, mergeIn } from "./saving.js";
import { addressOf } from "./server.js";

let start;

// With `since`, it also has that earlier revision, and a notice of what has changed from it.
async function fetchState(since = "") {
  for (;;) {
    try {
      return await (await fetch(`${addressOf("editor")}?state&since=${since}`)).json();
    } catch {
      showState("The design has not arrived yet. If this message stays, reload the page.", { isStale: true });
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

function discard() {
  replaceDraft(editor.saved, "discard");
  showNotice("notice", "Your edits are discarded. Undo brings them back until you close this tab.").focus();
}

function offerOthers(others) {
  const offers = others.map(({ key, at, isOpen }) => {
    if (isOpen) return element("p", {}, "Another tab has unsaved edits of its own. If you save both, they are merged.");
    const when = at ? ` (${new Date(at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" })})` : "";
    return element("p", {}, `Another tab left unsaved edits${when}. `, button("Open those edits", () => switchTo(key)));
  });
  if (offers.length) byId("notices").append(element("div", { class: "notice" }, offers));
}

// Such as #row-3, #queries, #justify-items-2 or #justify-equipment-tunnel.
export function followAddress() {
  const [, kind, section, step] = decodeURIComponent(location.hash).match(/^#(\w+)(?:-(\w+))?(?:-(.*))?$/) ?? [];
  if (kind === "queries") return goToQueries();
  const rowId = (index) => editor.saved?.items[index]?.id;
  const owner =
    { items: rowId(step), equipment: `entry-${step}`, maintenance: "maintenance", dataset: "link" }[section];
  const places = {
    row: { owner: rowId(section - 1), field: "name" },
    justify: { owner, field: section === "dataset" ? "dataset_justification" : "justification" },
  };
  const control = places[kind] && controlAt(places[kind]);
  if (control) goTo(control);
}

// Goes on from where this tab was, if it left with nothing unsaved. What was saved since is kept.
function resume(past, draw) {
  const latest = draftOf(start.design);
  adopt(start, latest);
  draw(structuredClone(latest));
  resumeHistory(past);
  if (past.base !== start.base) rewriteHistory((draft) => mergeDrafts(past.saved, latest, draft));
}

// Versions 1.0.0 and 1.1.0 kept drafts whose rows had ids that no revision has. Names stand in.
function borrowIds(base, { saved, draft }) {
  const rowsOf = ({ items, entries }) => [
    ...items.map((row) => [row.name, row]),
    ...entries.flatMap(({ key, components }) => components.map((row) => [`${key}\n${row.name}`, row])),
  ];
  const free = rowsOf(base);
  for (const [name, { id }] of rowsOf(saved ?? draft)) {
    const index = free.findIndex(([other]) => other === name);
    const [[, stored] = []] = index < 0 ? [] : free.splice(index, 1);
    const [, typed] = rowsOf(draft).find(([, row]) => row.id === id) ?? [];
    if (stored && typed) typed.id = stored.id;
  }
}

// Opens unsaved edits on the revision that they were made on.
function reopen(own, past, draw) {
  const base = draftOf(start.base_design ?? (own.base === start.base ? start.design : {}));
  if (!own.hasRowIds) borrowIds(base, own);
  adopt({ ...start, base: own.base }, base);
  draw(structuredClone(base));
  startHistory();
  if (past?.base === own.base && JSON.stringify(past.draft) === JSON.stringify(own.draft)) resumeHistory(past);
  else replaceDraft(own.draft, "unsaved edits");
}

export async function open(draw) {
  byId("editor").inert = true;
  // A large design is fetched apart from its page.
  start = byId("starting-state") ? JSON.parse(byId("starting-state").textContent) : await fetchState();
  const { own, others } = await findDrafts();
  const past = takeHistory();
  if (own && own.base !== start.base) start = await fetchState(own.base);
  byId("editor").inert = false;
  if (own) reopen(own, past, draw);
  else if (past?.base && !isUnsaved(past)) resume(past, draw);
  else {
    adopt(start, draftOf(start.design));
    draw(structuredClone(editor.saved));
    startHistory();
  }
  if (own) {
    const offer = ["These are your unsaved edits from last time. ", button("Discard them", discard)];
    if (own.base === start.base) showNotice("notice", ...offer);
    else mergeIn(start).append(element("p", {}, offer));
    await update();
  } else if (start.live) {
    showResult(start.live, snapshot());
    showState("Saved.");
  } else {
    showState("Choose the arrangement, give the capacity and add the equipment. The target appears as you type.");
  }
  offerOthers(others);
  followAddress();
}
