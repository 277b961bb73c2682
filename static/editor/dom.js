// Small builders. Users' text only ever becomes text nodes and values, never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

export function button(label, onclick, attributes = {}) {
  return element("button", { type: "button", class: "secondary small", onclick, ...attributes }, label);
}

// What is on the page for each part of the draft: its controls by field, and its outputs.
const parts = new WeakMap();

export function partsOf(owner) {
  if (!parts.has(owner)) parts.set(owner, { controls: {} });
  return parts.get(owner);
}

export function resetParts(owner) {
  parts.delete(owner);
  return partsOf(owner);
}

// The control writes to `owner[field]` as it is typed, and the editor hears the event after that.
function bind(control, owner, field, onchange) {
  control.value = owner[field] ?? "";
  Object.assign(control.dataset, { field, owner: owner.id ?? "" });
  control.addEventListener("input", () => {
    owner[field] = control.value;
    onchange?.();
  });
  partsOf(owner).controls[field] = control;
  return control;
}

export function textBox(owner, field, attributes = {}, onchange = null) {
  return bind(element("input", { autocomplete: "off", ...attributes }), owner, field, onchange);
}

export function numberBox(owner, field, attributes = {}) {
  return textBox(owner, field, { inputmode: "decimal", class: "short num", ...attributes });
}

export function textArea(owner, field) {
  return bind(element("textarea", { rows: 2 }), owner, field);
}

// Each choice is [value, label], or [label, choices] for a group.
export function options(choices) {
  return choices.map(([first, second]) =>
    Array.isArray(second)
      ? element("optgroup", { label: first }, options(second))
      : element("option", { value: first }, second)
  );
}

export function dropDown(owner, field, choices, attributes = {}, onchange = null) {
  const control = bind(element("select", attributes, options(choices)), owner, field, onchange);
  if (control.selectedIndex < 0 && !owner[field]) control.selectedIndex = 0;
  return control;
}

export const controlAt = ({ owner, field }) =>
  document.querySelector(`[data-owner="${CSS.escape(owner)}"][data-field="${CSS.escape(field)}"]`);

// Opens whatever hides the control, and puts the cursor in it.
export function goTo(control) {
  const panel = control.closest(".options");
  if (panel?.hidden) document.querySelector(`[aria-controls="${panel.id}"]`).click();
  control.closest("[hidden]")?.removeAttribute("hidden");
  control.closest("details")?.setAttribute("open", "");
  control.focus();
  if (control.matches("input")) control.select();
}

export const errorBox = (owner) => (partsOf(owner).errors = element("div", { class: "error" }));

let lastId = 0;
export const newId = () => `control-${++lastId}`;

export function labelled(label, control, className = "") {
  control.id = newId();
  return element("div", { class: `field ${className}` }, element("label", { for: control.id }, label), control);
}

// `owner[field]` is true or absent. With `value`, it is instead the list of the values that are ticked.
export function tickBox(owner, field, attributes = {}, value = undefined) {
  const checked = value === undefined ? Boolean(owner[field]) : Boolean(owner[field]?.includes(value));
  const box = element("input", { type: "checkbox", checked, ...attributes });
  Object.assign(box.dataset, { field, owner: owner.id });
  box.addEventListener("input", () => {
    const others = value === undefined ? null : (owner[field] ?? []).filter((each) => each !== value);
    owner[field] = others ? [...others, ...(box.checked ? [value] : [])] : box.checked || undefined;
  });
  partsOf(owner).controls[field] ??= box;
  return box;
}

function confidentialBox(owner, prefix) {
  const [mark, text] = [`${prefix}confidential`, `${prefix}public_summary`];
  const summary = labelled("Public summary", textArea(owner, text));
  summary.append(
    element("p", { class: "hint" }, "If the design is published, this stands in place of the text above."),
  );
  summary.hidden = !owner[mark];
  const box = tickBox(owner, mark);
  box.addEventListener("input", () => (summary.hidden = !box.checked));
  return [element("label", { class: "confidential" }, box, " Confidential"), summary];
}

// Shown while its owner departs from the standard data, or has a justification to keep.
export function departureBox(owner, field = "justification") {
  const own = partsOf(owner);
  own.effect = element("p", { class: "departure" });
  own.departure = element(
    "div",
    { hidden: !owner[field], class: "justifying" },
    own.effect,
    labelled("Justification", textArea(owner, field)),
    confidentialBox(owner, field.replace("justification", "")),
  );
  return own.departure;
}
