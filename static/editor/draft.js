// The design as it is typed. Values stay text: the server reads them and does all the arithmetic.

// `saved` is the draft as revision number `base` has it.
export const editor = { base: 0, catalogue: null, draft: null, saved: null, notes: [] };

const ITEM_FIELDS = [
  "name",
  "equipment",
  "units",
  "length_km",
  "available_capacity_pct",
  "failure_rate",
  "laying",
  "burial",
  "repair_time",
  "site",
  "justification",
];
const CABLE_FIELDS = ["external_failures_per_km_year", "internal_failures_per_km_year", "mttr_days", "mttr_high_days"];
const PLANT_FIELDS = ["failures_per_year", "mttr_hours", "mttr_days"];
const COMPONENT_FIELDS = ["id", "name", "units", "failures_per_year", "mttr_hours", "available_capacity_pct"];
export const HOURS = ["least", "base", "most"];

const isGiven = (value) => String(value ?? "").trim() !== "";
const pick = (source, fields) =>
  Object.fromEntries(fields.filter((field) => isGiven(source[field])).map((field) => [field, source[field]]));

// A summary is kept in the draft while its box is not ticked, but is not sent.
const secrecy = (part, prefix = "") =>
  part[`${prefix}confidential`] ? pick(part, [`${prefix}confidential`, `${prefix}public_summary`]) : {};

// An id stays with a row through every move, undo, merge and save.
export const newPartId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
export const withId = (part) => ({ ...part, id: newPartId() });
const withOwnId = (part) => ({ id: newPartId(), ...part });

// One number is for every case. Given by case, what is left out is the dataset's.
const outagesOf = (given) =>
  given?.constructor === Object
    ? { isByCase: true, outages_per_year: given.base, least_outages: given.least, most_outages: given.most }
    : {};

function outagesDocument({ isByCase, outages_per_year: base, least_outages: least, most_outages: most }) {
  if (!isGiven(least) && !isGiven(most) && !isByCase) return base;
  const orBase = (value) => (isGiven(value) || isByCase ? value : base);
  const byCase = pick({ least: orBase(least), base, most: orBase(most) }, HOURS);
  return Object.keys(byCase).length ? byCase : undefined;
}

export function draftOf(design) {
  const {
    name,
    capacity_mw,
    capacity_mva,
    voltage_kv,
    arrangement,
    dataset_justification,
    dataset_confidential,
    dataset_public_summary,
    stations,
    items,
    equipment,
    maintenance,
    answers,
    network,
    ...rest
  } = design;
  const { hours, ...plan } = maintenance ?? {};
  const placesOf = (places) =>
    Object.entries(places ?? {}).map(([key, place]) => ({ ...place, key, id: `place-${key}` }));
  return {
    link: {
      id: "link",
      name,
      capacity: capacity_mw ?? capacity_mva,
      unit: capacity_mva ? "capacity_mva" : "capacity_mw",
      voltage_kv,
      arrangement,
      dataset_justification,
      dataset_confidential,
      dataset_public_summary,
      station_a: stations?.a?.name,
      country_a: stations?.a?.country,
      station_b: stations?.b?.name,
      country_b: stations?.b?.country,
    },
    items: (items ?? [{}]).map(withOwnId),
    entries: Object.entries(equipment ?? {}).map(([key, entry]) => ({
      ...entry,
      key,
      id: `entry-${key}`,
      components: (entry.components ?? []).map(withOwnId),
    })),
    terminals: placesOf(network?.terminals),
    legs: placesOf(network?.legs).map(({ between: [from, to], ...leg }) => ({ ...leg, from, to })),
    transfers: (network?.transfers ?? []).map((transfer) => ({ ...transfer, id: `transfer-${transfer.name}` })),
    maintenance: { ...plan, ...outagesOf(plan.outages_per_year), ...hours, id: "maintenance" },
    answers: answers ?? {},
    // What the editor does not show, such as the operations, goes back as it came.
    rest,
  };
}

export const isNetwork = () => editor.draft.terminals.length > 0;

// In the order of the route: each terminal, and then the legs that lead on from it.
export function places() {
  const { terminals, legs } = editor.draft;
  const startOf = (leg) => terminals.find(({ key }) => key === leg.from || key === leg.to) ?? terminals.at(-1);
  return terminals.flatMap((terminal) => [terminal, ...legs.filter((leg) => startOf(leg) === terminal)]);
}

export const placeOf = (item) => places().find(({ key }) => key === item.at);
export const placeName = ({ name, key }) =>
  name?.trim() || (key.length <= 2 ? key.toUpperCase() : key[0].toUpperCase() + key.slice(1));

// The items as the table shows them: in a network, by place, and then those that have none.
export function shownItems() {
  const keys = places().map(({ key }) => key);
  const rank = ({ at }) => (keys.includes(at) ? keys.indexOf(at) : keys.length);
  return editor.draft.items.toSorted((one, other) => rank(one) - rank(other));
}

