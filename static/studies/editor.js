// Sends a block of pasted cells to the server, which reads it, and guards unsaved work.
"use strict";

let hasUnsavedWork = Boolean(document.querySelector("#study .error-summary"));

document.addEventListener("paste", (event) => {
  const pasted = event.clipboardData.getData("text/plain");
  const cell = event.target.closest(".cells :is(input, select, textarea)");
  // A box for a list takes a pasted column as its own values.
  const separators = cell?.matches("textarea") ? /\t/ : /[\t\n]/;
  if (!cell || !separators.test(pasted.replace(/\r?\n$/, ""))) return;
  event.preventDefault();
  htmx.ajax("POST", location.pathname, {
    source: cell.form,
    values: { edit: `paste ${cell.name}`, pasted },
  });
});

// The answer replaces the form, so anything typed while it is on its way would be lost.
document.addEventListener("htmx:beforeSend", () => {
  hasUnsavedWork = true;
  document.getElementById("study").inert = true;
});
document.addEventListener("htmx:afterRequest", (event) => {
  document.getElementById("study").inert = false;
  if (event.detail.successful) return;
  alert(
    event.detail.xhr.status === 403
      ? "You are signed out. Sign in again in another tab, and copy your figures there."
      : "The server could not make that change. What you typed is still here, so try again.",
  );
});

document.addEventListener("input", ({ target }) => {
  hasUnsavedWork = true;
  target.closest(".field")?.querySelector(".tag.example")?.remove();
});
document.addEventListener("submit", () => (hasUnsavedWork = false));
addEventListener("beforeunload", (event) => {
  if (hasUnsavedWork) event.preventDefault();
});
