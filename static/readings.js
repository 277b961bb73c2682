// Under a form's number box, shows how the server will read a sum, an amount of money or "1,400".

const TYPING_PAUSE_MS = 200;
const MAY_NEED_READING = /[=+,£€$]|\.\d{3}|\d ?[kmb]|gbp|eur|usd/i;
const timers = new WeakMap();

async function noteOn(box) {
  if (!MAY_NEED_READING.test(box.value)) return "";
  const query = `${box.dataset.reading}&${new URLSearchParams({ text: box.value })}`;
  try {
    const response = await fetch(`${document.documentElement.dataset.readingUrl}?${query}`);
    return (await response.json()).note;
  } catch {
    return ""; // The form still reads the number when it is sent.
  }
}

async function showReading(box) {
  const text = box.value;
  const note = await noteOn(box);
  if (box.value !== text) return;
  if (box.nextElementSibling?.matches(".reading")) box.nextElementSibling.remove();
  if (!note) return;
  const line = document.createElement("span");
  box.after(Object.assign(line, { className: "reading", role: "status", textContent: note }));
}

document.addEventListener("input", ({ target }) => {
  if (!target.matches("[data-reading]")) return;
  clearTimeout(timers.get(target));
  timers.set(target, setTimeout(showReading, TYPING_PAUSE_MS, target));
});
// As in a spreadsheet, a pasted number replaces the one that is there, unless it ends a sum.
document.addEventListener("paste", ({ target }) => {
  const isNumber = target.matches?.("input[inputmode=decimal]") && target.selectionStart === target.selectionEnd;
  if (isNumber && !/[-+*×/=(]\s*$/.test(target.value.slice(0, target.selectionStart))) target.select();
});
document.querySelectorAll("[data-reading]").forEach(showReading);
