// Plant time. The offsets come with the plan, so the browser's own zone plays no part.
import { t } from "./words.js";

export const HOUR = 3600;
export const DAY = 24 * HOUR;

// `wall` is a Date whose UTC fields read as the plant's clocks do.
function dateOf(wall, phrase) {
  return t(phrase, {
    weekday: t("weekdays").split(" ")[wall.getUTCDay()],
    day: wall.getUTCDate(),
    month: t("months").split(" ")[wall.getUTCMonth()],
    year: wall.getUTCFullYear(),
  });
}

// A date such as "2027-01-04", or the date of a time that a route gave in plant time.
export function dayText(text, phrase = "date") {
  return dateOf(new Date(`${text.slice(0, 10)}T00:00Z`), phrase);
}

export function timeText(text, phrase = "date") {
  return `${dayText(text, phrase)} ${text.slice(11, 16)}`;
}

export function instantOf(text) {
  return Date.parse(text) / 1000;
}

export class PlantClock {
  constructor(offsets) {
    this.offsets = offsets;
  }

  offset(instant) {
    return (this.offsets.findLast(([from]) => from <= instant) ?? this.offsets[0])[1];
  }

  // "2027-01-04T08:00", as a form's input and the routes take it.
  local(instant) {
    return new Date((instant + this.offset(instant)) * 1000).toISOString().slice(0, 16);
  }

  time(instant) {
    return this.local(instant).slice(11);
  }

  day(instant) {
    return dayText(this.local(instant));
  }

  text(instant, phrase = "date") {
    return timeText(this.local(instant), phrase);
  }

  // A due date with no time is the end of that day, and is shown as that day.
  due(instant) {
    return (instant + this.offset(instant)) % DAY === 0 ? this.day(instant - 1) : this.text(instant);
  }

  // The instants in a range at which the plant's clocks show a multiple of `step` seconds.
  ticks(from, to, step) {
    const ticks = new Set();
    for (let wall = Math.floor((from + this.offset(from)) / step) * step; wall <= to + DAY; wall += step) {
      const instant = wall - this.offset(wall - this.offset(wall));
      if (from <= instant && instant <= to) ticks.add(instant);
    }
    return [...ticks];
  }
}