function networkDocument({ terminals, legs, transfers }) {
  const byKey = (list, write) => Object.fromEntries(list.map((place) => [place.key, write(place)]));
  return {
    terminals: byKey(terminals, (terminal) => pick(terminal, ["name", "country", "capacity_mw", "offshore"])),
    legs: byKey(
      legs,
      (leg) => ({ ...pick(leg, ["name", "capacity_mw"]), between: [leg.from, leg.to].filter(Boolean) }),
    ),
    transfers: transfers.map((transfer) => pick(transfer, ["name", "from", "to", "capacity_mw"])),
  };
}

export const itemWithId = (id) => editor.draft.items.find((item) => item.id === id);
export const standardEntry = (key) => editor.catalogue.equipment.find((entry) => entry.key === key);
export const ownEntry = (key) => editor.draft.entries.find((entry) => entry.key === key);

export function classOf(key) {
  const own = ownEntry(key);
  return (own && !own.based_on ? own.class : standardEntry(own?.based_on ?? key)?.class) ?? "";
}

export const isCable = (kind) => kind.endsWith("cable");
export const groupOf = (kind) => (isCable(kind) ? "Cable" : kind === "converter" ? "Converter" : kind && "Other");

// A value that does not apply is kept in the draft and not sent, so changing back loses nothing.
export function applies(item, field) {
  const kind = classOf(item.equipment);
  if (["length_km", "failure_rate", "laying"].includes(field)) return isCable(kind) || (!kind && field === "length_km");
  if (field === "site") return !isNetwork() || Boolean(item.site);
  if (field === "burial") return kind.includes("subsea");
  if (field === "repair_time") return kind.includes("onshore");
  return true;
}

// A pasted row whose equipment was not understood. It counts once that has been chosen.
export const isPending = (item) => "unknown" in item && !item.equipment;
export const isBlank = (item) => !isPending(item) && !ITEM_FIELDS.some((field) => isGiven(item[field]));
export const hasComponents = (entry) => classOf(entry.key) === "converter" && entry.components.length > 0;

export function figureFields(entry) {
  const kind = classOf(entry.key);
  return hasComponents(entry) || !kind ? [] : isCable(kind) ? CABLE_FIELDS : PLANT_FIELDS;
}

function entryDocument(entry) {
  const given = pick(entry, ["name", entry.based_on ? "based_on" : "class", ...figureFields(entry), "justification"]);
  Object.assign(given, secrecy(entry));
  return hasComponents(entry)
    ? { ...given, components: entry.components.map((part) => pick(part, COMPONENT_FIELDS)) }
    : given;
}

// The design file's shape, and a way back from a path in it to the owner and field in the draft.
export function snapshot() {
  const { link, maintenance, answers, rest } = editor.draft;
  const items = editor.draft.items.filter((item) => !isBlank(item) && !isPending(item));
  const entries = new Map(editor.draft.entries.map((entry) => [entry.key, entry]));
  const design = {
    ...rest,
    ...pick(link, ["name", "voltage_kv", "arrangement", "dataset_justification"]),
    ...secrecy(link, "dataset_"),
    [link.unit]: link.capacity ?? "",
    items: items.map((item) => ({
      id: item.id,
      ...pick(item, ITEM_FIELDS.filter((field) => applies(item, field))),
      ...secrecy(item),
      ...(isNetwork() && pick(item, ["at"])),
    })),
    equipment: Object.fromEntries([...entries].map(([key, entry]) => [key, entryDocument(entry)])),
    maintenance: {
      outages_per_year: outagesDocument(maintenance),
      ...pick(maintenance, ["available_capacity_pct", "justification"]),
      ...secrecy(maintenance),
      hours: pick(maintenance, HOURS),
    },
    stations: {
      a: { name: link.station_a, country: link.country_a },
      b: { name: link.station_b, country: link.country_b },
    },
    answers: pick(answers, Object.keys(answers)),
    ...(isNetwork() && { network: networkDocument(editor.draft) }),
  };
  function locate([section, ...steps]) {
    if (section === "items") {
      return steps.length ? [items[steps[0]], steps[1] ?? "units"] : [editor.draft.items[0], "equipment"];
    }
    if (section === "network") {
      const [list, step, field] = steps;
      const part = editor.draft[list]?.find(({ key }, index) => (list === "transfers" ? index : key) === step);
      return part ? [part, field === "between" ? "to" : field ?? "name"] : [link, ""];
    }
    if (section === "maintenance" && steps[0] === "outages_per_year") {
      return [maintenance, ["least", "most"].includes(steps[1]) ? `${steps[1]}_outages` : "outages_per_year"];
    }
    if (section === "maintenance") return [maintenance, steps.at(-1) ?? "base"];
    if (section === "stations") return [link, `${steps[1] === "name" ? "station" : "country"}_${steps[0]}`];
    if (section !== "equipment") return [link, section?.startsWith("capacity") ? "capacity" : section];
    const entry = entries.get(steps[0]);
    if (steps[1] === "components" && steps.length > 2) return [entry.components[steps[2]], steps[3] ?? "name"];
    return [entry, steps[1] ?? "name"];
  }
  return { design, items, transfers: editor.draft.transfers, locate };
}

export function freeKey(name, entry) {
  const stem = name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 80) ||
    "own-equipment";
  const isTaken = (key) => standardEntry(key) || (ownEntry(key) ?? entry) !== entry;
  let key = stem;
  for (let number = 2; isTaken(key); number++) key = `${stem}-${number}`;
  return key;
}
