// The table of items. Each item is a <tbody>: its cells, its errors and its options.

import { button, byId, departureBox, dropDown, element, labelled, newId, numberBox, options, partsOf, resetParts, textBox } from "./dom.js";
import { applies, classOf, editor, groupOf, isBlank, ownEntry, standardEntry } from "./draft.js";

const GROUPS = ["Converter", "Cable", "Other"];
const OPTIONS = {
  failure_rate: ["Failure rate", [["average", "Average"], ["low", "Low"], ["high", "High"]]],
  laying: ["Laying", [["spaced", "Spaced"], ["bundled", "Bundled"]]],
  burial: ["Burial", [["standard", "Standard"], ["unburied", "Unburied"], ["deep", "Deep"]]],
  repair_time: ["Repair time", [["average", "Average"], ["high", "High (ducts or tunnels)"]]],
  site: ["Drawn at", [["", "The usual place"], ["route", "The route"], ["a", "Station A"], ["b", "Station B"], ["both", "Both stations"]]],
};

// Set by the editor: what to do on a change, and the two things that need more than this table.
export const hooks = {};
const opened = new WeakSet();
const itemOfRow = new WeakMap();
const items = () => editor.draft.items;

export const itemAt = (node) => itemOfRow.get(node.closest("tbody"));

function equipmentChoices(item) {
  const all = [
    ...editor.catalogue.equipment.filter((entry) => !entry.retired || entry.key === item.equipment).map((entry) => [entry.key, entry.name]),
    ...editor.draft.entries.map((entry) => [entry.key, `${entry.name || entry.key} (project-specific)`]),
  ];
  const inGroup = (group) => all.filter(([key]) => groupOf(classOf(key)) === group || (key === item.equipment && group === item.group));
  return [["", "Choose…"], ...(item.group ? inGroup(item.group) : GROUPS.map((group) => [group, inGroup(group)]))];
}

function capacityHelper(item) {
  const circuits = (item.helper ??= {});
  return element(
    "div",
    { class: "fields" },
    labelled("Parallel circuits", numberBox(circuits, "circuits")),
    labelled("Rating of each", numberBox(circuits, "circuit_rating")),
    button("Work out available capacity", () => hooks.workOutCapacity(item), { class: "secondary" }),
  );
}

function optionsPanel(item) {
  const own = partsOf(item);
  own.why = element("p", { class: "hint" });
  const choices = Object.entries(OPTIONS).filter(([field]) => applies(item, field));
  return element(
    "div",
    { id: newId(), class: "options", hidden: !opened.has(item) },
    element(
      "div",
      { class: "fields" },
      choices.map(([field, [label, values]]) => labelled(label, dropDown(item, field, values))),
      standardEntry(item.equipment) && button("Make project-specific", () => hooks.makeSpecific(item), { class: "secondary" }),
    ),
    own.why,
    capacityHelper(item),
  );
}

function rowButtons(item, panel) {
  const own = partsOf(item);
  const icon = (symbol, name, act) =>
    (own.controls[name] = button(symbol, () => act(item, name), { class: "icon", title: name, "data-label": name, "data-field": name }));
  own.setOpen = (isOpen) => {
    opened[isOpen ? "add" : "delete"](item);
    panel.hidden = !isOpen;
    toggle.ariaExpanded = isOpen;
  };
  const toggle = button("Options", () => own.setOpen(panel.hidden), { "data-label": "Options", "aria-controls": panel.id, "aria-expanded": String(opened.has(item)) });
  return [
    toggle,
    icon("↑", "Move up", (it, field) => move(it, -1, field)),
    icon("↓", "Move down", (it, field) => move(it, 1, field)),
    icon("+", "Duplicate", duplicate),
    icon("×", "Delete", remove),
  ];
}

