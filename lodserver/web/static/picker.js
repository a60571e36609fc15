// Makes <input> elements on any site choose concepts. The script's own tag says which, and from where:
//   data-input    a CSS selector
//   data-service  a server's address for suggestions, or
//   data-index    the search index of an export for Pages
// The label goes into the input, and the IRI into a hidden one that is named like it, with "-uri".
"use strict";
(() => {
  const { src, dataset: options } = document.currentScript;

  async function concepts(text) {
    if (options.index) {
      const { find } = await import(new URL("find.js", src));
      return find([options.index], text, 10, "concept");
    }
    const address = new URL(options.service, location.href);
    address.searchParams.set("prefix", text);
    const { result } = await (await fetch(address)).json();
    return result.slice(0, 10).map(({ id, name, description }) => ({ iri: id, label: name, context: description }));
  }

  // Styles are set from here, so that the page needs no style sheet and keeps its own policy.
  function element(name, properties, style = {}) {
    const made = Object.assign(document.createElement(name), properties);
    Object.assign(made.style, style);
    return made;
  }

  function attach(input) {
    const hidden = element("input", { type: "hidden", name: input.name && `${input.name}-uri` });
    const list = element("ul", { id: `concepts-${Math.random().toString(36).slice(2)}`, role: "listbox", hidden: true }, {
      position: "absolute", zIndex: 1000, margin: 0, padding: 0, listStyle: "none", maxWidth: "36em",
      background: "Canvas", color: "CanvasText", border: "1px solid GrayText",
    });
    list.ariaLabel = input.labels?.[0]?.textContent || input.ariaLabel || input.name;
    (input.closest("label") ?? input).after(hidden, list);
    Object.assign(input, { role: "combobox", autocomplete: "off", ariaAutoComplete: "list" });
    input.setAttribute("aria-controls", list.id);
    let found = [];
    let active = -1;

    function activate(position) {
      active = position;
      input.removeAttribute("aria-activedescendant");
      [...list.children].forEach((item, at) => {
        item.ariaSelected = at === position;
        item.style.outline = at === position ? "2px solid" : "";
        if (at === position) input.setAttribute("aria-activedescendant", item.id);
      });
    }
    function show(open) {
      list.hidden = !open || !found.length;
      input.ariaExpanded = !list.hidden;
      list.style.left = `${input.offsetLeft}px`;
      list.style.top = `${input.offsetTop + input.offsetHeight}px`;
      activate(-1);
    }
    function choose({ iri, label }) {
      input.value = label;
      hidden.value = iri;
      show(false);
      input.dispatchEvent(new CustomEvent("concept", { bubbles: true, detail: { iri, label } }));
    }
    function option(concept, at) {
      const item = element("li", { id: `${list.id}-${at}`, role: "option", dir: "auto" }, {
        margin: 0, padding: "0.25em 0.5em", cursor: "pointer", outlineOffset: "-2px",
      });
      item.append(concept.label, element("small", { textContent: concept.context }, { display: "block" }));
      item.addEventListener("click", () => choose(concept));
      return item;
    }

    input.addEventListener("input", async () => {
      const text = input.value;
      hidden.value = "";
      const answer = text.trim() ? await concepts(text).catch(() => []) : [];
      if (text !== input.value) return; // Overtaken by the next letter.
      found = answer;
      list.replaceChildren(...found.map(option));
      show(true);
    });
    input.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.isComposing) return;
      if (step && found.length) {
        if (list.hidden) show(true);
        const stops = found.length + 1;
        activate(((active + 1 + step + stops) % stops) - 1);
      } else if (event.key === "Enter" && active >= 0) choose(found[active]);
      else if (event.key === "Escape" && !list.hidden) show(false);
      else return;
      event.preventDefault();
    });
    input.addEventListener("blur", () => show(false));
    list.addEventListener("mousedown", (event) => event.preventDefault());
    show(false);
  }

  const start = () => document.querySelectorAll(options.input).forEach(attach);
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
  else start();
})();
