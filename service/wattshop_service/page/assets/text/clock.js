// A problem's times in words. Dates are in the problem's zone, never the browser's.
// A "wall" time is what the shop's clocks show, as milliseconds of a UTC date.

import { number } from "./numbers.js";
import { DAY, HOUR, MINUTE, offsetIn, readTimestamp, SECOND } from "./timestamps.js";

const UNITS = { second: SECOND, minute: MINUTE, hour: HOUR };
const SYMBOLS = { second: "s", minute: "min", hour: "h" };
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function zoneFormat(timeZone) {
  try {
    return timeZone ? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }) : null;
  } catch {
    return null; // A zone newer than the browser: the offset of `start` stands in, and is named.
  }
}

export class Clock {
  #zero;
  #zone;
  #startOffset;

  /** Takes a run. */
  constructor({ time_unit, start, timezone }) {
    this.unit = time_unit;
    this.unitMs = UNITS[time_unit];
    this.hasDates = Boolean(start);
    if (!start) return;
    this.#zone = zoneFormat(timezone);
    this.#startOffset = readTimestamp(start).offset ?? 0;
    this.#zero = this.#read(start);
    const offset = new Date(Math.abs(this.#startOffset)).toISOString().slice(11, 16);
    this.zoneName = this.#zone ? timezone : `UTC${this.#startOffset < 0 ? "−" : "+"}${offset}`;
  }

  #read(timestamp) {
    const { wall, offset } = readTimestamp(timestamp);
    return offset === null ? (this.#instant(wall) ?? wall - this.#offset(wall - DAY)) : wall - offset;
  }

  /** A moment as a problem holds it, as a number of time units. */
  timeOf(moment) {
    return typeof moment === "string" ? (this.#read(moment) - this.#zero) / this.unitMs : moment;
  }

  /** A due date or deadline as a problem holds it. A date alone means the end of that day. */
  dueOf(moment) {
    const isDateAlone = typeof moment === "string" && !/[T ]/i.test(moment);
    return this.timeOf(isDateAlone ? `${moment}T24:00` : moment);
  }

  #instant(wall) {
    const candidates = [wall - this.#offset(wall - DAY), wall - this.#offset(wall + DAY)];
    return candidates.find((instant) => instant + this.#offset(instant) === wall);
  }

  #offset(instant) {
    return this.#zone ? offsetIn(this.#zone.format(instant)) : this.#startOffset;
  }

  wall(time) {
    const instant = this.#zero + Math.round(time * this.unitMs);
    return instant + this.#offset(instant);
  }

  /** The first time at which clocks show `wall`, or null if a clock change skips it. */
  timeAt(wall) {
    const instant = this.#instant(wall);
    return instant === undefined ? null : (instant - this.#zero) / this.unitMs;
  }

  present() {
    return (Date.now() - this.#zero) / this.unitMs;
  }

  /** The same instant as `time` on another run's clock. Without dates on both, their times 0 count as one. */
  timeFrom(other, time) {
    const lead = this.hasDates && other.hasDates ? other.#zero - this.#zero : 0;
    return Math.round(time * other.unitMs + lead) / this.unitMs;
  }

  /** Rounded down. */
  toMinute(time) {
    return (Math.round(time * this.unitMs) - (this.wall(time) % MINUTE)) / this.unitMs;
  }

  day(time, withYear = false) {
    const date = new Date(this.wall(time));
    const text = `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
    return withYear ? `${text} ${date.getUTCFullYear()}` : text;
  }

  timeOfDay(time, withSeconds = this.unit === "second") {
    return new Date(this.wall(time)).toISOString().slice(11, withSeconds ? 19 : 16);
  }

  /** As a datetime-local input holds it. */
  local(time) {
    return new Date(this.wall(time)).toISOString().slice(0, 16);
  }

  moment(time) {
    return this.hasDates ? `${this.day(time)} ${this.timeOfDay(time)}` : this.duration(time);
  }

  /** A job that is due on Tuesday is due at its 24:00, which reads better than 00:00 on Wednesday. */
  deadline(time) {
    const isMidnight = this.hasDates && this.wall(time) % DAY === 0;
    return isMidnight ? `${this.day(time - SECOND / this.unitMs)} 24:00` : this.moment(time);
  }

  span(start, end) {
    const isOneDay = this.hasDates && this.day(start) === this.day(end);
    return `${this.moment(start)} to ${isOneDay ? this.timeOfDay(end) : this.moment(end)}`;
  }

  /** "2 h later", for a shift that is not 0. */
  shift(by) {
    return `${this.duration(Math.abs(by))} ${by > 0 ? "later" : "sooner"}`;
  }

  /** In hours at most, since "a day" could be taken for a working day. */
  duration(length) {
    if (length < 0) return `−${this.duration(-length)}`;
    const ms = Math.round(length * this.unitMs);
    const pair = (total, large, small) =>
      `${number(Math.floor(total / 60))} ${large}` + (total % 60 ? ` ${total % 60} ${small}` : "");
    if (ms === 0) return `0 ${SYMBOLS[this.unit]}`;
    if (ms < MINUTE) return `${number(ms / SECOND, 3)} s`;
    if (ms < HOUR) return pair(Math.round(ms / SECOND), "min", "s");
    if (ms < 1000 * HOUR) return pair(Math.round(ms / MINUTE), "h", "min");
    return `${number(ms / HOUR)} h`;
  }
}
