// The table of items: adding, moving and deleting rows, by mouse and by keyboard.

import { button, byId, element, options, partsOf } from "./dom.js";
import { editor, isNetwork, isPending, itemWithId, placeName, placeOf, places, shownItems, withId } from "./draft.js";
import { changed } from "./history.js";
import { buildRow, equipmentChoices } from "./row.js";

// What a row's controls do. The editor adds the two that need more than this table.
export const rowActions = { move, duplicate, remove, choose };
const items = () => editor.draft.items;

export const itemAt = (node) => itemWithId(node.closest("tbody")?.dataset.itemId);

function placeHeading(place) {
  const name = place ? placeName(place) : "No place yet";
  const kind = place && (editor.draft.legs.includes(place) ? "Leg" : "Terminal");
  const adding = place && button("Add row", () => addRow(place.key), { "aria-label": `Add row at ${name}` });
  const words = [name, element("span", { class: "muted" }, kind || "Choose each one's place under Options.")];
  const heading = element("th", { colspan: 10, scope: "rowgroup" }, words, adding);
  return element("tbody", { class: "place" }, element("tr", {}, heading));
}

function underHeadings(shown, rows) {
  if (!isNetwork()) return rows;
  return [...places(), undefined].flatMap((place) => {
    const own = rows.filter((_, index) => (place ? shown[index].at === place.key : !placeOf(shown[index])));
    return place || own.length ? [placeHeading(place), ...own] : [];
  });
}

// Builds the rows that `isStale` picks and those that are new, and puts all in order.
export function drawItems(isStale = () => true) {
  if (!items().length) items().push(withId({}));
  const table = byId("items");
  const shown = shownItems();
  const rows = shown.map((item) => (!isStale(item) && partsOf(item).row) || buildRow(item, rowActions));
  const wanted = new Set(rows);
  for (const row of [...table.tBodies]) if (!wanted.has(row)) row.remove();
  let previous = table.tHead;
  for (const body of underHeadings(shown, rows)) {
    if (previous.nextElementSibling !== body) previous.after(body);
    previous = body;
  }
  rows.forEach((row, index) => {
    if (row.dataset.number === String(index + 1)) return;
    row.dataset.number = index + 1;
    for (const control of row.querySelectorAll("[data-label]")) {
      control.ariaLabel = `${control.dataset.label}, row ${index + 1}`;
    }
  });
}

// Ends a change to the list, or to the cells of the rows in `edited`, as one step.
export function finishEdit(label, cursorItem, field, edited = []) {
  drawItems((item) => edited.includes(item));
  focusCell(cursorItem ?? items().at(-1), field);
  changed(label);
}

// After an own entry is renamed, without rebuilding the rows.
export function refreshEquipmentLists() {
  for (const item of items()) {
    const list = partsOf(item).controls.equipment;
    list.replaceChildren(...options(equipmentChoices(item)));
    list.value = item.equipment ?? "";
  }
}

export function focusCell(item, field) {
  const { controls } = partsOf(item);
  const control = controls[field] ?? controls.name;
  control.focus();
  control.select?.();
}

// One choice settles every pasted row that had the same unknown name.
function choose(item, values, field) {
  Object.assign(item, values);
  const alike = item.unknown && item.equipment
    ? items().filter((other) => isPending(other) && other.unknown === item.unknown)
    : [];
  for (const each of item.equipment ? [item, ...alike] : []) {
    each.equipment = item.equipment;
    delete each.unknown;
    delete each.suggestions;
  }
  finishEdit("choice", item, field, [item, ...alike]);
}

export function addRow(at = shownItems().at(-1).at) {
  items().push(withId({ at }));
  finishEdit("new row", items().at(-1), "name");
}

function duplicate(item, field) {
  const copy = withId(item);
  items().splice(items().indexOf(item) + 1, 0, copy);
  finishEdit("duplicate", copy, field);
}

function neighbour(item, step) {
  const shown = shownItems();
  return shown[shown.indexOf(item) + step];
}

function move(item, step, field) {
  const index = items().indexOf(item);
  const other = neighbour(item, step);
  if (!other || (isNetwork() && other.at !== item.at)) return;
  const otherIndex = items().indexOf(other);
  [items()[index], items()[otherIndex]] = [other, item];
  finishEdit("move", item, field);
}

function remove(item, field) {
  const next = neighbour(item, 1);
  items().splice(items().indexOf(item), 1);
  finishEdit("delete", next, field);
}

export function handleKey(event) {
  const item = itemAt(event.target);
  const { field } = event.target.dataset;
  if (!item || event.target.closest(".more") || event.isComposing) return;
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const isPlain = !event.altKey && !event.ctrlKey && !event.metaKey;
  const inBox = event.target.matches("input");
  if (step && event.altKey && event.shiftKey) move(item, step, field);
  else if (event.key.toLowerCase() === "d" && (event.ctrlKey || event.metaKey)) duplicate(item, field);
  else if (event.key === "Delete" && event.altKey) remove(item, field);
  else if (inBox && isPlain && (step || event.key === "Enter")) {
    const next = neighbour(item, step ?? (event.shiftKey ? -1 : 1));
    if (next) focusCell(next, field);
    else if (!step && !event.shiftKey) addRow();
  } else return;
  event.preventDefault();
}
