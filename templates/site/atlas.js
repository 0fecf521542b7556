"use strict";
// The map and the table of the chosen method and year. Names only ever enter the page as text.

let rows = [];
let order = { key: "swtp", descending: true };

const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function readRows() {
  const counts = new Map();
  rows = ATLAS.values[byId("method").value][byId("year").value].map(
    ([code, swtp, grade, gdp, local, dollars, currency]) => {
      counts.set(dollars, (counts.get(dollars) ?? 0) + 1);
      const money = { dollars: ATLAS.units[dollars], currency: ATLAS.units[currency] };
      const row = { code, swtp, grade: grade ?? "–", gdp, local, ...money, ...ATLAS.places[code] };
      const today = ATLAS.today[code];
      const isLatest = today.method === byId("method").value && today.year === Number(byId("year").value);
      return isLatest && local
        ? { ...row, local: today.swtp, currency: today.money, low: today.low, high: today.high }
        : row;
    });
  const usual = ATLAS.units[[...counts].sort((a, b) => b[1] - a[1])[0][0]];
  for (const row of rows) {
    row.comparable = row.dollars === usual;
    row.ranked = row.comparable && row.grade !== ATLAS.unranked;
  }
  for (const label of document.querySelectorAll(".dollars")) label.textContent = usual;
}

function paintMap() {
  for (const link of document.querySelectorAll("#map a")) {
    const row = rows.find((candidate) => candidate.code === link.dataset.country);
    const level = row?.ranked && ATLAS.limits.filter((limit) => limit <= row.swtp).length;
    link.lastElementChild.setAttribute("fill", row?.ranked ? ATLAS.colours[level] : ATLAS.noValue);
    link.firstElementChild.textContent = `${ATLAS.places[link.dataset.country].name}: ` +
      (row ? `${rounded(row.swtp)} ${row.dollars}, grade ${row.grade}` : "no value");
  }
}

function compare(a, b) {
  const [x, y] = [a[order.key], b[order.key]];
  const difference = typeof x === "string" ? x.localeCompare(y, "en") : x - y;
  const unrankedLast = order.key === "swtp" && b.ranked - a.ranked;
  return unrankedLast || (order.descending ? -difference : difference) || a.name.localeCompare(b.name);
}

function tableRow(row) {
  const line = element("tr", "", row.ranked ? "" : "unranked");
  const name = element("td", "", "text");
  name.append(Object.assign(element("a", row.name), { href: row.page }));
  const swtp = element("td", rounded(row.swtp));
  if (!row.comparable) swtp.append(element("small", row.dollars));
  const local = row.local ? `${rounded(row.local)} ${row.currency}` : "–";
  line.append(name, swtp, element("td", row.grade), element("td", rounded(row.gdp), "wide"),
    element("td", local, "wide"));
  if (row.low) line.lastChild.append(element("small", `90%: ${rounded(row.low)} to ${rounded(row.high)}`));
  return line;
}

function fillTable() {
  const wanted = folded(byId("search").value.trim());
  const shown = rows.filter((row) => folded(`${row.name} ${row.code}`).includes(wanted));
  byId("table").tBodies[0].replaceChildren(...shown.sort(compare).map(tableRow));
  byId("count").textContent = `${shown.length} of ${rows.length} shown.`;
  for (const button of document.querySelectorAll("th button")) {
    const direction = order.descending ? "descending" : "ascending";
    button.parentElement.ariaSort = button.dataset.key === order.key ? direction : null;
  }
}

// Refill a list, and keep its choice if that is still there.
function offer(list, options, fallback) {
  const before = list.value;
  list.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  list.value = options.some(([value]) => value === before) ? before : fallback;
}

function offerMoney() {
  const row = rows.find((candidate) => candidate.code === byId("society").value);
  const list = byId("money");
  const inDollars = list.selectedOptions[0]?.text.includes("PPP");
  const options = [[row.local, row.currency], [row.swtp, row.dollars]].filter(([sum]) => sum);
  list.replaceChildren(...options.map(([sum, label]) => new Option(label, sum)));
  list.selectedIndex = inDollars ? options.length - 1 : 0;
  list.dataset.caution = row.grade === ATLAS.unranked ? " That SWTP is too doubtful to decide on." : "";
  calculate();
}

function showYear() {
  readRows();
  paintMap();
  fillTable();
  const names = rows.map((row) => [row.code, row.name]).sort((a, b) => a[1].localeCompare(b[1]));
  offer(byId("society"), names, (names.find(([code]) => code === "USA") ?? names[0])[0]);
  offerMoney();
}

function showMethod() {
  const method = byId("method").value;
  const years = Object.keys(ATLAS.values[method]).reverse().map((year) => [year, year]);
  offer(byId("year"), years, ATLAS.usualYears[method]);
  showYear();
}

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => {
    const key = button.dataset.key;
    order = { key, descending: key === order.key ? !order.descending : ["swtp", "gdp"].includes(key) };
    fillTable();
  });
}
byId("method").addEventListener("change", showMethod);
byId("year").addEventListener("change", showYear);
byId("society").addEventListener("change", offerMoney);
byId("search").addEventListener("input", fillTable);
showMethod();
