// Each query on its row, with its effect, its fix and a box for the answer. Also other apps' notes.

import { button, byId, element, goTo, labelled, partsOf } from "./dom.js";
import { editor, isNetwork, itemWithId, withId } from "./draft.js";
import { amend } from "./history.js";
import { finishEdit } from "./items.js";
import { viewOf } from "./row.js";
import { addressOf } from "./server.js";

// What is on show, by query key. A box is kept between results, since someone may be typing in it.
let shown = new Map();

function applyFix({ rows, added }, ids) {
  const edited = [];
  for (const [index, cells] of Object.entries(rows)) {
    const item = itemWithId(ids[index]);
    if (item && cells) edited.push(Object.assign(item, cells));
    else editor.draft.items = editor.draft.items.filter((other) => other !== item);
  }
  if (added) editor.draft.items.unshift(edited[0] = withId(added));
  finishEdit("fix", edited[0], "units", edited);
}

function askWhatOneCarries(item) {
  const { controls } = partsOf(viewOf(item).helper);
  controls.circuits.value = viewOf(item).helper.circuits = item.units;
  goTo(controls.circuit_rating);
}

function fixControl({ fix }, box, ids) {
  if (fix?.dataset) {
    if (!addressOf("move")) return null;
    const href = `${addressOf("move")}?${new URLSearchParams({ dataset: fix.dataset })}`;
    return element("a", { class: "button small", href }, fix.label);
  }
  const fixOnce = () => {
    box.node.remove();
    applyFix(fix, ids);
  };
  if (fix) return button(fix.label, fixOnce, { class: "small" });
  return box.itemId && !isNetwork() &&
    button("Give one circuit's rating", () => askWhatOneCarries(itemWithId(box.itemId)), { class: "small" });
}

function newBox(key) {
  const answer = element("textarea", { rows: 2, maxlength: 5000, "data-owner": "answers", "data-field": key });
  answer.addEventListener("input", () => (editor.draft.answers[key] = answer.value));
  const answering = labelled("Answer for the reviewer", answer);
  const line = element("div", { class: "remark warn" });
  answering.hidden = true;
  return { answer, answering, line, node: element("div", { class: "query" }, line, answering) };
}

function fill(box, query, ids) {
  const isAnswered = Boolean(editor.draft.answers[query.key]?.trim());
  const state = JSON.stringify([query, ids, isAnswered]);
  if (box.state === state) return;
  box.state = state;
  const heading = [isAnswered ? "Answered" : "Query", query.effect].filter(Boolean).join(": ");
  const parts = [
    element("span", { class: `tag ${isAnswered ? "info" : "warn"}` }, heading),
    element("p", {}, query.message),
    fixControl(query, box, ids),
    button("Answer", () => goTo(box.answer)),
  ];
  box.line.replaceChildren(...parts.filter(Boolean));
}

// A key holds its row's name. Renaming the row must not lose the answer, as changing its count does.
function carryAnswer(key, itemId, keys) {
  const { answers } = editor.draft;
  const asked = (text) => text.split(" of ")[0];
  const [before] =
    [...shown].find(([old, box]) => box.itemId === itemId && !keys.includes(old) && asked(old) === asked(key)) ?? [];
  if (!itemId || !answers[before] || answers[key]) return;
  answers[key] = answers[before];
  delete answers[before];
  amend();
}

export function showAnswers() {
  for (const [key, box] of shown) {
    const text = editor.draft.answers[key] ?? "";
    if (box.answer.value !== text) box.answer.value = text;
    if (text) box.answering.hidden = false;
  }
}

function place(holder, nodes) {
  const isInPlace = holder.children.length === nodes.length &&
    nodes.every((node, index) => holder.children[index] === node);
  if (!isInPlace) holder.replaceChildren(...nodes);
}

export function showQueries(queries, sent) {
  const ids = sent.items.map((item) => item.id);
  const keys = queries.map((query) => query.key);
  const boxes = queries.map((query) => {
    const itemId = query.path[0] === "items" ? ids[query.path[1]] : undefined;
    carryAnswer(query.key, itemId, keys);
    const box = Object.assign(shown.get(query.key) ?? newBox(query.key), { itemId });
    fill(box, query, ids);
    return box;
  });
  shown = new Map(keys.map((key, index) => [key, boxes[index]]));
  showAnswers();
  const nodesOf = (itemId) => boxes.filter((box) => box.itemId === itemId).map((box) => box.node);
  place(byId("queries"), nodesOf(undefined));
  for (const item of editor.draft.items) place(partsOf(item).queries, nodesOf(item.id));

  const open = keys.filter((key) => !editor.draft.answers[key]?.trim()).length;
  Object.assign(byId("open-queries"), {
    hidden: !open,
    textContent: `${open} ${open === 1 ? "query" : "queries"} to fix or answer`,
  });
}

export function goToQueries() {
  const query = document.querySelector(".query:has(.tag.warn)") ?? document.querySelector(".query");
  query?.querySelector("a, button").focus();
}

function noteLine({ label, text, url }) {
  return element(
    "div",
    { class: "remark" },
    element("span", { class: "tag info" }, label),
    element("p", { class: "prose" }, text),
    url &&
      element(
        "a",
        { href: url },
        "Reply",
        element("span", { class: "visually-hidden" }, ` to the ${label.toLowerCase()}`),
      ),
  );
}

// A note whose row is gone stands above the table.
export function showNotes() {
  const linesOf = (item) => editor.notes.filter((note) => itemWithId(note.itemId) === item).map(noteLine);
  byId("notes").replaceChildren(...linesOf(undefined));
  for (const item of editor.notes.length ? editor.draft.items : []) {
    partsOf(item).notes.replaceChildren(...linesOf(item));
  }
}
