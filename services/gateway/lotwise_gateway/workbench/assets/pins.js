// Pin and unpin an operation, from the order panel.
import { button, el, field, hint, select } from "./dom.js";
import { awaiting, form, timeInput } from "./forms.js";
import { stepName } from "./plan.js";
import { t } from "./words.js";

// An operation as the routes name it.
function identity({ order, stage, step, lot }) {
  return { order: order.id, stage, step, lot };
}

// The order of a pin or a difference, with its lot if that is not the first.
export function orderAndLot({ order, lot }) {
  return lot > 1 ? `${order}/${lot}` : order;
}

function pinDialog(board, operation) {
  const { order, machine, start } = operation;
  const { plan } = board;
  const able = plan.routes.find(([product, step]) => product === order.product && step === operation.step)[2];
  const outcome = el("div");
  const time = timeInput("start", "pin_start", null, false);
  const asPlanned = button(t("as_planned"), () => (time.lastChild.value = plan.clock.local(start)));
  const fields = [field(t("machine"), select(able.map((id) => [id, id]), machine.id, { name: "machine" })), time, asPlanned];
  const submit = (values) =>
    awaiting(outcome, "sending", async () => {
      await board.api.pin({ ...identity(operation), ...values });
      dialog.close();
      await board.refresh();
    });
  const dialog = el(
    "dialog",
    { onclose: () => dialog.remove() },
    el("h2.line", {}, t("pin_title", { order: operation.name, stage: stepName(operation) }), button(t("close"), () => dialog.close(), ".small")),
    hint(t("pin_help")),
    form(fields, t("pin"), submit),
    outcome,
  );
  document.body.append(dialog);
  dialog.showModal();
}

export function unpinButton(board, pin) {
  return button(t("unpin"), () => board.act(() => board.api.unpin(pin)), ".small");
}

export function pinControl(board, operation) {
  const { order, step, lot } = identity(operation);
  const pin = board.status.pins.find((each) => each.order === order && (each.step || each.stage) === step && (each.lot ?? 1) === lot);
  if (pin) return unpinButton(board, pin);
  return operation.status !== "running" && button(t("pin"), () => pinDialog(board, operation), ".small");
}
