// Saves the draft, or merges in what a colleague has saved meanwhile.

import { byId, controlAt, element, partsOf } from "./dom.js";
import { draftOf, editor, isPending, snapshot } from "./draft.js";
import { labelOf, showNotice, showSummary } from "./feedback.js";
import { rewriteHistory } from "./history.js";
import { showFault, showProblems } from "./live.js";
import { mergeDrafts } from "./merge.js";
import { ask } from "./server.js";

// Takes a revision as the one that the draft is measured against.
export function adopt({ base, catalogue, notes }, saved) {
  const placed = notes.map((note) => ({ ...note, itemId: saved.items[note.item_index]?.id }));
  Object.assign(editor, { base, catalogue, saved, notes: placed });
}

// Makes the history lead to the revision as it was stored, where "=600+25" is 625.
function carryHistoryOver(sent, { base, design }) {
  const [typed, stored] = [sent.design, design].map(draftOf);
  const storedIds = new Map(editor.draft.entries.map(({ id, key }) => [id, `entry-${key}`]));
  const asStored = (entry) => storedIds.has(entry.id) ? { ...entry, id: storedIds.get(entry.id), isNew: false } : entry;
  Object.assign(editor, { base, saved: stored });
  rewriteHistory((draft, isPresent) =>
    isPresent ? stored : mergeDrafts(typed, stored, { ...draft, entries: draft.entries.map(asStored) })
  );
}

export function mergeIn(conflict) {
  const base = conflict.base_design && draftOf(conflict.base_design);
  const theirs = draftOf(conflict.design);
  const clashes = [];
  if (base) {
    mergeDrafts(base, theirs, structuredClone(editor.draft), (part, field) => {
      const control = controlAt({ owner: part.id ?? "answers", field });
      clashes.push([part.id === "link" ? "" : part.name, labelOf(control) ?? field].filter(Boolean).join(": "));
    });
  }
  adopt(conflict, theirs);
  rewriteHistory((draft) => (base ? mergeDrafts(base, theirs, draft) : draft));

  const notice = Object.assign(showNotice("notice warn"), { innerHTML: conflict.notice }); // The server escapes its text.
  if (clashes.length) {
    notice.append(
      element(
        "p",
        {},
        element("strong", {}, "You both changed these, and yours are the ones shown: "),
        `${clashes.join("; ")}.`,
      ),
    );
  }
  notice.focus();
  return notice;
}

function refusePending(items) {
  const lines = items.map((item) => {
    const control = partsOf(item).controls.equipment;
    return { text: `${control.ariaLabel}: Choose the pasted row's equipment, or delete the row.`, control };
  });
  showSummary("The design is not saved", lines, "design-errors");
}

export async function save() {
  if (byId("editor").inert) return;
  if (editor.draft.items.some(isPending)) return refusePending(editor.draft.items.filter(isPending));
  const [sent, focused] = [snapshot(), document.activeElement];
  let answer;
  try {
    byId("editor").inert = true; // Nothing can be typed that the save would leave behind.
    answer = await ask("save", { base: editor.base, design: sent.design, note: byId("note").value });
  } catch (fault) {
    showFault(fault);
  }
  if (answer?.url) carryHistoryOver(sent, answer);
  if (answer?.url && !answer.unchanged) return location.assign(answer.url);
  byId("editor").inert = false;
  if (answer?.unchanged) return showNotice("notice", answer.unchanged).focus();
  if (answer?.conflict) return mergeIn(answer.conflict);
  if (answer?.errors) {
    return showSummary(
      "The design is not saved",
      showProblems(answer.errors, sent, { isSaving: true }),
      "design-errors",
    );
  }
  showNotice("notice bad", "The design is not saved. Your typing is kept: save again when the message above clears.");
  focused.focus();
}
