// What every page shares. Pages work without it, except for charts and the editor.
"use strict";

const plotlyUrl = document.currentScript.dataset.plotly;
const LEAVING_MS = 10_000;
const COPIED_MS = 3000;
let leftAt = 0;
let plotly;
let lastInput = "pointerdown";

// plotly is large, so only a page with a chart fetches it.
function loadPlotly() {
  plotly ??= new Promise((resolve) => {
    document.head.append(Object.assign(document.createElement("script"), { src: plotlyUrl, onload: resolve }));
  });
  return plotly;
}

function chartTemplate() {
  const style = getComputedStyle(document.documentElement);
  const token = (name) => style.getPropertyValue(`--${name}`).trim();
  const axis = { gridcolor: token("line"), zerolinecolor: token("muted"), automargin: true, title: { standoff: 10 } };
  return {
    layout: {
      font: { family: token("font"), size: 13, color: token("ink") },
      colorway: [token("accent"), "#c2570c", "#1a7f4b", "#7a4fb5", token("muted"), token("bad")],
      margin: { l: 10, r: 10, t: 30, b: 10 },
      legend: { orientation: "h", x: 0, yref: "container", y: 1, yanchor: "top" },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      xaxis: axis,
      yaxis: axis,
    },
  };
}

async function drawCharts() {
  for (const element of document.querySelectorAll(".chart[data-figure]")) {
    // A large figure is fetched apart from its page.
    const { figure, url } = element.dataset;
    if (figure === undefined) continue;
    delete element.dataset.figure;
    const { data, layout = {} } = url ? await (await fetch(url)).json() : JSON.parse(figure);
    element.style.height = `${layout.height ?? 340}px`;
    await loadPlotly();
    await Plotly.newPlot(element, data, { template: chartTemplate(), ...layout }, {
      displayModeBar: false,
      responsive: true,
    });
    element.dataset.drawn = "";
  }
}

// A table that scrolls sideways has to be reachable by keyboard.
function markScrollers() {
  for (const box of document.querySelectorAll(".scroll")) {
    if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
  }
}

function markCurrentLinks() {
  for (const link of document.querySelectorAll(".tabs[data-current] a")) {
    if (link.textContent === link.closest(".tabs").dataset.current) link.ariaCurrent = "page";
  }
}

// On a phone a menu is one sliding row, in which the current page may be out of view.
function slideToCurrentLinks() {
  for (const link of document.querySelectorAll(":is(.masthead, .tabs) [aria-current=page]")) {
    const row = link.parentElement;
    row.scrollLeft = link.getBoundingClientRect().right + 30 - row.getBoundingClientRect().right;
  }
}

// A link to a figure opens its working.
function openLinkedDetails() {
  const target = document.getElementById(location.hash.slice(1));
  for (let node = target; node; node = node.parentElement) if (node.matches("details")) node.open = true;
}

async function copy(button) {
  const text = button.previousElementSibling;
  const label = button.firstElementChild;
  getSelection().selectAllChildren(text);
  try {
    await navigator.clipboard.writeText(text.textContent);
    label.textContent = "Copied";
  } catch {
    // A site without HTTPS has no clipboard object. Failing this too, the text stays selected.
    label.textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
  }
  setTimeout(() => (label.textContent = "Copy"), COPIED_MS);
}

// What opens on request is printed too.
function openForPrinting() {
  const closed = [...document.querySelectorAll("main details:not([open], .no-print *, :has(form), form *)")];
  for (const details of closed) details.open = true;
  addEventListener("afterprint", () => closed.forEach((details) => (details.open = false)), { once: true });
}

function closeMenu({ target, key }) {
  const menu = document.querySelector(".menu[open]");
  if (!menu || (key ? key !== "Escape" : menu.contains(target))) return;
  menu.open = false;
  if (key) menu.firstElementChild.focus();
}

function enhance() {
  drawCharts();
  markScrollers();
}

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) print();
  if (event.target.closest("[data-copy]")) copy(event.target.closest("[data-copy]"));
  if (event.target.closest("a")?.getAttribute("href") === location.hash) openLinkedDetails();
});
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
document.addEventListener("change", (event) => {
  // Only a choice made with the pointer: arrow keys pass through the other choices on the way.
  if (lastInput === "pointerdown") event.target.closest("form[data-submit-on-change]")?.requestSubmit();
});
for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, () => (lastInput = type));
// A page reloads when its run ends, which would cancel a link that has just been clicked.
// The pause is short because a download looks like leaving too.
addEventListener("beforeunload", () => (leftAt = Date.now()));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (event.target.closest(".run") && Date.now() - leftAt < LEAVING_MS) event.preventDefault();
});
document.addEventListener("htmx:afterSettle", enhance);
document.addEventListener("toggle", markScrollers, true);
// A chart that was drawn while it was folded away had no width.
document.addEventListener("toggle", ({ target }) => {
  if (target.open) target.querySelectorAll(".chart[data-drawn]").forEach((chart) => Plotly.Plots.resize(chart));
}, true);
for (const type of ["click", "keydown"]) document.addEventListener(type, closeMenu);
addEventListener("beforeprint", openForPrinting);
addEventListener("resize", markScrollers);
addEventListener("hashchange", openLinkedDetails);

enhance();
markCurrentLinks();
slideToCurrentLinks();
openLinkedDetails();
document.querySelector(".error-summary")?.focus();
