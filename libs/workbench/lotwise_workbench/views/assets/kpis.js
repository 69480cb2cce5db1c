// The KPIs, against plain dispatching.
import { el } from "./dom.js";
import { number, t } from "./words.js";

export const KPI_NAMES = [
  "weighted_tardiness_hours",
  "late_orders",
  "oem_tardiness_hours",
  "as_tardiness_hours",
  "setup_hours",
  "makespan_hours",
];

export function kpiText(name, value) {
  return number(value, name === "late_orders" ? 0 : 1);
}

function change(value, plain) {
  const percent = Math.round((100 * Math.abs(value - plain)) / plain);
  if (value === plain || percent === 0) return null;
  return value < plain ? el("b.good", {}, `▼ ${percent}%`) : el("b.bad", {}, plain ? `▲ ${number(percent)}%` : "▲");
}

export function kpiCards({ kpis, dispatched, lower_bound_hours: bound, orders }) {
  const cards = KPI_NAMES.map((name) => {
    const unit = name === "late_orders" ? `/ ${number(orders.length)}` : t("hour_unit");
    const plain = dispatched && t("against_dispatching", { value: kpiText(name, dispatched[name]) });
    return el(
      "div.card",
      { "data-kpi": name },
      el("small", {}, t(name)),
      el("div.line", {}, el("strong", {}, kpiText(name, kpis[name])), el("small", {}, unit)),
      plain && el("small.line", { title: t("against_dispatching_help") }, plain, change(kpis[name], dispatched[name])),
    );
  });
  if (bound) cards[0].title = t("lower_bound", { hours: t("hours", { n: number(Math.floor(bound * 10) / 10, 1) }) });
  return el("div.kpis", {}, cards);
}
