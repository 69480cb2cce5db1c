// Pin and unpin an operation, from the order panel.
import { button, el, field, hint, select } from "./dom.js";
import { awaiting, form, timeInput } from "./forms.js";
import { t } from "./words.js";

function pinDialog(board, { order, machine, start }) {
  const { plan } = board;
  const able = plan.routes.find(([product, stage]) => product === order.product && stage === machine.stage)[2];
  const outcome = el("div");
  const time = timeInput("start", "pin_start", null, false);
  const asPlanned = button(t("as_planned"), () => (time.lastChild.value = plan.clock.local(start)));
  const fields = [field(t("machine"), select(able.map((id) => [id, id]), machine.id, { name: "machine" })), time, asPlanned];
  const submit = (values) =>
    awaiting(outcome, "sending", async () => {
      await board.api.pin({ order: order.id, stage: machine.stage, ...values });
      dialog.close();
      await board.refresh();
    });
  const dialog = el(
    "dialog",
    { onclose: () => dialog.remove() },
    el("h2.line", {}, t("pin_title", { order: order.id, stage: machine.stage }), button(t("close"), () => dialog.close(), ".small")),
    hint(t("pin_help")),
    form(fields, t("pin"), submit),
    outcome,
  );
  document.body.append(dialog);
  dialog.showModal();
}

export function unpinButton(board, order, stage) {
  return button(t("unpin"), () => board.act(() => board.api.unpin(order, stage)), ".small");
}

export function pinControl(board, operation) {
  const [order, stage] = [operation.order.id, operation.machine.stage];
  if (board.status.pins.some((pin) => pin.order === order && pin.stage === stage)) return unpinButton(board, order, stage);
  return operation.status !== "running" && button(t("pin"), () => pinDialog(board, operation), ".small");
}
