"use strict";
// Sends the form's texts to the server, and shows what comes back. It knows nothing of any kind.

const byId = (id) => document.getElementById(id);
const form = byId("form");
const KIND = form.dataset.kind;
const PAUSE = 350;
let [waiting, asking, before] = [null, null, null];

const fieldsIn = (within) => Object.fromEntries([...within.querySelectorAll("[name]")]
  .filter((field) => field.value || field.type === "hidden").map((field) => [field.name, field.value]));
const without = (fields, start) => Object.fromEntries(Object.entries(fields).filter(([path]) => !`${path}.`.startsWith(start)));
const parsed = (html) => new DOMParser().parseFromString(html, "text/html");
const made = (tag, properties, ...children) => {
  const own = Object.assign(document.createElement(tag), properties);
  own.append(...children);
  return own;
};

function tell(text) {
  byId("message").textContent = text;
  byId("message").hidden = !text;
}

function keep() {
  try {
    localStorage.setItem(`lqi-${KIND}`, JSON.stringify(fieldsIn(form)));
  } catch {
    tell("This browser cannot keep so large a case over a reload. Save it as a file.");
  }
}

async function ask(action, body, signal) {
  let reply;
  try {
    reply = await fetch(`${KIND}/${action}`, { method: body === undefined ? "GET" : "POST", body, signal });
  } catch {
    throw new Error("The server does not answer. What you typed is kept: start lqi serve again, and open its new address.");
  }
  if (reply.ok) return reply;
  const { problems } = await reply.json().catch(() => ({}));
  throw new Error(problems ? Object.values(problems).join("\n") : "The server refused this. If it was started again, open its new address.");
}

const attempt = (work) => async (event) => {
  tell("");
  try { await work(event); } catch (error) { tell(error.message); byId("message").scrollIntoView({ block: "nearest" }); }
};

// An error stands at its field, or at the nearest table or text that holds it.
function placeOf(path) {
  const parts = path.split(".");
  while (parts.length && !byId(`${parts.join(".")}-said`)) parts.pop();
  return parts.join(".");
}

function showProblem(path, problem, choices = []) {
  const place = placeOf(path);
  const [said, field] = [byId(`${place}-said`), form.elements.namedItem(place)];
  if (!said) return made("li", {}, path ? `${path}: ${problem}` : problem);
  if (!said.className) said.replaceChildren();
  said.className = "problem";
  said.append(`${path === place ? "" : `${path.slice(place.length + 1)}: `}${problem} `, ...choices.map(([label, text]) =>
    made("button", { type: "button", onclick: () => { field.value = text; field.focus(); changed(); } }, label)));
  if (field) field.ariaInvalid = true;
  for (let folded = said; (folded = folded.parentElement.closest("details"));) folded.open = true;
  const onclick = () => (field ?? said).scrollIntoView({ block: "center" }) ?? field?.focus();
  return made("li", {}, made("button", { type: "button", onclick }, path), ` ${problem}`);
}

function showAnswer({ answer, problems = {}, understood = {}, choices = {} }) {
  for (const said of form.querySelectorAll("[id$='-said']")) {
    const text = understood[said.id.slice(0, -5)];
    Object.assign(said, { className: "", textContent: text ? `Read as ${text}` : "" });
  }
  for (const field of form.elements) field.ariaInvalid = null;
  const listed = Object.entries(problems).map(([path, problem]) => showProblem(path, problem, choices[path]));
  if (answer) byId("result").innerHTML = answer;
  else byId("result").replaceChildren(made("h2", {}, "No verdict yet"), made("ul", { className: "problems" }, ...listed));
  for (const chart of byId("result").querySelectorAll("figure > svg")) chart.ariaHidden = true;
  byId("summary").firstChild.textContent = answer ? byId("conclusion").textContent : `No verdict yet: ${listed.length} to mend.`;
  byId("result").ariaBusy = null;
}

async function answer() {
  const { signal } = (asking = new AbortController());
  try {
    const found = await (await ask("answer", JSON.stringify(fieldsIn(form)), signal)).json();
    if (!signal.aborted) showAnswer(found);
  } catch (error) {
    if (!signal.aborted) showAnswer({ problems: { "": error.message } });
  }
}

// The verdict of earlier inputs fades at once, so that it is never taken for that of these.
function changed() {
  keep();
  asking?.abort();
  clearTimeout(waiting);
  byId("result").ariaBusy = true;
  byId("summary").firstChild.textContent = "Working…";
  waiting = setTimeout(answer, PAUSE);
}

function replaceForm(html) {
  before = form.elements.length ? fieldsIn(form) : null;
  byId("undo").hidden = !before;
  form.innerHTML = html;
  changed();
}

const refill = async (fields) => replaceForm((await (await ask("form", JSON.stringify(fields))).json()).form);
const start = async (title) => replaceForm((await (await ask(`example?${new URLSearchParams({ title })}`)).json()).form);

async function takeTable(file) {
  const key = form.querySelector("[data-table]").dataset.table;
  const read = await (await ask(`table?${new URLSearchParams({ name: file.name })}`, file)).json();
  const replaced = [key, ...read.replaces].reduce((own, name) => without(own, `${name}.`), fieldsIn(form));
  await refill({ ...replaced, ...fieldsIn(parsed(read.form)) });
  tell(read.remarks.join(" "));
}

async function openCase(file) {
  const opened = await (await ask("open", file)).json();
  if (opened.kind === KIND) return replaceForm(opened.form);
  sessionStorage.setItem("lqi-opened", opened.form);
  location.assign(opened.kind);
}

async function save(suffix) {
  tell("Writing…");
  const reply = await ask(`case.${suffix}?lang=${byId("lang").value}`, JSON.stringify(fieldsIn(form)));
  const name = form.elements.namedItem("title").value || KIND;
  made("a", { href: URL.createObjectURL(await reply.blob()), download: `${name}.${suffix}` }).click();
  tell(decodeURIComponent(reply.headers.get("x-warnings") ?? ""));
}

const take = (file) => (/\.toml$/i.test(file.name) || !byId("table") ? openCase(file) : takeTable(file));

form.addEventListener("input", ({ target }) => target.name && changed());
form.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("click", ({ target }) => {
  const { add, remove, save: suffix } = target.dataset;
  if (!(add || remove || suffix)) return;
  attempt(async () => {
    if (suffix) return save(suffix);
    await refill(add ? { ...fieldsIn(form), [add]: "" } : without(fieldsIn(form), remove));
    const list = (add ?? remove).replace(/\d+\.$/, "");
    [...form.elements].find((own) => (add ? own.name.startsWith(add) && own.type !== "hidden" : own.dataset.add?.startsWith(list)))?.focus();
  })();
});
document.addEventListener("change", ({ target }) => {
  if (target.id !== "example" && target.type !== "file") return;
  const [file, title] = [target.files?.[0], target.value];
  target.value = "";
  attempt(() => (file ? take(file) : title && start(title)))();
});
document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
document.addEventListener("drop", (event) => {
  const [file] = event.dataTransfer.files;
  if (!file) return;
  event.preventDefault();
  attempt(() => take(file))();
});
byId("undo").addEventListener("click", attempt(() => refill(before)));

attempt(async () => {
  const [kept, opened] = [localStorage.getItem(`lqi-${KIND}`), sessionStorage.getItem("lqi-opened")];
  sessionStorage.removeItem("lqi-opened");
  await (kept ? refill(JSON.parse(kept)) : start(""));
  if (opened) replaceForm(opened);
})();
