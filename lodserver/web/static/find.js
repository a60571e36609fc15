// Search without a server, in the indexes that web/export/search_index.py writes.

const PLAIN = { ß: "ss", ø: "o", æ: "ae", œ: "oe", đ: "d", ł: "l", ı: "i" };
const SPELLED_OUT = { ä: "ae", ö: "oe", ü: "ue", å: "aa" };

// A text as its words between spaces, without case and accents.
function folded(text) {
  const lower = text.toLowerCase().replace(/[ßøæœđłı]/g, (letter) => PLAIN[letter]);
  const words = lower.normalize("NFKD").replace(/[\u0300-\u036f]/g, "").match(/[\p{L}\p{M}\p{N}+#]+/gu);
  return ` ${(words ?? []).join(" ")} `;
}

function spellings(text) {
  const spelledOut = text.toLowerCase().replace(/[äöüå]/g, (letter) => SPELLED_OUT[letter]);
  return spelledOut === text.toLowerCase() ? [folded(text)] : [folded(text), folded(spelledOut)];
}

async function read(address) {
  const response = await fetch(address);
  const { namespace, pages, entries } = await response.json();
  return entries.map(([name, path, kind, label, notation, context, others, hidden]) => ({
    iri: name.startsWith(" ") ? name.slice(1) : namespace + name,
    address: new URL(pages[0] + (path === 0 ? `/${name}` : path) + pages[1], response.url).href,
    kind,
    label,
    notation,
    context,
    // Each term with its rank, and with what to show if it is why the resource was found.
    terms: [
      [label, 0, ""],
      [notation, 1, ""],
      ...others.map((term) => [term, 2, term]),
      ...hidden.map((term) => [term, 3, ""]),
    ].map(([term, rank, via]) => ({ spellings: spellings(term), rank, via })),
  }));
}

const loaded = new Map();
function entriesAt(address) {
  if (!loaded.has(address)) {
    loaded.set(address, read(address));
    loaded.get(address).catch(() => loaded.delete(address));
  }
  return loaded.get(address);
}

// How well a term matches, from 0 for the whole to 3 for the inside of its words.
function match(spelling, typed, words) {
  if (!words.every((word) => spelling.includes(word))) return Infinity;
  if (spelling === typed) return 0;
  if (spelling.startsWith(typed.trimEnd())) return 1;
  return words.every((word) => spelling.includes(` ${word}`)) ? 2 : 3;
}

// The best `limit` resources for a text, of one kind if that is given.
export async function find(addresses, text, limit, kind) {
  const typed = folded(text);
  const words = typed.trim().split(" ");
  if (!words[0]) return [];
  const found = [];
  for (const entry of (await Promise.all(addresses.map(entriesAt))).flat()) {
    if (kind && entry.kind !== kind) continue;
    let best = { score: Infinity };
    for (const { spellings, rank, via } of entry.terms) {
      const score = Math.min(...spellings.map((one) => match(one, typed, words))) * 10 + rank;
      if (score < best.score) best = { score, via };
    }
    if (entry.kind === "deprecated") best.score += 5;
    if (best.score < Infinity) found.push({ ...entry, ...best });
  }
  found.sort((one, other) => one.score - other.score || one.label.length - other.label.length);
  return found.slice(0, limit);
}
