// Load by machine and day, as a table that darkens with the load.
import { dayText } from "./clock.js";
import { card, el, hint } from "./dom.js";
import { table } from "./table.js";
import { duration, t } from "./words.js";

const sum = (values) => values.reduce((total, value) => total + value, 0);

function cell(busy, capacity) {
  if (!capacity) return el("div.heat.closed", { title: t("off_shift") }, "–");
  const percent = Math.round((100 * busy) / capacity);
  const shade = [1, 40, 70, 90].filter((least) => percent >= least).length;
  const title = t("load_of", { busy: duration(busy), capacity: duration(capacity) });
  return el(`div.heat.shade-${shade}`, { title }, `${percent}%`);
}

export function loadView({ days, machines }) {
  const columns = [
    [t("machine"), ({ id, stage }) => [el("strong", {}, id), " ", el("small", {}, stage)], ".whole.sticky"],
    [t("total"), ({ busy, capacity }) => cell(sum(busy), sum(capacity)), ".tile.total"],
    ...days.map((day, at) => [dayText(day), ({ busy, capacity }) => cell(busy[at], capacity[at]), ".tile"]),
  ];
  return card(null, hint(t("load_help")), table(columns, machines));
}
