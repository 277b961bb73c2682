// One item as a <tbody>: its cells, then its errors, queries and notes, then its options.

import {
  button,
  departureBox,
  dropDown,
  element,
  errorBox,
  labelled,
  newId,
  numberBox,
  partsOf,
  resetParts,
  textBox,
} from "./dom.js";
import {
  applies,
  classOf,
  editor,
  groupOf,
  isCable,
  isNetwork,
  isPending,
  ownEntry,
  placeName,
  places,
  standardEntry,
} from "./draft.js";

const GROUPS = ["Converter", "Cable", "Other"];
const OPTIONS = {
  failure_rate: ["Failure rate", [["average", "Average"], ["low", "Low"], ["high", "High"]]],
  laying: ["Laying", [["spaced", "Spaced"], ["bundled", "Bundled"]]],
  burial: ["Burial", [["standard", "Standard"], ["unburied", "Unburied"], ["deep", "Deep"]]],
  repair_time: ["Repair time", [["average", "Average"], ["high", "High (ducts or tunnels)"]]],
  site: ["Drawn at", [["", "The usual place"], ["route", "The route"], ["a", "Station A"], ["b", "Station B"], [
    "both",
    "Both stations",
  ]]],
};
const COUNTED = {
  stations: "Converter stations, not poles: a point-to-point link has 2, even as a bipole.",
  circuits: "Circuits, not cables: a bipole's two or three cables are 1 circuit.",
  units: "How many like units the whole link has.",
};

// By item id: what is on show but is no part of the design, and so of no step of the history.
const views = new Map();

export function viewOf(item) {
  if (!views.has(item.id)) views.set(item.id, { isOpen: false, helper: {} });
  return views.get(item.id);
}

const nameOf = (key) => ownEntry(key)?.name ?? standardEntry(key)?.name;
const groupOfItem = (item) => groupOf(classOf(item.equipment)) || item.group;

export function equipmentChoices(item) {
  const all = [
    ...editor.catalogue.equipment.filter((entry) => !entry.retired || entry.key === item.equipment).map((
      entry,
    ) => [entry.key, entry.name]),
    ...editor.draft.entries.map((entry) => [entry.key, `${entry.name || entry.key} (project-specific)`]),
  ];
  const chosen = groupOfItem(item);
  const inGroup = (group) =>
    all.filter(([key]) => groupOf(classOf(key)) === group || (key === item.equipment && group === chosen));
  return [["", "Choose…"], ...(chosen ? inGroup(chosen) : GROUPS.map((group) => [group, inGroup(group)]))];
}

const placeChoices = () => [["", "Choose…"], ...places().map((place) => [place.key, placeName(place)])];

function optionsPanel(item, actions) {
  const own = partsOf(item);
  const { isOpen, helper } = viewOf(item);
  own.why = element("p", { class: "hint" });
  const choices = Object.entries(OPTIONS).filter(([field]) => applies(item, field));
  return element(
    "div",
    { id: newId(), class: "options", hidden: !isOpen },
    element(
      "div",
      { class: "fields" },
      isNetwork() && labelled("Place", dropDown(item, "at", placeChoices(), {}, () => actions.choose(item, {}, "at"))),
      choices.map(([field, [label, values]]) => labelled(label, dropDown(item, field, values))),
      standardEntry(item.equipment) &&
        button("Make project-specific", () => actions.makeSpecific(item), { class: "secondary" }),
    ),
    own.why,
    !isNetwork() && element(
      "div",
      { class: "fields", "data-native-undo": true },
      labelled("Parallel circuits", numberBox(helper, "circuits")),
      labelled("Rating of each", numberBox(helper, "circuit_rating")),
      button("Work out available capacity", () => actions.workOutCapacity(item), { class: "secondary" }),
    ),
  );
}

