// From the page at an IRI's own path on to the resource's page, in the reader's language.
"use strict";

const offered = document.currentScript.dataset.languages.split(" ");
const primary = (tag) => tag.toLowerCase().split("-")[0];
const nearest = (tag) => offered.find((one) => one === tag) ?? offered.find((one) => primary(one) === primary(tag));
const language = navigator.languages.map(nearest).find(Boolean) ?? offered[0];
const page = document.querySelector("link[rel=canonical]").href;
location.replace(page.replace(/[^.]+\.html$/, `${language}.html`) + location.hash);
