// Cells copied from a spreadsheet. The server reads them.

import { applies, editor, isBlank, isPending, itemWithId, shownItems, withId } from "./draft.js";
import { showNotice, showSummary } from "./feedback.js";
import { finishEdit, itemAt } from "./items.js";
import { showFault } from "./live.js";
import { ask } from "./server.js";

// A row with no equipment waits for it, with the name that was not understood.
function settle(item, suggestions) {
  if (item.equipment) delete item.unknown;
  else Object.assign(item, { unknown: item.unknown ?? "", suggestions: suggestions[item.unknown] });
  return item;
}

function layCells({ cells, is_by_name, suggestions }, at) {
  const { items } = editor.draft;
  const plain = (name) => String(name ?? "").trim().toLowerCase();
  const [free, shown] = [[...items], shownItems()];
  const appended = () => items[items.push(withId({ at: shown.at(-1).at })) - 1];
  const [edited, added] = [[], []];
  cells.forEach((values, offset) => {
    const index = is_by_name ? free.findIndex(({ name }) => plain(name) === plain(values.name)) : -1;
    if (is_by_name && index < 0) return added.push(values);
    const item = is_by_name ? free.splice(index, 1)[0] : shown[shown.indexOf(at) + offset] ?? appended();
    edited.push(Object.assign(item, values));
    if (values.unknown) settle(item, suggestions);
    else if ("unknown" in values) delete item.unknown;
  });
  return { edited, added };
}

function applyPaste(answer, at) {
  const { items } = editor.draft;
  const { edited, added } = layCells(answer, at);
  const pasted = [...answer.items, ...added].map((item) => settle(withId({ at: at.at, ...item }), answer.suggestions));
  const index = added.length && !isBlank(at) ? items.length - 1 : items.indexOf(at);
  if (pasted.length) items.splice(isBlank(at) ? index : index + 1, isBlank(at) ? 1 : 0, ...pasted);
  const pending = [...edited, ...pasted].filter(isPending);
  finishEdit("paste", pending[0] ?? pasted[0] ?? at, pending.length ? "equipment" : "name", edited);

  const hasLengths = answer.cells.some((values) => "length_km" in values);
  const unused = edited.filter((item) => hasLengths && item.length_km && !applies(item, "length_km"));
  const warnings = [
    pending.length && `Choose the equipment for ${pending.length} of them.`,
    unused.length && `Only a cable has a length, so it is not used for: ${unused.map((item) => item.name).join(", ")}.`,
  ].filter(Boolean);
  const matched = answer.is_by_name && `Matched by name to rows that were here: ${edited.length}.`;
  showNotice(
    warnings.length ? "notice warn pasted" : "notice pasted",
    [`Rows pasted: ${pasted.length + edited.length}.`, matched, ...warnings, ...answer.notes].filter(Boolean).join(" "),
  );
}

export async function paste(event) {
  const text = event.clipboardData.getData("text/plain");
  const cell = document.activeElement;
  if (!cell.closest("#items tr:not(.more)") || !/[\t\n]/.test(text.replace(/\r?\n$/, ""))) return;
  event.preventDefault();
  const entries = [...editor.catalogue.equipment, ...editor.draft.entries];
  const equipment = Object.fromEntries(entries.map((entry) => [entry.key, entry.name || entry.key]));
  const { id } = itemAt(cell);
  try {
    const answer = await ask("paste", { text, column: cell.dataset.field ?? "", equipment });
    if (!answer.errors) return applyPaste(answer, itemWithId(id) ?? editor.draft.items.at(-1));
    showSummary(
      "Nothing was pasted",
      answer.errors.map(({ place, message }) => ({ text: place ? `Pasted ${place}: ${message}` : message })),
    );
  } catch (fault) {
    showFault(fault);
  }
}
