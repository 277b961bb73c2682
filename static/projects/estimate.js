// A figure is shown only beside the facts that it is for.

document.getElementById("estimate").addEventListener("htmx:afterRequest", ({ detail }) => {
  document.getElementById("estimate-result").hidden = !detail.successful;
  document.getElementById("estimate-failed").hidden = Boolean(detail.successful);
});
