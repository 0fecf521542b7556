"use strict";
// The world map: its colours, its zoom, and the value of the country that is pointed at.

const map = byId("map");
const WORLD = { width: map.viewBox.baseVal.width, height: map.viewBox.baseVal.height };
const mapLinks = [...map.querySelectorAll("a")].sort((a, b) => a.ariaLabel.localeCompare(b.ariaLabel));
const fingers = new Map();
let dragged = false;
let touching = false;

function swatch(fill) {
  const made = document.createElementNS(map.namespaceURI, "svg");
  made.setAttribute("viewBox", "0 0 9 9");
  made.ariaHidden = true;
  made.innerHTML = `<rect width="9" height="9" fill="${fill}"/>`;
  return made;
}

function paintMap(rows, own) {
  const { limits, label, money } = DATA.measures[own.measure];
  const byCode = new Map(rows.map((row) => [row.code, row]));
  for (const link of mapLinks) {
    const row = byCode.get(link.dataset.country);
    const colour = row?.ranked && DATA.colours[limits.filter((limit) => limit <= row.plain).length];
    link.lastElementChild.setAttribute("fill", colour || (row?.doubtful ? "url(#doubtful)" : "#d9dbde"));
  }
  const classes = DATA.colours.map((colour, index) =>
    [colour, index ? `from ${inWords(limits[index - 1])}` : `under ${inWords(limits[0])}`]);
  classes.push(["url(#doubtful)", "grade D"], ["#d9dbde", "not ranked"]);
  byId("legend").replaceChildren(...classes.map(([fill, text]) => element("li", {}, swatch(fill), text)));
  byId("map-unit").textContent = `${label}${money ? ", in PPP dollars" : ""}.`;
  byId("pointed").textContent = "Point at a country, or touch it.";
}

function zoomTo(x, y, wanted) {
  const width = Math.min(Math.max(wanted, 30), WORLD.width);
  const height = width * WORLD.height / WORLD.width;
  const within = (start, most) => Math.min(Math.max(start, 0), most);
  map.setAttribute("viewBox", [within(x, WORLD.width - width), within(y, WORLD.height - height), width, height].join(" "));
  map.classList.toggle("zoomed", width < WORLD.width);
  // A small country keeps a size on the screen that a finger can hit.
  for (const dot of map.querySelectorAll("circle")) dot.setAttribute("r", (width < WORLD.width ? 6 : 3.5) * width / map.clientWidth);
}

function zoomBy(factor, [across, down] = [0.5, 0.5]) {
  const { x, y, width, height } = map.viewBox.baseVal;
  zoomTo(x + across * width * (1 - factor), y + down * height * (1 - factor), width * factor);
}

function pointAt({ target }) {
  const code = target.closest("a")?.dataset.country;
  if (!code) return;
  const own = view();
  const row = figures(code, own);
  const text = row ? `${amount(row)} ${row.unit}, ${graded(row)}, ${row.year}` : "no value";
  byId("pointed").replaceChildren(countryLink(code), `: ${text}`);
  keepView();
}

for (const button of document.querySelectorAll("[data-zoom], [data-box]")) {
  const { zoom, box } = button.dataset;
  button.addEventListener("click", () => (zoom ? zoomBy(Number(zoom)) : zoomTo(...box.split(" ").map(Number))));
}
map.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  const box = map.getBoundingClientRect();
  zoomBy(event.deltaY > 0 ? 1.2 : 1 / 1.2, [(event.x - box.x) / box.width, (event.y - box.y) / box.height]);
});
map.addEventListener("pointerdown", (event) => {
  fingers.set(event.pointerId, event);
  [dragged, touching] = [false, event.pointerType === "touch"];
});
map.addEventListener("pointermove", (event) => {
  const before = fingers.get(event.pointerId);
  if (!before || Math.hypot(event.x - before.x, event.y - before.y) < 3) return;
  const other = [...fingers.values()].find((finger) => finger.pointerId !== event.pointerId);
  const apart = (finger) => Math.hypot(finger.x - other.x, finger.y - other.y) || 1;
  const { x, y, width } = map.viewBox.baseVal;
  const scale = width / map.clientWidth;
  if (other) zoomBy(apart(before) / apart(event));
  else zoomTo(x - (event.x - before.x) * scale, y - (event.y - before.y) * scale, width);
  fingers.set(event.pointerId, event);
  dragged = true;
});
for (const end of ["pointerup", "pointercancel"]) addEventListener(end, (event) => fingers.delete(event.pointerId));
map.addEventListener("dragstart", (event) => event.preventDefault());
// A touch shows the value and its link, where a mouse has seen it already.
map.addEventListener("click", (event) => (dragged || touching) && event.preventDefault());
for (const event of ["pointerover", "focusin"]) map.parentElement.addEventListener(event, (own) => map.contains(own.target) && pointAt(own));
map.addEventListener("keydown", (event) => {
  [dragged, touching] = [false, false];
  const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const next = mapLinks.at((mapLinks.indexOf(event.target) + step) % mapLinks.length);
  [event.target.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
});
if (mapLinks.length) mapLinks[0].tabIndex = 0;
zoomBy(1);
