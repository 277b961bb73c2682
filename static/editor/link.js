// The link's own facts, above the table, and its maintenance plan, below.

import { byId, departureBox, dropDown, element, errorBox, labelled, numberBox, resetParts, textBox } from "./dom.js";
import { editor, HOURS, isNetwork } from "./draft.js";

const CASES = { least: "less frequent", base: "average", most: "more frequent" };

export function drawLink() {
  const { link } = editor.draft;
  resetParts(link);
  const arrangements = editor.catalogue.arrangements.filter((found) =>
    !found.retired || found.key === link.arrangement
  );
  byId("link").replaceChildren(
    labelled("Link name", textBox(link, "name"), "wide"),
    labelled(
      "Arrangement",
      dropDown(link, "arrangement", [["", "Choose…"], ...arrangements.map((found) => [found.key, found.name])]),
    ),
    labelled("Capacity", numberBox(link, "capacity"), "narrow"),
    labelled("Rated in", dropDown(link, "unit", [["capacity_mw", "MW"], ["capacity_mva", "MVA"]])),
    labelled("Voltage (kV)", numberBox(link, "voltage_kv"), "narrow"),
    ...(isNetwork() ? [] : ["a", "b"]).flatMap((end) => [
      labelled(`Station ${end.toUpperCase()}`, textBox(link, `station_${end}`), "medium"),
      labelled(`Country ${end.toUpperCase()}`, textBox(link, `country_${end}`), "narrow"),
    ]),
    errorBox(link),
  );
  const ownDataset = departureBox(link, "dataset_justification");
  ownDataset.prepend(element("h2", {}, "The project's own copy of the dataset"));
  byId("own-dataset").replaceChildren(ownDataset);
}

export function drawMaintenance() {
  const { maintenance } = editor.draft;
  const standard = editor.catalogue.maintenance;
  resetParts(maintenance);
  const box = (label, field, placeholder) => labelled(label, numberBox(maintenance, field, { placeholder }));
  byId("maintenance").replaceChildren(
    element(
      "div",
      { class: "fields" },
      box("Outages a year", "outages_per_year", standard.outages_per_year),
      ["least", "most"].map((name) => {
        const usual = standard[`${name}_outages_per_year`] ?? standard.outages_per_year;
        const follows = !maintenance.isByCase && !standard[`${name}_outages_per_year`];
        return box(`Outages, ${CASES[name]}`, `${name}_outages`, follows ? "the same" : usual);
      }),
      HOURS.map((name) => box(`Hours, ${CASES[name]}`, name, standard[`${name}_hours`])),
      box("Available in maintenance (%)", "available_capacity_pct"),
    ),
    errorBox(maintenance),
    departureBox(maintenance),
  );
}
