// Ties the editor together: live updates, the copy kept in the browser, pasting and saving.

import { button, byId, element, partsOf } from "./dom.js";
import { draftOf, editor, isBlank, snapshot } from "./draft.js";
import { goTo, showErrors, showNotice, showResult, showState } from "./feedback.js";
import { addRow, drawItems, focusCell, handleKey, hooks, itemAt, redrawRow } from "./items.js";
import { addEntry, drawEntries, drawLink, drawMaintenance } from "./sections.js";
import { Refused, SignedOut, Unreachable, ask } from "./server.js";

const TYPING_PAUSE_MS = 120;
const RETRY_MS = 3000;
const { draftKey, signIn } = byId("editor").dataset;
const start = JSON.parse(byId("starting-state").textContent);

let savedDesign;
let edition = 0;
let timer;
let isKept = true;
let hasTriedSaving = false;

const isUnsaved = () => JSON.stringify(snapshot().design) !== savedDesign;

function open({ base, catalogue }, draft) {
  Object.assign(editor, { base, catalogue, draft });
  for (const draw of [drawLink, drawEntries, drawItems, drawMaintenance]) draw();
}

// The browser keeps every keystroke, so a closed tab or an ended sign-in loses nothing.
function keep() {
  try {
    if (isUnsaved()) localStorage.setItem(draftKey, JSON.stringify({ base: editor.base, draft: editor.draft }));
    else localStorage.removeItem(draftKey);
    isKept = true;
  } catch {
    isKept = false;
  }
}

function kept() {
  try {
    return JSON.parse(localStorage.getItem(draftKey));
  } catch {
    return null;
  }
}

function leave(url) {
  savedDesign = JSON.stringify(snapshot().design);
  keep();
  location.assign(url);
}

function changed() {
  edition++;
  keep();
  clearTimeout(timer);
  timer = setTimeout(update, TYPING_PAUSE_MS);
}

function showFault(fault) {
  if (fault instanceof SignedOut) {
    const link = element("a", { href: signIn, target: "_blank" }, "Sign in again in a new tab");
    showState("You are signed out. Your typing is kept.", { isStale: true, link });
  } else if (fault instanceof Unreachable) {
    showState("The server cannot be reached. Your typing is kept, and the result will catch up.", { isStale: true });
  } else if (fault instanceof Refused) {
    return showState(`The server refused the request (${fault.message}). Your typing is kept.`, { isStale: true });
  } else throw fault;
  clearTimeout(timer);
  timer = setTimeout(update, RETRY_MS);
}

function showProblems(errors, sent) {
  const shown = showErrors(errors, sent.locate, { isSaving: hasTriedSaving });
  const more = shown.length > 1 ? ` And ${shown.length - 1} more.` : "";
  showState(`${shown[0].text}${more}`, { isStale: true });
  return shown;
}

async function update() {
  const [sent, sentEdition] = [snapshot(), edition];
  try {
    const answer = await ask("live", { base: editor.base, design: sent.design });
    if (sentEdition !== edition) return;
    if (answer.errors) return showProblems(answer.errors, sent);
    showResult(answer, sent);
    byId("notices").querySelector(".design-errors")?.remove();
    showState(isUnsaved() ? "Not saved yet." : "Saved.");
  } catch (fault) {
    showFault(fault);
  }
}

function showSummary(heading, lines, className = "") {
  const entries = lines.map(({ text, control }) => {
    const onclick = (event) => (event.preventDefault(), goTo(control));
    return element("li", {}, control ? element("a", { href: "#", onclick }, text) : text);
  });
  showNotice(`error-summary ${className}`, element("h2", {}, heading), element("ul", {}, entries)).focus();
}

async function save() {
  if (byId("editor").inert) return;
  const [sent, focused] = [snapshot(), document.activeElement];
  hasTriedSaving = true;
  let answer;
  try {
    byId("editor").inert = true; // Nothing can be typed that the save would leave behind.
    answer = await ask("save", { base: editor.base, design: sent.design, note: byId("note").value });
    if (answer.url) return leave(answer.url);
  } catch (fault) {
    showFault(fault);
  }
  byId("editor").inert = false;
  if (answer?.errors) return showSummary("The design is not saved", showProblems(answer.errors, sent), "design-errors");
  if (!answer) {
    showNotice("notice bad", "The design is not saved. Your typing is kept: save again when the message above clears.");
    return focused.focus();
  }
  open(answer.conflict, draftOf(answer.conflict.design));
  savedDesign = null;
  changed();
  Object.assign(showNotice("notice warn"), { innerHTML: answer.conflict.notice }).focus(); // The server escapes its text.
}

