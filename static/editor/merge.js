// Combines a colleague's saved edits with a draft, value by value. Mine stand in a clash.
// It works on drafts, not designs, because the steps of the history need not be valid.

const NOT_CONTENT = ["id", "group", "isNew", "suggestions"];
const isRecord = (value) => value?.constructor === Object;
const isRows = (value) => Array.isArray(value) && value.every((part) => part?.id);

// A value without what is empty or only for display, and with 714 the same as "714".
function content(value) {
  if (Array.isArray(value)) return value.length ? value.map(content) : undefined;
  if (!isRecord(value)) return String(value ?? "").trim() || undefined;
  const given = Object.keys(value).sort()
    .filter((key) => !NOT_CONTENT.includes(key))
    .map((key) => [key, content(value[key])])
    .filter(([, inner]) => inner !== undefined);
  return given.length ? Object.fromEntries(given) : undefined;
}

export const isSame = (one, other) => JSON.stringify(content(one)) === JSON.stringify(content(other));

function mergeValue(base, theirs, mine, onClash) {
  if (isSame(theirs, base) || isSame(theirs, mine)) return mine;
  if (isSame(mine, base)) return theirs;
  if (isRows(theirs) && isRows(mine)) {
    return mergeList([base ?? [], theirs, mine], (part, field) => onClash([field], part));
  }
  if (!isRecord(theirs) || !isRecord(mine)) {
    onClash([]);
    return mine;
  }
  const merged = Object.keys({ ...theirs, ...mine }).map((key) => [
    key,
    NOT_CONTENT.includes(key)
      ? mine[key]
      : mergeValue(base?.[key], theirs[key], mine[key], (path, part) => onClash(part ? path : [key, ...path], part)),
  ]);
  return Object.fromEntries(merged);
}

// `leading`, with each id that only `other` has placed after the one that it follows there.
function interleave(leading, other) {
  const order = [...leading];
  let position = 0;
  for (const id of other) {
    if (!order.includes(id)) order.splice(position, 0, id);
    position = order.indexOf(id) + 1;
  }
  return order;
}

function mergeList(lists, onClash) {
  const [base, theirs, mine] = lists.map((list) => new Map(list.map((part) => [part.id, part])));
  const shared = (one, other) => [...one.keys()].filter((id) => other.has(id)).join();
  const [first, second] = shared(base, mine) === shared(mine, base) ? [theirs, mine] : [mine, theirs];
  return interleave([...first.keys()], [...second.keys()])
    .map((id) => {
      const clash = ([field], part) => onClash(part ?? mine.get(id) ?? theirs.get(id), field);
      return mergeValue(base.get(id), theirs.get(id), mine.get(id), clash);
    })
    .filter(Boolean);
}

// If both of us have added an entry under one key, mine takes another, with the rows that use it.
function keepKeysApart(theirs, mine) {
  const isTaken = (key, id) =>
    [...theirs.entries, ...mine.entries].some((entry) => entry.key === key && entry.id !== id);
  for (const entry of mine.entries.filter(({ isNew }) => isNew)) {
    let key = entry.key;
    for (let number = 2; isTaken(key, entry.id); number++) key = `${entry.key}-${number}`;
    for (const item of mine.items) if (item.equipment === entry.key) item.equipment = key;
    entry.key = key;
  }
}

// `onClash` gets the part of the draft and the field, which is undefined for a deleted part.
export function mergeDrafts(base, theirs, mine, onClash = () => {}) {
  keepKeysApart(theirs, mine);
  const merged = Object.keys(mine).map((section) => {
    const sides = [base[section], theirs[section], mine[section]];
    const value = Array.isArray(mine[section])
      ? mergeList(sides, onClash)
      : mergeValue(...sides, ([field]) => onClash(mine[section], field));
    return [section, value];
  });
  return structuredClone(Object.fromEntries(merged));
}
