// Conveniences only: every page is complete without this script.
"use strict";

for (const button of document.querySelectorAll("button[data-copied]")) {
  const uri = button.previousElementSibling;
  const caption = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(uri.textContent);
    } catch {
      // Browsers offer no clipboard to a site without https.
      getSelection().selectAllChildren(uri);
      if (!document.execCommand("copy")) return;
    }
    button.textContent = button.dataset.copied;
    setTimeout(() => (button.textContent = caption), 2000);
  });
}

// The server never sees the fragment of a hash IRI, so only the browser can go on to its page.
if (location.hash) {
  const wanted = location.hash.slice(1);
  const items = [...document.querySelectorAll(".fragments li[id]")];
  const item = items.find(({ id }) => id === wanted || encodeURI(id) === wanted);
  // A page that lists none of its fragments, or not all, says where to ask for one.
  const { hashIri, hashAddress } = document.querySelector("[data-hash-address]")?.dataset ?? {};
  if (item) location.replace(item.firstChild.href);
  else if (hashAddress && !document.getElementById(wanted)) {
    location.replace(hashAddress + encodeURIComponent(`${hashIri}#${wanted}`));
  }
}

// An export for Pages has no server to ask, so the browser searches.
async function findInBrowser(form, text, limit) {
  const { find } = await import(form.dataset.finder);
  return find(form.dataset.indexes.split(" "), text, limit);
}
const captionOf = ({ notation, label }) => `${notation} ${label}`.trim();

// Each suggestion as its term, the label that this leads to if any, and an address.
async function suggestions(form, signal) {
  if (form.dataset.indexes) {
    const found = await findInBrowser(form, form.elements.q.value, 10);
    signal.throwIfAborted();
    return found.map((one) => [one.via || captionOf(one), one.via && captionOf(one), one.address]);
  }
  const address = `${form.dataset.suggest}?${new URLSearchParams(new FormData(form))}`;
  const [, terms, labels, addresses] = await (await fetch(address, { signal })).json();
  return terms.map((term, at) => [term, labels[at], addresses[at]]);
}

async function showResults(list, nothing) {
  const form = document.querySelector("form[data-indexes]");
  const text = (form.elements.q.value = new URLSearchParams(location.search).get("q") ?? "");
  for (const one of await findInBrowser(form, text, 200)) {
    const item = list.appendChild(document.createElement("li"));
    if (one.via) item.append(`${one.via} → `);
    const link = Object.assign(document.createElement("a"), { href: one.address, textContent: captionOf(one) });
    link.classList.toggle("retired", one.kind === "deprecated");
    item.append(link, Object.assign(document.createElement("small"), { textContent: one.context }));
  }
  nothing.textContent = nothing.textContent.replace("{query}", () => text);
  nothing.hidden = !text || list.children.length > 0;
  const proposal = document.querySelector("#proposal a");
  if (!proposal) return;
  proposal.href = proposal.href.replace("%7Bquery%7D", () => encodeURIComponent(text));
  proposal.parentElement.hidden = nothing.hidden;
}
if (document.querySelector("ul#found.results")) showResults(document.getElementById("found"), document.getElementById("nothing"));

// Suggestions while typing, as an ARIA combobox.
for (const form of document.querySelectorAll("form[data-suggest], form[data-indexes]")) {
  const input = form.elements.q;
  const list = Object.assign(document.createElement("ul"), { id: "suggestions", hidden: true });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", input.getAttribute("aria-label"));
  form.append(list);
  input.autocomplete = "off";
  input.type = "text";
  input.setAttribute("role", "combobox");
  input.setAttribute("aria-autocomplete", "list");
  input.setAttribute("aria-controls", list.id);
  let active = -1;
  let request;

  const activate = (position) => {
    active = position;
    [...list.children].forEach((option, at) => option.setAttribute("aria-selected", at === active));
    if (active < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  };
  const show = (open) => {
    if (!open) request?.abort();
    list.hidden = !open || !list.children.length;
    input.setAttribute("aria-expanded", !list.hidden);
    activate(-1);
  };
  const option = (term, label, address, position) => {
    const item = Object.assign(document.createElement("li"), { id: `suggestion-${position}`, dir: "auto" });
    item.setAttribute("role", "option");
    item.dataset.address = new URL(address).pathname;
    if (label) item.append(Object.assign(document.createElement("i"), { textContent: term }), " → ");
    item.append(label || term);
    return item;
  };
  show(false);

  input.addEventListener("input", async () => {
    request?.abort();
    request = new AbortController();
    try {
      const found = await suggestions(form, request.signal);
      list.replaceChildren(...found.map((one, at) => option(...one, at)));
      show(true);
    } catch {
      // Overtaken by the next letter, or offline: the form still works.
    }
  });
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (step && list.children.length) {
      if (list.hidden) show(true);
      const stops = list.children.length + 1;
      activate(((active + 1 + step + stops) % stops) - 1);
    } else if (event.key === "Enter" && active >= 0) {
      location.assign(list.children[active].dataset.address);
    } else if (event.key === "Escape" && !list.hidden) {
      show(false);
    } else return;
    event.preventDefault();
  });
  input.addEventListener("blur", () => show(false));
  list.addEventListener("mousedown", (event) => event.preventDefault());
  list.addEventListener("click", (event) => {
    const chosen = event.target.closest("[role=option]");
    if (chosen) location.assign(chosen.dataset.address);
  });
}

// Branches of the tree open in place.
function asButtons(root) {
  root.querySelectorAll(".toggle").forEach((toggle) => toggle.setAttribute("role", "button"));
}

// Rejects if the branch cannot be loaded, or has several pages.
async function setOpen(tree, toggle, open) {
  const item = toggle.parentElement;
  toggle.setAttribute("aria-expanded", open);
  if (!open || item.querySelector("ul")) return;
  const branch = item.appendChild(document.createElement("ul"));
  try {
    // In a static export the link itself leads to the branch.
    const { branches } = tree.dataset;
    const { uri, scheme } = toggle.dataset;
    const wanted = new URLSearchParams(scheme ? { branch: uri, scheme } : { branch: uri });
    const response = await fetch(branches ? `${branches}&${wanted}` : toggle.href);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (page.querySelector(".pager")) throw new Error("The branch has several pages.");
    branch.append(...page.querySelector(".tree").children);
  } catch (error) {
    branch.remove();
    toggle.setAttribute("aria-expanded", false);
    throw error;
  }
  asButtons(branch);
  tree.dispatchEvent(new Event("branchloaded"));
}

function makeOpenable(tree) {
  asButtons(tree);
  tree.addEventListener("keydown", (event) => {
    if (event.key !== " " || !event.target.matches(".toggle")) return;
    event.preventDefault();
    event.target.click();
  });
  tree.addEventListener("click", (event) => {
    const toggle = event.target.closest(".toggle");
    if (!toggle) return;
    event.preventDefault();
    const open = toggle.getAttribute("aria-expanded") !== "true";
    setOpen(tree, toggle, open).catch(() => location.assign(toggle.href));
  });
}
document.querySelectorAll("[data-branches]").forEach(makeOpenable);
