// Tables. Long ones grow on request, so that a tab opens at once.
import { button, el } from "./dom.js";
import { t } from "./words.js";

const PAGE = 100;

// A column is [heading, row => cell, ".class"].
export function table(columns, rows, page = PAGE) {
  const body = el("tbody");
  const more = button("", showMore, ".more");
  function showMore() {
    for (const row of rows.slice(body.rows.length, body.rows.length + page)) {
      body.append(el("tr", {}, columns.map(([, cell, classes = ""]) => el(`td${classes}`, {}, cell(row)))));
    }
    more.textContent = t("show_more", { count: rows.length - body.rows.length });
    if (body.rows.length === rows.length) more.remove();
  }
  const head = el("tr", {}, columns.map(([heading, , classes = ""]) => el(`th${classes}`, { scope: "col" }, heading)));
  const whole = el("div.table", {}, el("table", {}, el("thead", {}, head), body), more);
  showMore();
  return whole;
}
