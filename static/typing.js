// Keeps what was typed in a form while another form is sent, and through a refusal or a lapsed session.
// It is held in this tab alone, for this person alone.

const person = document.documentElement.dataset.person;
const store = `typing:${person}`;
const SKIPPED = new Set(["hidden", "password", "file", "submit", "button"]);

const isTicked = (box) => box.type === "checkbox" || box.type === "radio";
const stateOf = (box) => (isTicked(box) ? box.checked : box.value);

function firstStateOf(box) {
  if (isTicked(box)) return box.defaultChecked;
  if (box.options) return ([...box.options].find((option) => option.defaultSelected) ?? box.options[0])?.value;
  return box.defaultValue;
}

// A box is known by where its form is sent, which names the record that it is about.
function* boxes() {
  for (const form of document.querySelectorAll("form:has([name=write_key]):not([data-keeps-own-draft])")) {
    const address = new URL(form.getAttribute("action") ?? "", location).pathname;
    for (const box of form.querySelectorAll(":is(input, textarea, select)[name]:not([multiple])")) {
      if (!SKIPPED.has(box.type)) yield [[address, box.name, box.id, isTicked(box) && box.value].join(" "), box];
    }
  }
}

const read = () => JSON.parse(sessionStorage.getItem(store) ?? "{}");
const write = (kept) => sessionStorage.setItem(store, JSON.stringify(kept));

function keep({ target: sent, defaultPrevented }) {
  if (defaultPrevented || sent.getAttribute("method") !== "post") return;
  if (sent.matches("[data-signs-out]")) return sessionStorage.removeItem(store);
  const kept = read();
  for (const [key, box] of boxes()) {
    // A refused form came back with its typing as its first state.
    const isRefused = Boolean(box.form.querySelector(".error-summary"));
    if (isRefused || stateOf(box) !== firstStateOf(box)) {
      kept[key] = { state: stateOf(box), over: isRefused ? null : firstStateOf(box), isSent: box.form === sent };
    }
  }
  write(kept);
}

function restore() {
  const kept = read();
  const wasTaken = !document.querySelector("[data-form-not-taken]");
  const wasLapsed = sessionStorage.getItem("typing-lapsed");
  sessionStorage.removeItem("typing-lapsed");
  for (const [key, typed] of Object.entries(kept)) {
    if (typed.isSent && wasTaken && !wasLapsed) delete kept[key];
    typed.isSent = false;
  }
  for (const [key, box] of boxes()) {
    const typed = kept[key];
    delete kept[key];
    // Where the stored value has changed meanwhile, the page must show that.
    if (!typed || (typed.over !== null && typed.over !== firstStateOf(box))) continue;
    box[isTicked(box) ? "checked" : "value"] = typed.state;
    if (typed.state && box.closest("details")) box.closest("details").open = true;
  }
  write(kept);
}

if (person) {
  restore();
  addEventListener("submit", keep);
} else if (document.querySelector("[data-form-not-taken]")) {
  sessionStorage.setItem("typing-lapsed", "1");
}
