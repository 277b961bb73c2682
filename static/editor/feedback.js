// Puts the server's answer on the page: figures beside their rows, and errors beside their cells.

import { button, byId, element, goTo, newId, partsOf } from "./dom.js";
import { editor, ownEntry } from "./draft.js";
import { changed } from "./history.js";
import { showQueries } from "./queries.js";

export function showState(text, { isStale = false, link = null } = {}) {
  byId("editor").classList.toggle("stale", isStale);
  const hasResult = byId("live-target").textContent !== "–";
  const marker = isStale && hasResult && element("span", { class: "tag warn" }, "Out of date");
  byId("live-state").replaceChildren(...[marker, ` ${text} `, link].filter(Boolean));
}

export function showNotice(kind, ...content) {
  const notice = element("div", { class: kind, role: "alert", tabindex: -1 }, ...content);
  byId("notices").replaceChildren(notice);
  return notice;
}

function clearErrors() {
  for (const box of byId("editor").querySelectorAll(".error")) box.replaceChildren();
  for (const control of byId("editor").querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

export function showSummary(heading, lines, className = "") {
  const entries = lines.map(({ text, control }) => {
    const onclick = (event) => (event.preventDefault(), goTo(control));
    return element("li", {}, control ? element("a", { href: "#", onclick }, text) : text);
  });
  showNotice(`error-summary ${className}`, element("h2", {}, heading), element("ul", {}, entries)).focus();
}

export const labelOf = (control) => control?.dataset.label ?? control?.labels?.[0]?.textContent;

// How a sum or a number such as 1,400 was read. The cell keeps what was typed.
export function showReadings(readings, locate) {
  for (const line of byId("editor").querySelectorAll(".reading")) line.remove();
  for (const { path, message } of readings) {
    const [owner, field] = locate(path);
    const { controls, errors } = partsOf(owner);
    const typed = controls[field] && `${labelOf(controls[field])}: ${controls[field].value}. `;
    errors.before(element("span", { class: "reading" }, typed, message));
  }
}

// The operations have a page of their own, but a spare must not keep its equipment in the design.
function removeSpare(index) {
  editor.draft.rest.operations.spares.splice(index, 1);
  byId("notices").querySelector(".design-errors")?.remove();
  for (const stale of byId("link").querySelectorAll(".error p")) stale.remove();
  changed("removal");
}

// Until the first save, a box that is merely empty is a thing to do, not a mistake.
export function showErrors(errors, locate, { isSaving }) {
  clearErrors();
  return errors.map(({ path, message }) => {
    const [owner, field] = locate(path);
    const own = partsOf(owner ?? editor.draft.link);
    const control = own.controls[field];
    const name = control?.ariaLabel ?? control?.labels?.[0]?.textContent;
    const wording = path.length === 1 && path[0] === "items" && !control?.value
      ? "Choose the first item's equipment."
      : message;
    const text = name ? `${name}: ${wording}` : wording;
    const isToDo = !isSaving && control && !control.value;
    const line = element("p", { id: newId(), class: isToDo ? "to-do" : null }, text);
    own.errors.append(line);
    if (path[1] === "spares" && path[0] === "operations") {
      line.append(
        " ",
        button("Remove the spare", () => removeSpare(path[2])),
      );
    }
    control?.setAttribute("aria-invalid", !isToDo);
    control?.setAttribute("aria-describedby", line.id);
    return { text, control };
  });
}

function showRow(item, row, number) {
  const own = partsOf(item);
  own.row.id = `row-${number}`;
  own.failures.textContent = row.failures;
  own.mttr.textContent = row.mttr;
  own.contribution.textContent = row.contribution;
  Object.assign(own.bar, { hidden: false }).style.width = row.bar;
  const why = row.is_built_up
    ? "This converter's components each have their own available capacity."
    : row.reason
    ? `${row.reason} By default its own place keeps ${row.default_capacity}%. ${row.why}.`
    : `With one unit out, the default available capacity is ${row.default_capacity}%. ${row.why}.`;
  Object.assign(own.controls.available_capacity_pct, {
    placeholder: row.is_built_up ? "" : row.default_capacity,
    title: why,
  });
  own.why.textContent = row.reason ? why : `${why} For parallel circuits, work it out here.`;
}

const departureText = (
  { effect, details },
) => [element("span", { class: "tag info" }, `Departure: ${effect}`), ` ${details}`];

function showDepartures(departures, sent) {
  const { link, maintenance, entries } = editor.draft;
  const found = new Map(departures.map((departure) => [sent.locate(departure.path)[0], departure]));
  for (const owner of [link, maintenance, ...entries, ...editor.draft.items]) {
    const own = partsOf(owner);
    own.effect.replaceChildren(...(found.has(owner) ? departureText(found.get(owner)) : []));
    const isWritten = own.departure.querySelector("textarea").value || own.departure.querySelector(":checked");
    const isInUse = "justified" in own.departure.dataset || isWritten || own.departure.contains(document.activeElement);
    own.departure.hidden = !found.has(owner) && !isInUse;
    const viaEntry = found.get(ownEntry(owner.equipment));
    own.marker?.replaceChildren(
      ...(viaEntry ? departureText({ ...viaEntry, details: "Project-specific equipment, edited below." }) : []),
    );
  }
}

function showTransfers(transfers, sent) {
  transfers.forEach(({ availability, rating }, index) => {
    const own = partsOf(sent.transfers[index]);
    own.availability.textContent = availability;
    own.controls.capacity_mw.placeholder = rating;
  });
  const lines = transfers.map(({ name, availability }) =>
    element("li", {}, `${name} `, element("strong", {}, availability))
  );
  byId("live-transfers").replaceChildren(...lines);
}

export function showResult(live, sent) {
  clearErrors();
  for (const name of ["target", "unplanned", "planned"]) byId(`live-${name}`).textContent = live[name];
  for (const item of editor.draft.items) partsOf(item).row.removeAttribute("id");
  sent.items.forEach((item, index) => showRow(item, live.rows[index], index + 1));
  showTransfers(live.transfers, sent);
  showDepartures(live.departures, sent);
  showQueries(live.queries, sent);
  partsOf(editor.draft.maintenance).controls.available_capacity_pct.placeholder = live.maintenance_capacity;
  byId("advice").hidden = !live.advice.length;
  byId("advice").querySelector("ul").replaceChildren(...live.advice.map((line) => element("li", {}, line)));
  Object.assign(byId("diagram"), { hidden: false, innerHTML: live.diagram }); // The server escapes its text.
  globalThis.dispatchEvent(new Event("resize"));
}
