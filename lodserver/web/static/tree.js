// The hierarchy beside a resource's page. It is loaded apart, so that the document stays small.
"use strict";

const beside = document.querySelector(".side-tree");
const wide = matchMedia("(min-width: 75rem)");

async function showHierarchy() {
  if (!wide.matches || beside.querySelector(".tree")) return;
  const address = beside.querySelector("a").href;
  const key = `lodserver tree ${beside.dataset.release} ${address}`;
  const kept = JSON.parse(stored(() => sessionStorage.getItem(key)) ?? "{}");
  const source = kept.html ?? (await (await fetch(address)).text());
  const tree = new DOMParser().parseFromString(source, "text/html").querySelector(".tree");
  if (!tree) return;
  beside.append(tree);
  makeOpenable(tree);
  beside.scrollTop = kept.scroll ?? 0;
  addEventListener("pagehide", () => {
    const hasFocus = tree.contains(document.activeElement);
    const state = JSON.stringify({ html: tree.outerHTML, scroll: beside.scrollTop, hasFocus });
    stored(() => sessionStorage.setItem(key, state));
  });

  // Of several places of the resource, the one that the reader has just come by.
  const shown = (selector) => [...tree.querySelectorAll(selector)].filter((a) => a.offsetParent);
  const isHere = (link) => link.pathname === new URL(beside.dataset.here, location).pathname;
  const findHere = () => shown("[tabindex='0']").find(isHere) ?? shown("a:not(.toggle)").find(isHere);
  const way = new Set(beside.dataset.way.split(" "));
  while (!findHere()) {
    const next = shown(".toggle[aria-expanded=false]").find(({ dataset }) => way.has(dataset.uri));
    if (!next) break;
    way.delete(next.dataset.uri);
    await setOpen(tree, next, true);
  }
  const here = findHere();
  tree.querySelector("[aria-current]")?.removeAttribute("aria-current");
  here?.setAttribute("aria-current", "page");
  rove(tree, here ?? tree.querySelector("a:not(.toggle)"));
  if (here) {
    const offset = here.getBoundingClientRect().top - beside.getBoundingClientRect().top;
    if (offset < 0 || offset > beside.clientHeight - 30) beside.scrollTop += offset - beside.clientHeight / 3;
    if (kept.hasFocus) here.focus({ preventScroll: true });
  }
  tree.addEventListener("branchloaded", () => rove(tree, tree.querySelector("[tabindex='0']")));
  tree.addEventListener("focusin", ({ target }) => rove(tree, target.parentElement.querySelector("a:not(.toggle)")));
  tree.addEventListener("keydown", (event) => move(tree, event));
}

// Storage may be full, or forbidden.
function stored(access) {
  try {
    return access();
  } catch {
    return null;
  }
}

// The whole tree is one stop for Tab, however many entries it has.
function rove(tree, link) {
  for (const other of tree.querySelectorAll("a:not([tabindex='-1'])")) other.tabIndex = -1;
  if (link) link.tabIndex = 0;
}

function move(tree, event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const item = event.target.closest("li");
  const toggle = item.querySelector(":scope > .toggle");
  const isOpen = toggle?.getAttribute("aria-expanded") === "true";
  const links = [...tree.querySelectorAll("a:not(.toggle)")].filter((a) => a.offsetParent);
  const at = links.indexOf(item.querySelector("a:not(.toggle)"));
  const [inwards, outwards] = document.dir === "rtl" ? ["ArrowLeft", "ArrowRight"] : ["ArrowRight", "ArrowLeft"];
  if (toggle && event.key === (isOpen ? outwards : inwards)) setOpen(tree, toggle, !isOpen);
  else if (event.key === outwards) item.parentElement.closest("li")?.querySelector("a:not(.toggle)").focus();
  else if (event.key === "ArrowDown" || (isOpen && event.key === inwards)) links[at + 1]?.focus();
  else if (event.key === "ArrowUp") links[at - 1]?.focus();
  else if (event.key === "Home") links[0].focus();
  else if (event.key === "End") links.at(-1).focus();
  else return;
  event.preventDefault();
}

// Offline or refused, the link to the hierarchy's own page remains.
const tryToShow = () => showHierarchy().catch(() => {});
tryToShow();
wide.addEventListener("change", tryToShow);
