// Every page works without this. It saves pressing buttons, and takes files that are dropped.
"use strict";

async function pageOf(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// Shows a newer state of the spreadsheet's page, and leaves the controls in use as they are.
function show(page) {
  const form = document.getElementById("reading");
  const fresh = page.getElementById("reading");
  if (!fresh) return location.reload();
  const opened = [...form.querySelectorAll("details[id]")].map(one => [one.id, one.open]);
  const scrolled = form.querySelector(".outline").scrollTop;
  const focused = document.activeElement;
  if (fresh.dataset.shape === form.dataset.shape) {
    form.setAttribute("action", fresh.getAttribute("action"));
    for (const part of form.querySelectorAll("[data-live]")) {
      part.replaceWith(page.getElementById(part.id));
    }
  } else {
    form.replaceWith(fresh);
  }
  for (const [id, open] of opened) document.getElementById(id)?.toggleAttribute("open", open);
  document.querySelector(".outline").scrollTop = scrolled;
  if (!focused.isConnected) {
    const controls = [...document.querySelectorAll("#reading [name], #reading a")];
    const isSame = one => (focused.name ? one.name === focused.name : one.href === focused.href);
    controls.find(isSame)?.focus();
  }
  const summary = document.querySelector("#result .fault") ?? document.getElementById("count");
  document.getElementById("status").textContent = summary.textContent;
}

// One request at a time, so that the last change is the one that stays.
let requests = Promise.resolve();
let waiting = 0;
function update(request) {
  const main = document.querySelector("main");
  waiting += 1;
  main.setAttribute("aria-busy", "true");
  requests = requests.then(request).then(pageOf).then(page => waiting > 1 || show(page));
  requests = requests.catch(() => location.reload()).finally(() => {
    waiting -= 1;
    main.setAttribute("aria-busy", String(waiting > 0));
  });
}

function send(form) {
  const body = new URLSearchParams(new FormData(form));
  return fetch(form.getAttribute("action"), { method: "POST", body });
}

document.addEventListener("change", event => {
  const form = event.target.form;
  if (form?.getAttribute("id") === "reading") update(() => send(form));
  if (form?.getAttribute("id") === "drop") form.submit();
});

document.addEventListener("click", event => {
  const link = event.target.closest("a[data-follow]");
  if (!link) return;
  event.preventDefault();
  update(() => fetch(link.href));
});

async function wait() {
  const response = await fetch(location.href);
  if (response.status !== 202) return location.reload();
  const fresh = (await pageOf(response)).getElementById("waiting");
  document.getElementById("waiting").replaceWith(fresh);
  setTimeout(wait, 100);
}
if (document.getElementById("waiting")) wait();

// Adds a dropped file to the upload, or all that is in a dropped folder.
async function add(entry, upload) {
  if (entry.isFile) {
    const file = await new Promise((found, failed) => entry.file(found, failed));
    return upload.items.add(new File([file], entry.fullPath));
  }
  if (entry.name.startsWith(".")) return;
  const reader = entry.createReader();
  for (let batch; (batch = await new Promise(found => reader.readEntries(found))).length; ) {
    for (const inner of batch) await add(inner, upload);
  }
}

const drop = document.getElementById("drop");
if (drop) {
  document.addEventListener("dragover", event => {
    event.preventDefault();
    drop.classList.add("over");
  });
  document.addEventListener("dragleave", () => drop.classList.remove("over"));
  document.addEventListener("drop", async event => {
    event.preventDefault();
    const items = [...event.dataTransfer.items].filter(item => item.kind === "file");
    const dropped = items.map(item => [item.webkitGetAsEntry(), item.getAsFile()]);
    const upload = new DataTransfer();
    for (const [entry, file] of dropped) {
      if (entry) await add(entry, upload);
      else upload.items.add(file);
    }
    drop.querySelector("input").files = upload.files;
    drop.submit();
  });
}