function buildRow(item) {
  const own = resetParts(item);
  item.group = groupOf(classOf(item.equipment)) || item.group;
  const named = (label) => ({ "data-label": label });
  const chooseGroup = () => {
    const inGroup = equipmentChoices({ group: item.group }).slice(1);
    if (!item.group || groupOf(classOf(item.equipment)) !== item.group) item.equipment = inGroup.length === 1 ? inGroup[0][0] : "";
    redrawRow(item, "group");
  };
  const hasLength = applies(item, "length_km");
  const equipmentName = ownEntry(item.equipment)?.name ?? standardEntry(item.equipment)?.name;
  const panel = optionsPanel(item);
  Object.assign(own, { failures: element("td", { class: "num output" }), mttr: element("td", { class: "num output" }), contribution: element("span"), bar: element("span", { class: "bar", hidden: true }), errors: element("div", { class: "error" }) });
  const cells = [
    textBox(item, "name", { ...named("Name"), placeholder: equipmentName }),
    numberBox(item, "units", { ...named("Units"), placeholder: "1" }),
    numberBox(hasLength ? item : {}, "length_km", { ...named("Circuit length (km)"), disabled: !hasLength }),
    dropDown(item, "group", [["", "Any"], ...GROUPS.map((group) => [group, group])], named("Class"), chooseGroup),
    dropDown(item, "equipment", equipmentChoices(item), named("Equipment"), () => redrawRow(item, "equipment")),
    numberBox(item, "available_capacity_pct", named("Available capacity (%)")),
  ];
  own.marker = element("span", { class: "departure" });
  own.row = element(
    "tbody",
    {},
    element(
      "tr",
      {},
      cells.map((control) => element("td", {}, control)),
      own.failures,
      own.mttr,
      element("td", { class: "num output" }, own.contribution, own.bar),
      element("td", { class: "row-actions" }, rowButtons(item, panel)),
    ),
    element("tr", { class: "more" }, element("td", { colspan: 10 }, own.errors, own.marker, departureBox(item), panel)),
  );
  itemOfRow.set(own.row, item);
  return own.row;
}

function numberRows() {
  items().forEach((item, index) => {
    const { row } = partsOf(item);
    row.dataset.number = index + 1;
    for (const control of row.querySelectorAll("[data-label]")) control.ariaLabel = `${control.dataset.label}, row ${index + 1}`;
  });
}

export function drawItems() {
  if (!items().length) items().push({});
  byId("items").replaceChildren(byId("items").caption, byId("items").tHead, ...items().map(buildRow));
  numberRows();
}

export function redrawRow(item, focusField) {
  partsOf(item).row.replaceWith(buildRow(item));
  numberRows();
  focusCell(item, focusField);
  hooks.changed();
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

function insert(newItems, index, focusField = "name") {
  const next = items()[index] ? partsOf(items()[index]).row : null;
  items().splice(index, 0, ...newItems);
  for (const item of newItems) byId("items").insertBefore(buildRow(item), next);
  numberRows();
  focusCell(newItems[0], focusField);
  hooks.changed();
}

export const addRow = () => insert([{}], items().length);

function duplicate(item, field) {
  insert([structuredClone(item)], items().indexOf(item) + 1, field);
}

function move(item, step, field) {
  const index = items().indexOf(item);
  const other = items()[index + step];
  if (!other) return;
  [items()[index], items()[index + step]] = [other, item];
  partsOf(item).row[step < 0 ? "after" : "before"](partsOf(other).row);
  numberRows();
  focusCell(item, field);
  hooks.changed();
}

function remove(item, field) {
  const index = items().indexOf(item);
  items().splice(index, 1);
  partsOf(item).row.remove();
  if (!items().length) addRow();
  numberRows();
  focusCell(items()[Math.min(index, items().length - 1)], field);
  hooks.changed();
  if (!isBlank(item)) hooks.offerUndo("Undo delete", () => insert([item], Math.min(index, items().length)));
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
    const next = items()[items().indexOf(item) + (step ?? (event.shiftKey ? -1 : 1))];
    if (next) focusCell(next, field);
    else if (!step && !event.shiftKey) addRow();
  } else return;
  event.preventDefault();
}
