// Late orders, and why they are.
import { button, card, el, hint } from "./dom.js";
import { kindOf } from "./gantt_paint.js";
import { table } from "./table.js";
import { duration, t } from "./words.js";

const PARTS = ["release", "queue", "setup", "off_shift", "processing"];

export function orderBadge(order) {
  return el(`span.badge.${kindOf(order)}`, {}, order.priority);
}

export function causeText({ kind, seconds, machine, machine_seconds: part, behind }) {
  const where = t(part === seconds ? "at_machine" : "part_at_machine", { machine, part: duration(part) });
  return t(`cause_${kind}`, { time: duration(seconds), where, lots: behind.join(", ") });
}

function totalOf(why) {
  return PARTS.reduce((sum, part) => sum + why[`${part}_seconds`], 0);
}

// `full` is the time that would fill the bar.
export function splitBar(why, full = totalOf(why)) {
  const parts = PARTS.filter((part) => why[`${part}_seconds`]).map((part) => {
    const seconds = why[`${part}_seconds`];
    return el(`span.${part}`, { title: `${t(part)}: ${duration(seconds)}`, style: { width: `${(100 * seconds) / full}%` } });
  });
  return el("div.split", { role: "img", "aria-label": parts.map(({ title }) => title).join(", ") }, parts);
}

export function splitLegend(why) {
  const time = (seconds) => (seconds ? duration(seconds) : "–");
  const entry = (part) => [el(`i.${part}`), t(part), why && el("b", {}, time(why[`${part}_seconds`]))];
  return el(`div.legend${why ? ".stacked" : ""}`, {}, PARTS.map((part) => el("span", {}, entry(part))));
}

export function lateView(plan, showOrder) {
  if (!plan.late.length) return card(null, hint(t("none_late")));
  const longest = plan.late.reduce((most, { why }) => Math.max(most, totalOf(why)), 0);
  const columns = [
    [t("order"), (order) => button(order.id, () => showOrder(order.id), ".link")],
    [t("priority"), orderBadge],
    [t("product"), ({ product }) => product, ".whole"],
    [t("due"), ({ due }) => plan.clock.text(due), ".whole"],
    [t("ends"), ({ why }) => plan.clock.text(why.end), ".whole"],
    [t("late"), ({ why }) => el("strong", {}, duration(why.late_seconds)), ".number"],
    [t("time_split"), ({ why }) => splitBar(why, longest), ".wide"],
    [t("main_cause"), ({ why }) => causeText(why.cause)],
  ];
  return card(null, el("div.tools", {}, hint(t("late_help")), splitLegend()), table(columns, plan.late));
}
