// Puts YASGUI in place of the plain form.
"use strict";

const settings = JSON.parse(document.getElementById("editor-settings").textContent);
const container = document.getElementById("editor");
const plainForm = document.getElementById("query-form");

// The stock completers for classes and properties ask a service on the internet.
Yasgui.Yasqe.forkAutocompleter("prefixes", {
  name: "predeclared",
  persistenceId: null,
  get: () => Object.entries(settings.prefixes).map(([name, iri]) => `${name}: <${iri}>`),
});
Yasgui.Yasqe.defaults.autocompleters = ["predeclared", "variables"];
Yasgui.Yasqe.defaults.value = plainForm.elements.query.value;
// Tab moves on to the next control, so that the editor does not trap the keyboard.
Object.assign(Yasgui.Yasqe.defaults.extraKeys, { Tab: false, "Shift-Tab": false });
Yasgui.Yasqe.defaults.screenReaderLabel = container.dataset.label;

container.hidden = false;
plainForm.hidden = true;
const requestConfig = {
  endpoint: new URL(settings.endpoint, location).href,
  args: settings.version ? [{ name: "version", value: settings.version }] : [],
  acceptHeaderGraph: "text/turtle",
};
const editor = new Yasgui(container, {
  requestConfig,
  autofocus: false,
  persistenceId: `lodserver ${settings.endpoint} ${settings.version}`,
  endpointCatalogueOptions: { getData: () => [] },
  // A shared link may bring a query, but not another endpoint.
  populateFromUrl: (tab) => ({ ...tab, requestConfig: { ...tab.requestConfig, ...requestConfig } }),
});

// The plain form's switch for inference holds for every tab.
const inferSwitch = plainForm.elements.infer;
if (inferSwitch) {
  inferSwitch.setAttribute("form", plainForm.id);
  container.before(inferSwitch.parentElement);
}
editor.on("queryBefore", (_, tab) => {
  const args = tab.getRequestConfig().args.filter(({ name }) => name !== "infer");
  if (inferSwitch?.checked) args.push({ name: "infer", value: "true" });
  tab.setRequestConfig({ args });
});

// The editor's own CSV is the standard one, which a spreadsheet may take for formulas.
const toSpreadsheet = document.getElementById("to-spreadsheet");
if (toSpreadsheet) {
  toSpreadsheet.hidden = false;
  toSpreadsheet.firstChild.addEventListener("click", () => {
    plainForm.elements.query.value = editor.getTab().getQuery();
    plainForm.elements.output.value = "spreadsheet";
    plainForm.submit();
  });
}

for (const example of document.querySelectorAll("a.example")) {
  example.addEventListener("click", (event) => {
    event.preventDefault();
    const tab = editor.addTab(true, { ...Yasgui.Tab.getDefaults(editor), name: example.textContent });
    tab.setQuery(new URL(example.href).searchParams.get("query"));
    tab.query().catch(() => {}); // The editor shows the error itself.
    container.scrollIntoView();
  });
}

// Results link to this site's pages, even while the IRIs' own host is elsewhere.
new MutationObserver(() => {
  for (const link of container.querySelectorAll("a.iri")) {
    const iri = link.getAttribute("href");
    if (settings.namespaces.some((namespace) => iri.startsWith(namespace))) {
      link.href = `${settings.lookup}?${new URLSearchParams({ uri: iri, version: settings.version })}`;
    }
  }
}).observe(container, { childList: true, subtree: true });

// YASGUI's tab list also holds buttons, which ARIA forbids: it becomes a group of buttons.
const tabList = container.querySelector(".tabsList");
const mendTabs = () => {
  tabList.setAttribute("role", "group");
  for (const tab of tabList.querySelectorAll("a")) {
    tab.removeAttribute("role");
    tab.removeAttribute("aria-selected");
    tab.setAttribute("aria-current", tab.parentElement.classList.contains("active"));
  }
};
mendTabs();
new MutationObserver(mendTabs).observe(tabList, { childList: true, subtree: true, attributeFilter: ["class"] });