function rowButtons(item, panel, actions) {
  const view = viewOf(item);
  const icon = (symbol, name, act) => {
    const attributes = { class: "icon", title: name, "data-label": name, "data-field": name, "data-owner": item.id };
    return (partsOf(item).controls[name] = button(symbol, () => act(name), attributes));
  };
  const toggle = button("Options", () => {
    toggle.ariaExpanded = view.isOpen = panel.hidden;
    panel.hidden = !view.isOpen;
  }, { "data-label": "Options", "aria-controls": panel.id, "aria-expanded": String(view.isOpen) });
  return [
    toggle,
    icon("↑", "Move up", (field) => actions.move(item, -1, field)),
    icon("↓", "Move down", (field) => actions.move(item, 1, field)),
    icon("+", "Duplicate", (field) => actions.duplicate(item, field)),
    icon("×", "Delete", (field) => actions.remove(item, field)),
  ];
}

function classList(item, actions) {
  const shown = { id: item.id, group: groupOfItem(item) };
  const choose = () => {
    const inGroup = equipmentChoices({ group: shown.group }).slice(1);
    actions.choose(item, { group: shown.group, equipment: inGroup.length === 1 ? inGroup[0][0] : "" }, "group");
  };
  const choices = [["", "Any"], ...GROUPS.map((group) => [group, group])];
  return (partsOf(item).controls.group = dropDown(shown, "group", choices, { "data-label": "Class" }, choose));
}

function unitsCell(item) {
  const kind = classOf(item.equipment);
  const noun = kind === "converter" ? "stations" : isCable(kind) ? "circuits" : "units";
  const box = numberBox(item, "units", { "data-label": "Units", placeholder: "1", title: COUNTED[noun] });
  const word = element("span", { class: "counted", title: COUNTED[noun] });
  const agree = () => (word.textContent = kind && (["", "1"].includes(box.value.trim()) ? noun.slice(0, -1) : noun));
  box.addEventListener("input", agree);
  agree();
  return element("div", { class: "units" }, box, word);
}

function chooser(item, actions) {
  const what = item.unknown ? `“${item.unknown}” is not in the list.` : "This pasted row names no equipment.";
  const likeliest = (item.suggestions ?? []).filter(nameOf);
  return element(
    "div",
    { class: "remark warn" },
    element("span", { class: "tag warn" }, "Not counted yet"),
    element("p", {}, `${what} Choose its equipment, or delete the row.`),
    likeliest.map((key) => button(`Use ${nameOf(key)}`, () => actions.choose(item, { equipment: key }, "equipment"))),
  );
}

export function buildRow(item, actions) {
  const own = resetParts(item);
  const named = (label) => ({ "data-label": label });
  const hasLength = applies(item, "length_km");
  const panel = optionsPanel(item, actions);
  const cells = [
    textBox(item, "name", { ...named("Name"), placeholder: nameOf(item.equipment) }),
    unitsCell(item),
    numberBox(hasLength ? item : {}, "length_km", { ...named("Circuit length (km)"), disabled: !hasLength }),
    classList(item, actions),
    dropDown(
      item,
      "equipment",
      equipmentChoices(item),
      named("Equipment"),
      () => actions.choose(item, {}, "equipment"),
    ),
    numberBox(item, "available_capacity_pct", named("Available capacity (%)")),
  ];
  Object.assign(own, {
    failures: element("td", { class: "num output" }),
    mttr: element("td", { class: "num output" }),
    contribution: element("span"),
    bar: element("span", { class: "bar", hidden: true }),
    marker: element("span", { class: "departure" }),
    queries: element("div"),
    notes: element("div"),
  });
  const remarks = [errorBox(item), isPending(item) && chooser(item, actions), own.queries, own.notes, own.marker];
  own.row = element(
    "tbody",
    { "data-item-id": item.id },
    element(
      "tr",
      {},
      cells.map((control) => element("td", {}, control)),
      own.failures,
      own.mttr,
      element("td", { class: "num output" }, own.contribution, own.bar),
      element("td", { class: "row-actions" }, rowButtons(item, panel, actions)),
    ),
    element("tr", { class: "more" }, element("td", { colspan: 10 }, remarks, departureBox(item), panel)),
  );
  return own.row;
}
