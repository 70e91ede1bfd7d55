// @ts-check
// Where values go along an axis, and which ticks it gets.

import { DATA } from "./results.js";
import { clipped, literal, percent, percentileName, shown } from "./text.js";

/** The relative accuracy that exact values promise. No scale magnifies differences below it. */
export const ACCURACY = 1e-6;

/** @param {number[]} values @returns {[number, number]} the least and the greatest of those that are finite */
export function extent(values) {
  let low = Infinity,
    high = -Infinity;
  for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/**
 * Values that differ only by rounding get a range in which they look as equal as they are.
 * @param {number} low
 * @param {number} high
 * @returns {number[] | undefined}
 */
export function flatRange(low, high) {
  return low <= high && high - low < ACCURACY * high ? [0.75 * low, 1.25 * high] : undefined;
}

/**
 * Positive values over a wide range, most of them crowded at its low end.
 * @param {number[]} values
 * @returns {boolean}
 */
export function suitsLog(values) {
  const sorted = Float64Array.from(new Set(values.filter(Number.isFinite))).sort(),
    low = sorted[0],
    high = sorted[sorted.length - 1];
  return low > 0 && high >= 30 * low && sorted[sorted.length >> 1] < high / 4;
}

/**
 * @param {Value[]} values
 * @param {Spacing} spacing
 * @param {boolean} [givenLog] whether the campaign spaced them so
 * @returns {Scale}
 */
export function numberScale(values, spacing, givenLog = false) {
  const numbers = values.map(Number),
    log = spacing === "log" || (spacing === "auto" && (givenLog || suitsLog(numbers)));
  const [low, high] = extent(log ? numbers.filter((value) => value > 0) : numbers),
    decades = Math.log10(high / low);
  const range = flatRange(low, high)?.map(log ? Math.log10 : Number);
  if (!log) return { place: Number, log, axis: { type: "linear", range, nticks: 7, exponentformat: "power", minexponent: 4 } };
  const plain = decades < 4.5 && low > 1e-4 && high < 1e6;
  const dtick =
    decades < 0.8 ? undefined : decades < 2.2 && plain ? "D2" : [1, 2, 5, 10, 20, 50, 100].find((step) => 8 * step >= decades);
  return {
    place: Number,
    log,
    axis: { type: "log", range, dtick, ...(plain ? { tickformat: "~g" } : { exponentformat: "power", minexponent: 0 }) },
  };
}

/**
 * Values side by side at 0, 1, 2 and so on, each under its own name.
 * @param {Value[]} values
 * @returns {Scale}
 */
export function slotScale(values) {
  const slots = new Map([...new Set(values)].map((value, i) => [value, i])),
    step = Math.ceil(slots.size / 24);
  const named = [...slots].filter(([, slot]) => slot % step === 0);
  return {
    place: (value) => slots.get(value) ?? NaN,
    log: false,
    axis: {
      type: "linear",
      showgrid: false,
      range: [-0.5, slots.size - 0.5],
      tickvals: named.map(([, slot]) => slot),
      ticktext: named.map(([value]) => literal(clipped(shown(value, 4), 24))),
    },
  };
}

/**
 * Percentiles by their number of nines, so that p90, p99 and p99.9 are evenly spaced.
 * @param {number[]} probabilities
 * @returns {Scale}
 */
function ninesScale(probabilities) {
  const place = (/** @type {Value} */ probability) => -Math.log10(1 - Number(probability));
  const [low, high] = extent(probabilities.map(place));
  /** @type {number[]} */
  const ticks = [];
  for (const tick of new Set([0.99, 0.5, 0.9, 0.999, 0.9999].filter((p) => probabilities.includes(p)).concat(probabilities))) {
    if (ticks.every((other) => Math.abs(place(other) - place(tick)) > (high - low) / 7)) ticks.push(tick);
  }
  return { place, log: false, axis: { type: "linear", tickvals: ticks.map(place), ticktext: ticks.map(percentileName) } };
}

/** @param {Variable} variable @param {Cell[]} cells @param {Spacing} spacing @returns {Scale} */
export function variableScale(variable, cells, spacing) {
  if (variable.percentile && spacing !== "linear") return ninesScale(cells.map(variable.of).map(Number));
  return variable.labelled ? slotScale(cells.map(variable.of)) : numberScale(cells.map(variable.of), spacing, variable.log);
}

/**
 * Errors on a scale that is linear near 0 and logarithmic far from it, so that 5% and 5000% both show.
 * @param {number} low
 * @param {number} high
 * @param {number} [parts] how many gaps between ticks there is room for
 * @returns {{place(error: number): number, tickvals: number[], ticktext: string[]}}
 */
export function errorScale(low, high, parts = 8) {
  const unit = DATA.run.threshold || 0.01;
  const place = (/** @type {number} */ error) => Math.asinh(Math.max(low, Math.min(high, error)) / unit);
  const sizes = [unit, ...[1, 5, 2].flatMap((digit) => Array.from({ length: 20 }, (_, power) => digit * 10 ** (power - 4)))];
  const ticks = [0];
  for (const tick of sizes.flatMap((size) => [size, -size]).filter((error) => error >= low && error <= high)) {
    if (ticks.every((other) => Math.abs(place(other) - place(tick)) > (place(high) - place(low)) / parts)) ticks.push(tick);
  }
  return { place, tickvals: ticks.map(place), ticktext: ticks.map((tick) => literal(percent(tick))) };
}
