/** Numbers and times in the words that the page uses. */

/** @param {number} value */
export function number(value) {
  return value.toLocaleString();
}

/**
 * @param {number} value
 * @param {string} one
 * @param {string} [many]
 */
export function count(value, one, many = `${one}s`) {
  return `${number(value)} ${value === 1 ? one : many}`;
}

/** @param {number} value */
export function bytes(value) {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, value)) / 3));
  return `${(value / 1000 ** power).toLocaleString(undefined, { maximumSignificantDigits: 3 })} ${units[power]}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return `${Math.max(0, Math.floor(seconds))} s`;
  if (minutes < 60) return `${minutes} min`;
  const hours = Math.floor(minutes / 60);
  if (hours >= 48) return `${Math.round(hours / 24)} days`;
  return minutes % 60 === 0 ? `${hours} h` : `${hours} h ${minutes % 60} min`;
}

/** @param {string | number} time ISO 8601, or milliseconds since 1970 */
export function timeOfDay(time) {
  return new Date(time).toLocaleTimeString(undefined, { timeStyle: "short" });
}

/** @param {string | number} time ISO 8601, or milliseconds since 1970 */
export function dateAndTime(time) {
  return new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/**
 * @param {number} mended
 * @param {number} visible
 * @param {string} period such as "in the last hour"
 */
export function glitchSentence(mended, visible, period) {
  if (mended + visible === 0) return `No glitches ${period}.`;
  if (mended === 0) return `${count(visible, "glitch", "glitches")} reached your TV ${period}.`;
  const reached = visible === 0 ? "none" : number(visible);
  return `${count(mended, "glitch", "glitches")} mended ${period}, ${reached} reached your TV.`;
}

/** @param {(string | false | null | undefined)[]} parts those that are not empty are joined by dots */
export function details(...parts) {
  return parts.filter(Boolean).join(" · ");
}

/** @param {string[]} names */
export function listOfNames(names) {
  return names.length > 4 ? `${names.slice(0, 3).join(", ")} and ${names.length - 3} more` : names.join(", ");
}

/**
 * Never rounds to 0% or 100%, because the difference from those is what matters here.
 *
 * @param {number} part
 * @param {number} whole
 */
export function percentage(part, whole) {
  if (whole === 0) return "–";
  const share = (100 * part) / whole;
  if (share > 99.99 && part < whole) return `over ${(99.99).toLocaleString()}%`;
  const precision = share < 1 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 2 };
  return `${share.toLocaleString(undefined, precision)}%`;
}

/** @param {number | null} hertz */
export function megahertz(hertz) {
  return hertz ? `${(hertz / 1e6).toLocaleString()} MHz` : "";
}

/** @param {import("./views/now.js").Signal | null} signal */
export function signalInWords(signal) {
  if (!signal) return "Not reported";
  if (!signal.locked) return "No signal";
  const { qualityPercent: quality, strengthPercent: strength } = signal;
  return details(quality !== null && `${quality}% quality`, strength !== null && `${strength}% strength`) || "Locked";
}
