// Ties the editor's parts to the page and to each other.

import { workOutCapacity } from "./capacity.js";
import { byId, controlAt, goTo } from "./dom.js";
import { editor } from "./draft.js";
import { addEntry, drawEntries } from "./entries.js";
import { showState } from "./feedback.js";
import { changed, edits, endTyping, redo, redoLabel, undo, undoLabel } from "./history.js";
import { addRow, drawItems, focusCell, handleKey, itemAt, rowActions } from "./items.js";
import { forget, keep } from "./keeping.js";
import { drawLink, drawMaintenance } from "./link.js";
import { isUnsaved, updateSoon } from "./live.js";
import { drawNetwork, networkButtons } from "./network.js";
import { followAddress, open } from "./opening.js";
import { paste } from "./pasting.js";
import { goToQueries, showAnswers, showNotes } from "./queries.js";
import { save } from "./saving.js";

let isKept = true;
let drawnCatalogue;

// A row that has not changed keeps its figures on show until the next result comes.
function draw(draft) {
  const isEqual = (one, other) => JSON.stringify(one) === JSON.stringify(other);
  const hasSameChoices = drawnCatalogue === editor.catalogue &&
    ["entries", "terminals", "legs"].every((list) => isEqual(draft[list], editor.draft[list]));
  const drawn = new Map(hasSameChoices ? editor.draft.items.map((item) => [item.id, item]) : []);
  draft.items = draft.items.map((item) => (isEqual(item, drawn.get(item.id)) ? drawn.get(item.id) : item));
  editor.draft = draft;
  drawnCatalogue = editor.catalogue;
  drawItems(() => false);
  for (const drawPart of [drawLink, drawNetwork, drawEntries, drawMaintenance, showAnswers, showNotes]) drawPart();
}

function restore({ detail: { draft, cursor } }) {
  const isByButton = document.activeElement.matches("#undo, #redo");
  document.querySelector("#notices .pasted")?.remove();
  draw(draft);
  const control = cursor && controlAt(cursor);
  if (control && isByButton) control.scrollIntoView({ block: "nearest" });
  else if (control) goTo(control);
}

function afterChange() {
  const { base, saved, draft } = editor;
  const hasEdits = isUnsaved();
  if (hasEdits) isKept = keep({ base, saved, draft });
  else forget();
  for (const [id, verb, label] of [["undo", "Undo", undoLabel()], ["redo", "Redo", redoLabel()]]) {
    const name = label ? `${verb} ${label}` : verb;
    Object.assign(byId(id), { disabled: !label, ariaLabel: name, title: name });
  }
  if (hasEdits && byId("live-state").textContent.trim() === "Saved.") showState("Not saved yet.");
  showNotes();
  updateSoon();
}

// Boxes that are no part of the design keep the browser's own undo.
const hasNativeUndo = (node) => Boolean(node.closest?.("[data-native-undo]"));

function handleShortcut(event) {
  // AltGr, which types letters on many keyboards, is reported as Ctrl with Alt.
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const key = event.key.toLowerCase();
  const history = hasNativeUndo(event.target) ? {} : { z: event.shiftKey ? redo : undo, y: redo };
  const act = { s: save, ...history }[key];
  if (!act) return;
  event.preventDefault();
  if (!byId("editor").inert) act();
}

function beforeTyping(event) {
  if (hasNativeUndo(event.target)) return;
  const fromMenu = { historyUndo: undo, historyRedo: redo }[event.inputType];
  if (fromMenu) {
    event.preventDefault();
    fromMenu();
  } else if (event.target.selectionStart !== event.target.selectionEnd || event.inputType === "insertFromPaste") {
    endTyping();
  }
}

function followDiagramLink(event) {
  const row = byId(event.target.closest("a")?.getAttribute("href").slice(1));
  if (!row) return;
  event.preventDefault();
  focusCell(itemAt(row), "name");
}

Object.assign(rowActions, { workOutCapacity, makeSpecific: addEntry });
edits.addEventListener("restore", restore);
edits.addEventListener("change", afterChange);
byId("editor").addEventListener("beforeinput", beforeTyping);
byId("editor").addEventListener(
  "input",
  ({ target }) => (target.matches("select, [type=checkbox]") ? changed("choice") : changed("typing", target)),
);
byId("editor").addEventListener("focusout", endTyping);
byId("items").addEventListener("keydown", handleKey);
byId("diagram").addEventListener("click", followDiagramLink);
const buttons = {
  undo,
  redo,
  save,
  "add-row": () => addRow(),
  "add-entry": () => addEntry(),
  "open-queries": goToQueries,
};
for (const [id, act] of Object.entries({ ...buttons, ...networkButtons })) byId(id).addEventListener("click", act);
document.addEventListener("paste", paste);
document.addEventListener("keydown", handleShortcut);
addEventListener("hashchange", followAddress);
addEventListener("beforeunload", (event) => !isKept && isUnsaved() && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && location.reload());

open(draw);