function offerUndo(label, undo) {
  const onclick = () => {
    byId("undo").hidden = true;
    undo();
  };
  Object.assign(byId("undo"), { hidden: false, textContent: label, onclick });
}

function applyPaste({ items: pasted, cells }, at) {
  const { items } = editor.draft;
  const before = structuredClone(items);
  const index = items.indexOf(at);
  cells.forEach((values, offset) => Object.assign((items[index + offset] ??= {}), values));
  if (pasted.length) items.splice(isBlank(at) ? index : index + 1, isBlank(at) ? 1 : 0, ...pasted);
  drawItems();
  focusCell(pasted[0] ?? at, "name");
  changed();
  offerUndo("Undo paste", () => {
    editor.draft.items = before;
    drawItems();
    changed();
  });
}

async function paste(event) {
  const text = event.clipboardData.getData("text/plain");
  const cell = document.activeElement;
  if (!cell.closest("#items tr:not(.more)") || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const entries = [...editor.catalogue.equipment, ...editor.draft.entries];
  const equipment = Object.fromEntries(entries.map((entry) => [entry.key, entry.name || entry.key]));
  const at = itemAt(cell);
  try {
    const answer = await ask("paste", { text, column: cell.dataset.field ?? "", equipment });
    if (answer.errors) {
      const lines = answer.errors.map(({ place, message }) => ({ text: place ? `Pasted ${place}: ${message}` : message }));
      return showSummary("Nothing was pasted", lines);
    }
    applyPaste(answer, at);
    showNotice("notice", [`Rows pasted: ${answer.items.length + answer.cells.length}.`, ...answer.notes].join(" "));
  } catch (fault) {
    showFault(fault);
  }
}

async function workOutCapacity(item) {
  const { link } = editor.draft;
  try {
    const answer = await ask("capacity", { ...item.helper, link_rating: link.capacity });
    if (answer.errors) {
      partsOf(item.helper).errors = partsOf(item).errors;
      const locate = ([field]) => (field === "link_rating" ? [link, "capacity"] : [item.helper, field]);
      return showErrors(answer.errors, locate, { isSaving: true });
    }
    const isOwnWords = item.justification && item.justification !== item.workedReason;
    Object.assign(item, { units: answer.units, available_capacity_pct: answer.available, workedReason: answer.reason });
    if (!isOwnWords) item.justification = answer.reason;
    redrawRow(item, "available_capacity_pct");
  } catch (fault) {
    showFault(fault);
  }
}

function followDiagramLink(event) {
  const row = byId(event.target.closest("a")?.getAttribute("href").slice(1));
  if (!row) return;
  event.preventDefault();
  focusCell(itemAt(row), "name");
}

Object.assign(hooks, { changed, offerUndo, workOutCapacity, makeSpecific: addEntry });
byId("editor").addEventListener("input", (event) => event.target.id !== "note" && changed());
byId("items").addEventListener("keydown", handleKey);
byId("diagram").addEventListener("click", followDiagramLink);
byId("add-row").addEventListener("click", addRow);
byId("add-entry").addEventListener("click", () => addEntry());
byId("save").addEventListener("click", save);
document.addEventListener("paste", paste);
document.addEventListener("keydown", (event) => {
  if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => !isKept && isUnsaved() && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && location.reload());

open(start, draftOf(start.design));
savedDesign = JSON.stringify(snapshot().design);
const unsaved = kept();
if (unsaved) {
  open({ ...start, base: unsaved.base }, unsaved.draft);
  showNotice("notice", "These are your unsaved edits from last time. ", button("Discard them", () => leave(location.pathname)));
  update();
} else if (start.live) {
  showResult(start.live, snapshot());
  showState("Saved.");
} else {
  showState("Choose the arrangement, give the capacity and add the equipment. The target appears as you type.");
}
