// A network's three small tables: its terminals, its legs and its transfers.

import { button, byId, dropDown, element, errorBox, numberBox, partsOf, resetParts, textBox, tickBox } from "./dom.js";
import { editor, isBlank, isNetwork, newPartId, placeName } from "./draft.js";
import { changed } from "./history.js";
import { drawItems } from "./items.js";
import { drawLink } from "./link.js";

const NOUNS = { terminals: "terminal", legs: "leg", transfers: "transfer" };

// A key never changes, so items and transfers follow a place to a new name. Two tabs never make the same one.
function newPart(list, values) {
  const noun = NOUNS[list];
  const key = `${noun}-${newPartId().slice(-5)}`;
  const name = `${noun[0].toUpperCase()}${noun.slice(1)} ${editor.draft[list].length + 1}`;
  const part = { key, id: `place-${key}`, name, ...values };
  editor.draft[list].push(part);
  return part;
}

function finish(label, cursor) {
  drawLink();
  drawNetwork();
  drawItems();
  changed(label);
  (cursor ? partsOf(cursor).controls.name : byId(isNetwork() ? "add-terminals" : "add-row")).focus();
  document.activeElement.select?.();
}

// Its items stay, and wait for another place.
function remove(list, part) {
  const { draft } = editor;
  draft[list] = draft[list].filter((other) => other !== part);
  draft.items = draft.items.filter((item) => item.at !== part.key || !isBlank(item));
  for (const item of draft.items) if (item.at === part.key) delete item.at;
  for (const end of ["from", "to"]) {
    for (const leg of draft.legs) if (leg[end] === part.key) leg[end] = "";
    for (const transfer of draft.transfers) transfer[end] = transfer[end]?.filter((key) => key !== part.key);
  }
  finish("removal");
}

function terminalCells(terminal, named) {
  const renamed = () => (drawTable("legs"), drawTable("transfers"), drawItems());
  return [
    textBox(terminal, "name", { ...named("Name"), placeholder: placeName({ key: terminal.key }) }, renamed),
    textBox(terminal, "country", { ...named("Country"), class: "short" }),
    numberBox(terminal, "capacity_mw", named("Rating")),
    tickBox(terminal, "offshore", named("Offshore")),
  ];
}

function legCells(leg, named) {
  const ends = [["", "Choose…"], ...editor.draft.terminals.map((terminal) => [terminal.key, placeName(terminal)])];
  return [
    textBox(leg, "name", { ...named("Name"), placeholder: placeName({ key: leg.key }) }, () => drawItems()),
    dropDown(leg, "from", ends, named("One end"), () => drawItems()),
    dropDown(leg, "to", ends, named("Other end"), () => drawItems()),
    numberBox(leg, "capacity_mw", named("Rating")),
  ];
}

function transferCells(transfer, named, index) {
  const ticks = (end, word) =>
    editor.draft.terminals.map((terminal) => {
      const box = tickBox(transfer, end, named(`${word} ${placeName(terminal)}`), terminal.key);
      return element("label", { class: "tick" }, box, ` ${placeName(terminal)}`);
    });
  const promote = () => {
    editor.draft.transfers = [transfer, ...editor.draft.transfers.filter((other) => other !== transfer)];
    finish("move", transfer);
  };
  return [
    textBox(transfer, "name", named("Name")),
    ticks("from", "From"),
    ticks("to", "To"),
    numberBox(transfer, "capacity_mw", named("Rating")),
    partsOf(transfer).availability = element("strong", { class: "output" }),
    index ? button("Make it the target", promote) : element("span", { class: "tag info" }, "Sets the target"),
  ];
}

function drawTable(list) {
  const cellsOf = { terminals: terminalCells, legs: legCells, transfers: transferCells }[list];
  const rows = editor.draft[list].flatMap((part, index) => {
    resetParts(part);
    const named = (label) => ({ "aria-label": `${label}, ${NOUNS[list]} ${index + 1}` });
    const isNeeded = editor.draft[list].length <= (list === "terminals" ? 2 : 1);
    const removal = button("×", () => remove(list, part), { class: "icon", disabled: isNeeded, ...named("Remove") });
    const cells = [...cellsOf(part, named, index), removal];
    return [
      element("tr", {}, cells.map((cell) => element("td", {}, cell))),
      element("tr", { class: "more" }, element("td", { colspan: cells.length }, errorBox(part))),
    ];
  });
  byId(list).tBodies[0].replaceChildren(...rows);
}

export function drawNetwork() {
  byId("network").hidden = !isNetwork();
  byId("make-network").closest("details").hidden = isNetwork();
  byId("editor").classList.toggle("is-network", isNetwork());
  Object.keys(NOUNS).forEach(drawTable);
}

// All on one leg, it has the plain link's figures.
function makeNetwork() {
  const { link, items } = editor.draft;
  const [a, b] = ["a", "b"].map((end) => {
    const name = link[`station_${end}`] || `Station ${end.toUpperCase()}`;
    return newPart("terminals", { name, country: link[`country_${end}`], capacity_mw: link.capacity });
  });
  const leg = newPart("legs", { from: a.key, to: b.key, capacity_mw: link.capacity });
  newPart("transfers", { name: `${a.name} to ${b.name}`, from: [a.key], to: [b.key] });
  for (const item of items) item.at = leg.key;
  finish("network", a);
}

function dropNetwork() {
  Object.assign(editor.draft, { terminals: [], legs: [], transfers: [] });
  for (const item of editor.draft.items) delete item.at;
  finish("plain link");
}

export const networkButtons = {
  "make-network": makeNetwork,
  "drop-network": dropNetwork,
  ...Object.fromEntries(
    Object.entries(NOUNS).map(([list, noun]) => [`add-${list}`, () => finish(`new ${noun}`, newPart(list))]),
  ),
};
