// Unpack the plan that views/plan.py describes into objects that point at each other.
import { PlantClock } from "./clock.js";

// The index of the first item that passes a test which the items before it all fail.
export function firstWhere(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

// The parts of an interval in which a machine works.
function pieces(windows, start, end) {
  const found = [];
  for (let at = firstWhere(windows, ([, closes]) => closes > start); start < end && windows[at]?.[0] < end; at++) {
    found.push([Math.max(start, windows[at][0]), Math.min(end, windows[at][1])]);
  }
  return found;
}

export function unpackPlan(data) {
  const machines = data.machines.map((each) => ({ ...each, windows: data.timetables[each.timetable], queue: [] }));
  const orders = data.orders.map((each) => ({ ...each, path: [], why: null }));
  const operations = data.operations.map(([orderAt, machineAt, setupStart, setupEnd, start, end]) => {
    const [order, machine] = [orders[orderAt], machines[machineAt]];
    const work = start < end ? pieces(machine.windows, start, end) : [[start, end]];
    const operation = { order, machine, setupStart, start, end, work, setup: pieces(machine.windows, setupStart, setupEnd) };
    order.path.push(operation);
    machine.queue.push(operation);
    return operation;
  });
  const row = new Map(machines.map((machine, index) => [machine, index]));
  for (const machine of machines) machine.queue.sort((a, b) => a.setupStart - b.setupStart || a.end - b.end);
  for (const order of orders) order.path.sort((a, b) => row.get(a.machine) - row.get(b.machine));
  const orderById = new Map(orders.map((order) => [order.id, order]));
  for (const why of data.late) orderById.get(why.order).why = why;
  const lists = data.lists.map((list) => ({
    ...list,
    jobs: list.jobs.map(([at, setupSeconds, status, continued]) => {
      operations[at].status = status;
      return { operation: operations[at], setupSeconds, continued };
    }),
  }));
  const late = data.late.map((why) => orderById.get(why.order));
  return { ...data, machines, orders, orderById, operations, lists, late, clock: new PlantClock(data.offsets) };
}
