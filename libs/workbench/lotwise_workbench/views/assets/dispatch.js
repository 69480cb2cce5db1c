// Dispatch lists by day, shift and machine. Each is printed on a page of its own.
import { dayText } from "./clock.js";
import { button, card, el, field, fill, hint, select } from "./dom.js";
import { orderBadge } from "./late.js";
import { table } from "./table.js";
import { duration, quantity, t } from "./words.js";

function statusText({ operation: { status }, continued }) {
  return [status !== "planned" && t(status), continued && t("continued")].filter(Boolean).join(", ");
}

function sheet({ clock, name }, list, edition) {
  const when = (instant) => (clock.day(instant) === clock.day(list.start) ? clock.time(instant) : clock.text(instant));
  const due = ({ due, why }) => due != null && [clock.text(due), why && el("b.bad", {}, ` ${t("late")}`)];
  const columns = [
    [t("sequence"), (job) => list.jobs.indexOf(job) + 1, ".number"],
    [t("order"), ({ operation }) => el("strong", {}, operation.order.id)],
    [t("product"), ({ operation }) => operation.order.product],
    [t("quantity"), ({ operation }) => quantity(operation.order.quantity), ".number"],
    [t("priority"), ({ operation }) => orderBadge(operation.order)],
    [t("setup"), ({ operation, setupSeconds }) => setupSeconds > 0 && `${when(operation.setupStart)} (${duration(setupSeconds)})`],
    [t("start"), ({ operation }) => when(operation.start)],
    [t("end"), ({ operation }) => when(operation.end)],
    [t("due"), ({ operation }) => due(operation.order)],
    [t("status"), statusText],
    [t("done"), () => el("span.tick"), ".print-only"],
  ];
  const shift = `${dayText(list.day, "date_with_year")} · ${list.shift} ${clock.time(list.start)} – ${clock.time(list.end)}`;
  const source = el("small.print-only", {}, [name, edition].filter(Boolean).join(" · "));
  return el("section.card.sheet", {}, el("h2.line", {}, list.machine, el("small", {}, shift), source), table(columns, list.jobs, Infinity));
}

// `view` keeps the chosen day, shift and machine. `edition` names the version on paper.
export function dispatchView(plan, view, now, edition) {
  if (!plan.lists.length) return card(null, hint(t("no_work")));
  const sheets = el("div");
  const values = (key) => [...new Set(plan.lists.map((list) => list[key]))];
  if (!values("day").includes(view.day)) view.day = (plan.lists.find(({ end }) => end > now) ?? plan.lists[0]).day;

  function draw() {
    const chosen = plan.lists.filter((list) => ["day", "shift", "machine"].every((key) => !view[key] || list[key] === view[key]));
    fill(sheets, chosen.length ? chosen.map((list) => sheet(plan, list, edition)) : card(null, hint(t("no_work"))));
  }

  function filter(key, choices) {
    if (!choices.some(([value]) => value === view[key])) view[key] = "";
    const onchange = ({ target }) => {
      view[key] = target.value;
      draw();
    };
    return field(t(key), select(choices, view[key], { onchange }));
  }

  const anyOf = (names) => [["", t("all")], ...names.filter(Boolean).map((name) => [name, name])];
  const filters = [
    filter("day", values("day").map((day) => [day, dayText(day)])),
    filter("shift", anyOf(values("shift"))),
    filter("machine", anyOf(plan.machines.map(({ id }) => id))),
  ];
  draw();
  return el("div.dispatch", {}, el("div.card.form", {}, filters, button(t("print"), () => window.print(), ".primary")), sheets);
}
