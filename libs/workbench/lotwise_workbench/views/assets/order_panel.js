// The panel beside the Gantt chart: one order's path, or else the late orders.
import { button, el, hint } from "./dom.js";
import { causeText, orderBadge, splitBar, splitLegend } from "./late.js";
import { duration, quantity, t } from "./words.js";

const LATE_ORDERS_LISTED = 50;

export function lateList(plan, select) {
  const entry = (order) => {
    const late = el("b", {}, t("late_by", { time: duration(order.why.late_seconds) }));
    const head = el("span.line", {}, el("strong", {}, order.id), orderBadge(order), late);
    return button([head, el("small", {}, causeText(order.why.cause))], () => select(order.id), ".entry");
  };
  const rest = plan.late.length - LATE_ORDERS_LISTED;
  return [
    el("h2", {}, t("late_orders")),
    plan.late.length ? plan.late.slice(0, LATE_ORDERS_LISTED).map(entry) : hint(t("none_late")),
    rest > 0 && hint(t("and_more", { count: rest })),
  ];
}

function waitText(stay, select) {
  if (!stay?.queue_seconds) return null;
  const lots = stay.behind.map(({ order, seconds }) => {
    const link = button(order, () => select(order), ".link");
    link.title = duration(seconds);
    return [" ", link];
  });
  const rest = stay.lots_ahead - lots.length;
  return el(
    "small.wait",
    {},
    t("queued", { time: duration(stay.queue_seconds) }),
    lots.length > 0 && [" ", t("behind"), lots],
    rest > 0 && ` ${t("and_more", { count: rest })}`,
    stay.held_seconds > 0 && ` (${t("held_for", { time: duration(stay.held_seconds) })})`,
  );
}

// `controls` gives what the page offers to do with an operation.
export function orderDetails(plan, order, select, controls) {
  const { clock } = plan;
  const { why, path } = order;
  const step = (operation, index) => {
    const { machine, start, end, status } = operation;
    const until = clock.day(start) === clock.day(end) ? clock.time(end) : clock.text(end);
    const held = status !== "planned" && el("span.badge", {}, t(status));
    return el(
      "li",
      {},
      el("span.line", {}, el("strong", {}, machine.id), el("small", {}, machine.stage), held, controls?.(operation)),
      el("small", {}, `${clock.text(start)} – ${until}`),
      waitText(why?.stays[index], select),
    );
  };
  const fact = (label, value) => [el("dt", {}, t(label)), el("dd", {}, value)];
  return [
    el("h2.line", {}, order.id, orderBadge(order), button(t("close"), () => select(null), ".small")),
    el(
      "dl",
      {},
      fact("product", `${order.product} × ${quantity(order.quantity)}`),
      order.due != null && fact("due", clock.text(order.due)),
      fact("ends", clock.text(path.at(-1).end)),
    ),
    why
      ? el("p.verdict.bad", {}, el("strong", {}, t("late_by", { time: duration(why.late_seconds) })), causeText(why.cause))
      : order.due != null && el("p.verdict", {}, el("strong", {}, t("on_time"))),
    why && [splitBar(why), splitLegend(why)],
    el("ol.path", {}, path.map(step)),
  ];
}
