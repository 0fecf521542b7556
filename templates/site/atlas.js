"use strict";
// The front page: search, the comparison, the table of all countries, and downloads of the view.

const MOST_COMPARED = LINE_COLOURS.light.length;
const COLUMNS = { name: "Country", value: "Value", grade: "Grade", year: "Year" };
let listed = [];

const comparedIn = (own) => own.countries.split(",").map(unescaped).filter((code) => Object.hasOwn(DATA.places, code)).slice(-MOST_COMPARED);
const unescaped = (code) => code.replaceAll("%2C", ",");
const asList = (codes) => codes.map((code) => code.replaceAll(",", "%2C")).join(",");

function countryLink(code, text = DATA.places[code].name) {
  const { page } = DATA.places[code];
  const link = page ? element("a", { href: page }, text) : element("span", {}, text);
  link.dataset.country = code;
  return link;
}

// As lqi/common/names.py has it, since the spellings are stored so.
const nameKey = (text) => text.trim().toLowerCase().replace(/^the /, "").replaceAll("&", "and")
  .normalize("NFKD").replace(/[^\p{L}\p{N}]/gu, "");

// A whole spelling comes first, then the start of the usual name, of another, and any longer part.
function matches(text) {
  const wanted = nameKey(text);
  const rank = ({ keys, name }) => [keys.includes(wanted), nameKey(name).startsWith(wanted),
    keys.some((key) => key.startsWith(wanted)), wanted.length > 3 && [...keys, nameKey(name)].some((key) => key.includes(wanted))].indexOf(true);
  return Object.entries(DATA.places).map(([code, place]) => [rank(place), place.name, code])
    .filter(([place]) => wanted && place >= 0).sort((a, b) => a[0] - b[0] || a[1].localeCompare(b[1])).map((own) => own[2]);
}

function choose(code) {
  byId("search").value = "";
  const others = comparedIn(view()).filter((other) => other !== code);
  change({ countries: asList([...others, code]), ...turningTo(code) });
}

function paintSearch(own) {
  const typed = byId("search").value.trim();
  const found = matches(typed);
  const code = typed ? found[0] : comparedIn(own).at(-1);
  byId("matches").replaceChildren(...found.slice(0, 6).map((match) =>
    element("button", { type: "button", onclick: () => choose(match) }, DATA.places[match].name)));
  const none = typed && element("p", { className: "notice" }, `No country is called “${typed}”.`);
  byId("found").replaceChildren(code ? card(code, own, element("p", {}, countryLink(code, "Its history and sources"))) : none);
}

function ranked(own) {
  const rows = Object.keys(DATA.places).map((code) => figures(code, own)).filter(Boolean);
  const basis = (row) => (own.year === "latest" ? row.dollars.replace(/current \d+/, "") : row.dollars);
  const usual = commonest(rows.map(basis));
  const { money } = DATA.measures[own.measure];
  for (const row of rows) row.ranked = !row.doubtful && !row.outdated && (!money || basis(row) === usual);
  const key = own.order.replace("-", "").replace("value", "plain");
  const sign = own.order.startsWith("-") ? -1 : 1;
  const apart = (x, y) => (typeof x === "string" ? x.localeCompare(y, "en") : x - y);
  return rows.sort((a, b) => (key === "plain" && b.ranked - a.ranked) || sign * apart(a[key], b[key]) || apart(a.name, b.name));
}

function tableRow(code, row, own) {
  const others = comparedIn(own).filter((other) => other !== code);
  const box = element("input", { type: "checkbox", checked: comparedIn(own).includes(code), ariaLabel: `Compare ${DATA.places[code].name}` });
  box.onchange = () => {
    const table = box.closest("table").id;
    change({ countries: asList(box.checked ? [...others, code] : others) });
    [...byId(table).querySelectorAll("input")].find((same) => same.ariaLabel === box.ariaLabel)?.focus();
  };
  const cells = row ? [valueCell(row), gradeCell(row), element("td", {}, row.year)] : [element("td", { colSpan: 3 }, noValue(code, own))];
  return element("tr", { className: row?.ranked === false ? "unranked" : "" },
    element("th", { className: "text", scope: "row" }, countryLink(code)), ...cells, element("td", {}, box));
}

function headings(own, sortable) {
  const cells = Object.entries(COLUMNS).map(([key, label]) => {
    const order = own.order === key || (key === "value" && own.order !== "-value") ? `-${key}` : key;
    const button = element("button", { type: "button", id: `order-${key}` }, label);
    button.onclick = () => { change({ order }); byId(button.id).focus(); };
    const ariaSort = sortable ? { [key]: "ascending", [`-${key}`]: "descending" }[own.order] : null;
    return element("th", { scope: "col", className: key === "name" ? "text" : "", ariaSort: ariaSort ?? null }, sortable ? button : label);
  });
  return element("tr", {}, ...cells, element("th", { scope: "col" }, element("span", { className: "compare" }, "Compare")));
}

function paintTables(own) {
  const compared = comparedIn(own);
  listed = ranked(own);
  paintMap(listed, own);
  byId("table").tHead.replaceChildren(headings(own, true));
  byId("table").tBodies[0].replaceChildren(...listed.map((row) => tableRow(row.code, row, own)));
  byId("count").textContent = `${listed.length} have a value.`;
  byId("comparison").hidden = byId("download-history").hidden = !compared.length;
  byId("compared").tHead.replaceChildren(headings(own, false));
  byId("compared").tBodies[0].replaceChildren(...compared.map((code) => tableRow(code, figures(code, own), own)));
  paintHistory(compared, own);
}

function download(rows, name) {
  const own = view();
  const measure = DATA.measures[own.measure];
  // A spreadsheet must not take a name for a formula.
  const cell = (value) => (typeof value === "string" ? `"${value.replace(/^(?=\s*[=+@-])/, "'").replaceAll('"', '""')}"` : value?.toPrecision?.(7).replace(/\.0*$|(\.\d*?)0+$/, "$1") ?? "");
  const lines = [
    ["country", "name", "year", "method", own.measure, "low", "high", "unit", "grade"],
    ...rows.map((row) => [row.code, row.name, row.year, own.method, row.value, row.interval?.[0], row.interval?.[1], row.unit, row.grade]),
    [],
    ...[`${own.measure}: ${measure.meaning}.`, "low, high: the 90% interval, in the same unit.",
      `grade: ${Object.entries(DATA.grades).map((grade) => grade.join(", ")).join("; ")}.`,
      `${own.method}: ${DATA.rules[own.method]}.`, ...DATA.credits].map((note) => [note]),
  ];
  const text = lines.map((line) => line.map(cell).join(",")).join("\r\n");
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  element("a", { href, download: `lqi-${own.measure}-${name}.csv` }).click();
}

byId("search").addEventListener("input", () => { paintSearch(view()); keepView(); });
byId("finding").addEventListener("submit", () => matches(byId("search").value).slice(0, 1).forEach(choose));
byId("download-table").addEventListener("click", () => download(listed, view().year));
byId("download-history").addEventListener("click", () => download(histories(comparedIn(view()), view()).flat(), "history"));
byId("society").replaceChildren(new Option("Choose…", ""), ...Object.entries(DATA.places).filter(([, place]) => place.page)
  .sort((a, b) => a[1].name.localeCompare(b[1].name)).map(([code, place]) => new Option(place.name, code)));
painters.push(paintSearch, paintTables);
