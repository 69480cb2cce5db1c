// Calls to the gateway. Addresses are relative, so the board also works under a proxy's path.
import { recall, remember } from "./remember.js";
import { t } from "./words.js";

// The token lasts as long as the tab, and is sent only as a header.
let token = recall("sessionStorage", "token");

export function useToken(text) {
  token = text;
  remember("sessionStorage", "token", text);
}

export function hasToken() {
  return Boolean(token);
}

async function call(method, path, { query = {}, body = undefined } = {}) {
  const headers = { ...(token && { Authorization: `Bearer ${token}` }), ...(body && { "Content-Type": "application/json" }) };
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null));
  /** @type {RequestInit} */
  const request = { method, headers, body: body && JSON.stringify(body), cache: "no-store" };
  const response = await fetch(`${path}?${search}`, request).catch(() => {
    throw new Error(t("no_answer"));
  });
  const answer = await response.json().catch(() => ({}));
  if (response.ok) return answer;
  const message = answer.faults?.join("\n") || answer.detail || `HTTP ${response.status}`;
  throw Object.assign(new Error(message), { status: response.status });
}

export async function listPlants() {
  return (await call("GET", "v1/plants")).plants;
}

export function plantApi(plant) {
  const name = encodeURIComponent;
  const at = `v1/plants/${name(plant)}`;
  return {
    status: () => call("GET", at),
    plan: (version) => call("GET", `${at}/board`, { query: { version } }),
    versions: async (before) => (await call("GET", `${at}/versions`, { query: { before } })).versions,
    differences: async (version) => (await call("GET", `${at}/differences`, { query: { version } })).differences,
    performance: () => call("GET", `${at}/performance`),
    standards: () => call("GET", `${at}/standards`),
    changePolicy: (body) => call("PATCH", `${at}/policy`, { body }),
    replan: () => call("POST", `${at}/replan`),
    approve: (version) => call("POST", `${at}/versions/${version}/approve`),
    pin: (pin) => call("POST", `${at}/pins`, { body: pin }),
    unpin: ({ order, stage, step, lot }) => call("DELETE", `${at}/pins`, { query: { order, stage, step, lot } }),
    refused: async () => (await call("GET", "v1/refused-events", { query: { limit: 1000 } })).refused_events,
    replay: (id) => call("POST", `v1/refused-events/${name(id)}/replay`),
    dismiss: (id) => call("DELETE", `v1/refused-events/${name(id)}`),
    ask: (question, version, body) => call("POST", `${at}/${question}`, { query: { version, draw: true }, body }),
  };
}
