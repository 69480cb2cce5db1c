// The page's language, and numbers in it. Every phrase is a pair: [English, Korean].
import { button } from "./dom.js";
import { PHRASES } from "./phrases.js";
import { recall, remember } from "./remember.js";

const phrases = { ...PHRASES };
const formats = new Map();
let korean = (recall("localStorage", "language") ?? navigator.language).startsWith("ko");
document.documentElement.lang = korean ? "ko" : "en";

export function addPhrases(more) {
  Object.assign(phrases, more);
}

export function t(key, values = {}) {
  return phrases[key][Number(korean)].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

export function languageButton(redraw) {
  return button(korean ? "English" : "한국어", () => {
    korean = !korean;
    document.documentElement.lang = korean ? "ko" : "en";
    remember("localStorage", "language", document.documentElement.lang);
    redraw();
  });
}

export function number(value, digits = 0) {
  const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
  if (!formats.has(digits)) formats.set(digits, new Intl.NumberFormat("en", options));
  return formats.get(digits).format(value);
}

// A quantity is decimal text, and is shown with every digit that it has.
export function quantity(value) {
  return String(value).replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en"));
}

export function duration(seconds) {
  if (seconds < 60) return t("seconds", { n: seconds });
  return seconds < 3600 ? t("minutes", { n: Math.floor(seconds / 60) }) : t("hours", { n: number(seconds / 3600, 1) });
}
