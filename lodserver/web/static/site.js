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
  for (const item of document.querySelectorAll(".fragments li[id]")) {
    if (item.id === wanted || encodeURI(item.id) === wanted) location.replace(item.firstChild.href);
  }
}
