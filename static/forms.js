// A row of boxes that takes a paste.

// A row or a column of cells fills the boxes from the one with the cursor, if there is room for it.
function spreadPaste(event) {
  const cells = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\t|\r?\n/);
  const boxes = [...event.currentTarget.querySelectorAll("input")];
  const free = boxes.slice(boxes.indexOf(event.target));
  if (cells.length < 2 || cells.length > free.length) return;
  event.preventDefault();
  cells.forEach((text, index) => (free[index].value = text.trim()));
}

for (const row of document.querySelectorAll("[data-spreads-paste]")) row.addEventListener("paste", spreadPaste);
