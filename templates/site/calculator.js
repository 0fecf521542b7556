"use strict";
// The lowest acceptable yearly reliability index, as transforms/decisions/reliability.py has it.

// Each field's name in a sentence, its largest value, and whether it may be zero.
const FIELDS = {
  cost: ["the cost", 1e24], deaths: ["the deaths", 1e10],
  interest: ["the interest", 50, true], obsolescence: ["the obsolescence", 50, true],
  resistance: ["the resistance's variation", 2], load: ["the load's variation", 2],
};

function acceptableIndex(k1, resistance, load) {
  const [r, s] = [resistance, load].map((variation) => Math.log1p(variation ** 2));
  const excess = s - r - 2 * Math.log(k1 * Math.sqrt(2 * Math.PI * (r + s)));
  return excess > 0 ? Math.sqrt(r + s + excess) - Math.sqrt(r + s) : null;
}

// The normal tail beyond the index, by the midpoint rule.
function failureProbability(index) {
  const step = 0.001;
  let sum = 0;
  for (let x = index + step / 2; x < index + 8; x += step) sum += Math.exp(-x * x / 2);
  return sum * step / Math.sqrt(2 * Math.PI);
}

// What a text can mean, with either decimal mark: nothing, one number, or two, as 1,500 can.
function readings(text) {
  const bare = text.trim().replace(/\s*%$/, "").replace("−", "-");
  // No one marks thousands before an exponent.
  if (/^[-+]?\d+([.,]\d*)?e[-+]?\d+$/i.test(bare)) return [Number(bare.replace(",", "."))].filter(Number.isFinite);
  const found = [[".", ","], [",", "."]].flatMap(([point, other]) => {
    const whole = `\\d+|[1-9]\\d{0,2}(?:[${other}\\s'’]\\d{3})+|[1-9]\\d?(?:,\\d\\d)+,\\d{3}`;
    if (!new RegExp(`^[-+]?(?:(?:${whole})(?:[${point}]\\d*)?|[${point}]\\d+)$`).test(bare)) return [];
    return [Number(bare.replace(new RegExp(`[${other}\\s'’]`, "g"), "").replace(",", "."))];
  });
  return [...new Set(found.filter(Number.isFinite))];
}

// With spaces between thousands, which no reader takes for a decimal mark.
const understood = (value) => value.toLocaleString("en", { maximumSignificantDigits: 12 }).replaceAll(",", "\u202f");
const unambiguous = (value) => (readings(String(value)).length > 1 ? `${value}0` : String(value));
const typedIn = (own, id) => own[id] ?? byId(id).defaultValue;
const societyOf = (own) => (byId("society") ? own.society : Object.keys(DATA.places)[0]);
const societyRow = (own) => (Object.hasOwn(DATA.places, societyOf(own)) ? figures(societyOf(own), own) : null);

// The cost keeps its worth when the money changes, and its number when only the year's prices do.
function sameCost(changes) {
  const own = view();
  const [before, after] = [societyRow(own), societyRow({ ...own, ...changes })];
  const [cost, other] = readings(typedIn(own, "cost"));
  if (!(before && after && cost) || other || !("currency" in changes || "society" in changes)) return {};
  if (before.money === after.money) return {};
  return { cost: unambiguous(Number((cost * after.rate / before.rate).toPrecision(6))) };
}

const turningTo = (society) => ({ society, ...sameCost({ society }) });

function read(id, own, unit) {
  const [name, largest, mayBeZero] = FIELDS[id];
  const [value, other] = readings(typedIn(own, id));
  const said = byId(`${id}-said`);
  let problem = null;
  if (value === undefined) problem = `Write ${name} as a number.`;
  else if (other !== undefined) problem = `What is meant by ${name}?`;
  else if (value < 0 || (value === 0 && !mayBeZero)) problem = `Give ${name} above 0.`;
  else if (value > largest) problem = `Give ${name} as at most ${understood(largest)}.`;
  const choices = other === undefined ? [] : [value, other].map((meant) =>
    element("button", { type: "button", onclick: () => change({ [id]: unambiguous(meant) }) }, understood(meant)));
  said.replaceChildren(problem ?? `Read as ${understood(value)} ${unit}`, ...choices);
  said.className = problem ? "problem" : "";
  byId(id).ariaInvalid = Boolean(problem);
  return { value, problem };
}

function result(own, row, fields) {
  const problems = fields.map((field) => field.problem).filter(Boolean);
  if (!Object.hasOwn(DATA.places, societyOf(own))) return { text: "Choose a country." };
  if (!row) return { text: noValue(societyOf(own), own) };
  if (problems.length) return { text: problems.join(" ") };
  const [cost, deaths, interest, obsolescence, resistance, load] = fields.map((field) => field.value);
  const k1 = cost * (interest + obsolescence) / 100 / (row.swtp * deaths);
  if (!(k1 > 0)) return { text: "Give the interest or the obsolescence above 0." };
  const index = acceptableIndex(k1, resistance, load);
  const basis = ` This takes an SWTP of ${inWords(row.swtp)} ${row.money} for ${row.name}, from the data of ${row.year}, ${graded(row)}.`;
  if (index === null) return { text: `Safety is so dear here that the LQI asks for no reliability index above 0.${basis}` };
  const chance = failureProbability(index).toExponential(1);
  return { index, text: `The yearly reliability index must be at least ${index.toFixed(2)}: a failure probability of ${chance} a year at most.${basis} K1 is ${k1.toExponential(1)}.` };
}

function calculate(own = view()) {
  const row = societyRow(own);
  byId("money").value = own.currency;
  byId("cost-unit").textContent = row?.money ?? "in the country's money";
  const fields = Object.keys(FIELDS).map((id) => {
    if (byId(id).value !== typedIn(own, id)) byId(id).value = typedIn(own, id);
    return read(id, own, id === "cost" && !row ? "" : byId(`${id}-unit`).textContent);
  });
  const { index, text } = result(own, row, fields);
  byId("answer").textContent = text;
  byId("answer").dataset.index = index ?? "";
}

byId("case").addEventListener("input", ({ target }) => {
  if (target.id in FIELDS) change({ [target.id]: target.value }, { typing: true, paint: calculate });
});
byId("money").addEventListener("change", ({ target }) => change({ currency: target.value, ...sameCost({ currency: target.value }) }));
painters.push(calculate);
