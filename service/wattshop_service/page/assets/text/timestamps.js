// Reads the ISO 8601 timestamps that a problem may hold. Date would take one without an offset to be in
// the browser's zone, and knows neither the compact form nor week dates.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const DATE = /^(\d{4})-?(?:(\d\d)-?(\d\d)|W(\d\d)-?(\d))/i;
const TIME = /^[T ](\d\d):?(\d\d)?:?(\d\d(?:[.,]\d+)?)?(.*)$/i;

/** The offset in a text such as "GMT+05:30", "-0800" or "Z". */
export function offsetIn(text) {
  const [, sign, hours, minutes = 0] = text.match(/([+\-−])(\d\d):?(\d\d)?/) ?? [];
  return sign ? (sign === "+" ? 1 : -1) * (hours * HOUR + minutes * MINUTE) : 0;
}

function weekDate(year, week, weekday) {
  const inFirstWeek = new Date(Date.UTC(year, 0, 4));
  return inFirstWeek.getTime() + (7 * (week - 1) + Number(weekday) - (inFirstWeek.getUTCDay() || 7)) * DAY;
}

/** {wall, offset}: the date and time as if in UTC, and the offset, or null if the text has none. */
export function readTimestamp(text) {
  const [date, year, month, day, week, weekday] = text.match(DATE);
  const [, hours = 0, minutes = 0, seconds = "0", zone] = text.slice(date.length).match(TIME) ?? [];
  const midnight = week ? weekDate(year, week, weekday) : Date.UTC(year, month - 1, day);
  const wall = midnight + hours * HOUR + minutes * MINUTE + Math.round(seconds.replace(",", ".") * SECOND);
  return { wall, offset: zone ? offsetIn(zone) : null };
}
