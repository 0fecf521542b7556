"use strict";
// A country's page follows the same view as the front page.

const [CODE] = Object.keys(DATA.places);

painters.push((own) => {
  byId("found").replaceChildren(card(CODE, own));
  const rows = Object.entries(DATA.titles).map(([method, title]) => [title, figures(CODE, { ...own, method })]);
  byId("methods").tBodies[0].replaceChildren(...rows.filter(([, row]) => row).map(([title, row]) =>
    element("tr", {}, element("th", { className: "text", scope: "row" }, `${title}, ${row.year}`), valueCell(row), gradeCell(row))));
  paintHistory([CODE], own);
});
