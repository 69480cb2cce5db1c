// The remedies that advise found.
import { timeText } from "./clock.js";
import { button, el, hint } from "./dom.js";
import { table } from "./table.js";
import { number, t } from "./words.js";

export function adviceView({ version, tried, current, overtime, qualifications }, onAdd) {
  if (!current.late_orders) return hint(t("none_late"));
  const saved = [t("saved"), (remedy) => t("hours", { n: number(remedy.saved_hours, 1) }), ".number"];
  const add = (kind) => ["", ({ changes }) => button(t("add_change"), () => onAdd({ kind, item: changes[kind][0] }), ".small")];
  const overtimeColumns = [
    [t("machine"), ({ changes }) => el("strong", {}, changes.overtime[0].machine)],
    [t("start"), ({ changes }) => timeText(changes.overtime[0].start), ".whole"],
    [t("change_overtime"), (remedy) => t("hours", { n: number(remedy.overtime_hours, 1) }), ".number"],
    saved,
    [t("saved_per_hour"), (remedy) => el("strong", {}, number(remedy.saved_per_unit, 1)), ".number"],
    add("overtime"),
  ];
  const qualificationColumns = [
    [t("product"), ({ changes }) => el("strong", {}, changes.qualifications[0].product)],
    [t("machine"), ({ changes }) => changes.qualifications[0].machine],
    saved,
    add("qualifications"),
  ];
  return [
    hint(t("advice_summary", { version, tried, helped: overtime.length + qualifications.length })),
    overtime.length > 0 && [el("h3", {}, t("change_overtime")), table(overtimeColumns, overtime)],
    qualifications.length > 0 && [el("h3", {}, t("change_qualifications")), table(qualificationColumns, qualifications)],
  ];
}
