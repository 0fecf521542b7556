"use strict";
// What is shown lives in the address alone, so that links, Back and reloading all agree with it.

const byId = (id) => document.getElementById(id);
const DATA = byId("own-data") ? JSON.parse(byId("own-data").textContent) : ATLAS;
const DEFAULTS = {
  countries: "", measure: "swtp", method: DATA.method, year: "latest", currency: "national",
  order: "-value", society: "",
};
const painters = [];

// Names only ever enter the page as text.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

function view() {
  const own = { ...DEFAULTS, ...Object.fromEntries(new URLSearchParams(location.search)) };
  const valid = {
    measure: Object.hasOwn(DATA.measures, own.measure),
    method: Object.hasOwn(DATA.titles, own.method),
    year: /^\d{1,4}$/.test(own.year),
    currency: ["ppp", "constant"].includes(own.currency),
    order: /^-?(name|value|grade|year)$/.test(own.order),
  };
  for (const key in valid) if (!valid[key]) own[key] = DEFAULTS[key];
  return own;
}

function query(changes = {}) {
  const entries = Object.entries({ ...view(), ...changes });
  const own = entries.filter(([key, value]) => value !== undefined && value !== DEFAULTS[key]);
  return own.length ? `?${new URLSearchParams(own)}` : "";
}

// Typing replaces the last address, so that Back does not undo it letter by letter.
function change(changes, { typing = false, paint = show } = {}) {
  history[typing ? "replaceState" : "pushState"](null, "", location.pathname + query(changes));
  paint();
  keepView();
}

function keepView() {
  for (const link of document.querySelectorAll("a[data-keeps-view], a[data-country]")) {
    const [, page, anchor] = link.getAttribute("href").match(/^([^?#]*)[^#]*(.*)$/);
    const code = link.dataset.country;
    link.setAttribute("href", page + query(code ? turningTo(code) : {}) + anchor);
  }
}

function offerYears(own) {
  const years = Object.values(DATA.places).flatMap((place) => Object.keys(place.values[own.method] ?? {}));
  const listed = [...new Set([...years, own.year])].filter((year) => year !== "latest").sort().reverse();
  byId("year").replaceChildren(new Option("Latest", "latest"), ...listed.map((year) => new Option(year)));
}

function show() {
  const own = view();
  offerYears(own);
  for (const control of document.querySelectorAll("[data-view]")) control.value = own[control.id];
  const measure = DATA.measures[own.measure];
  byId("measure-meaning").replaceChildren(element("b", {}, measure.label), `: ${measure.meaning}.`);
  byId("method-rules").textContent = `${DATA.titles[own.method]}. ${DATA.rules[own.method]}.`;
  for (const paint of painters) paint(own);
  keepView();
}

document.addEventListener("change", ({ target }) => {
  if (!target.matches("[data-view]")) return;
  const changes = { [target.id]: target.value };
  change({ ...changes, ...sameCost(changes) });
});
document.addEventListener("submit", (event) => event.preventDefault());
for (const event of ["DOMContentLoaded", "pageshow", "popstate"]) addEventListener(event, show);
