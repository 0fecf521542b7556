"use strict";
// A place's figures for a view. The table, the map, the pages and the calculator all come here.

const rounded = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

function inWords(value) {
  const size = Number(value.toPrecision(3));
  const [scale, word] = [[1e12, "trillion"], [1e9, "billion"], [1e6, "million"]].find(([n]) => size >= n) ?? [];
  return scale ? `${rounded(size / scale)}\u00a0${word}` : rounded(size);
}

// Null where there is none. Without a rate to the money asked for, sums stay in PPP dollars.
function figures(code, own) {
  const place = DATA.places[code];
  const year = Number(own.year === "latest" ? place.latest[own.method] : own.year);
  const values = place.values[own.method]?.[year];
  if (!values) return null;
  const [swtp, svsl, q, grade, low, high] = values;
  const [gdp, e0, toLocal, toConstant, ...units] = place.years[year];
  const [dollars, local, constant] = units.map((unit) => DATA.units[unit]);
  const today = year === place.latest[own.method] ? place.today[year] : null;
  const asked = { national: today ?? [toLocal, local], constant: [toConstant, constant] }[own.currency];
  const [rate, money, notes] = asked?.[0] ? asked : [1, dollars];
  const measure = DATA.measures[own.measure];
  const plain = { swtp, svsl, gdp, q, e0 }[own.measure];
  const factor = measure.money ? rate : 1;
  const graded = ["swtp", "svsl", "q"].includes(own.measure);
  return {
    code, year, rate, money, dollars, plain, name: place.name, swtp: swtp * rate, grade: grade ?? "–",
    value: plain * factor,
    unit: measure.money ? money : { q: "", e0: "years" }[own.measure],
    interval: own.measure === "swtp" && low ? [low * rate, high * rate] : null,
    doubtful: graded && grade === DATA.unranked,
    outdated: own.year === "latest" && year < DATA.oldest[own.method],
    notes: measure.money ? notes ?? "" : "",
  };
}

// Grade D never looks like a firm figure.
function amount(row) {
  return row.doubtful ? `perhaps ${inWords(Number(row.value.toPrecision(1)))}` : inWords(row.value);
}

const range = (row) => row.interval && `90% interval: ${row.interval.map(inWords).join(" to ")}`;
const graded = (row) => (row.grade in DATA.grades ? `grade ${row.grade} (${DATA.grades[row.grade]})` : "not graded");

function valueCell(row) {
  const small = (text) => text && element("small", {}, text);
  return element("td", { className: row.doubtful ? "doubtful" : "" },
    element("b", {}, amount(row)), small(row.unit), small(range(row)),
    small(row.plain !== row.value && `${amount({ ...row, value: row.plain })} PPP dollars`));
}

const gradeCell = (row) => element("td", {}, row.grade, element("small", {}, DATA.grades[row.grade]));

function noValue(code, own) {
  const place = DATA.places[code];
  const years = Object.keys(place.values[own.method] ?? {});
  const when = own.year === "latest" ? "" : ` for ${own.year}`;
  const why = years.length ? `Its years run from ${years[0]} to ${years.at(-1)}.` : place.reason ?? "";
  return `${place.name} has no value${when} by this method. ${why}`;
}

function card(code, own, ...more) {
  const row = figures(code, own);
  if (!row) return element("p", { className: "notice" }, noValue(code, own));
  const line = (text, className = "") => text && element("p", { className }, text);
  return element("div", { className: row.doubtful ? "card doubtful" : "card" },
    line(`${row.name}: ${DATA.measures[own.measure].label}`), line(amount(row), "amount"),
    line(row.unit), line(range(row)),
    line(`${DATA.titles[own.method]}, from the data of ${row.year}${row.outdated ? ", and out of date" : ""}; ${graded(row)}.`),
    line(row.notes, "fine"), ...more);
}
