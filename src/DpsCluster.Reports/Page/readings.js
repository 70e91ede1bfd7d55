// @ts-check
// The rows behind a figure: as hover text, as a list, and as the reasons for its gaps.

import { SEARCHED_VARIABLES } from "./results.js";
import { clipped, counted, literal, percent, percentileName, shown } from "./text.js";

const MOST_LISTED = 300,
  MOST_REMARKS = 5,
  MOST_REASONS = 2;

/** Reads the rows that a figure draws, and remembers them. */
export class Readings {
  constructor() {
    /** @type {{measure: Measure, cell: Cell, jobClass: number, method: Method, row: Row}[]} */
    this.listed = [];
    this.count = 0;
    /** @type {Map<string, {rows: number, reasons: Map<string, string>}>} */
    this.notes = new Map();
  }

  /** @param {Measure} measure @param {Cell} cell @param {number} jobClass @param {Method} method @returns {Row} */
  read(measure, cell, jobClass, method) {
    const row = measure.row(cell, jobClass, method),
      { status, note } = row.state;
    if (this.count++ < MOST_LISTED) this.listed.push({ measure, cell, jobClass, method, row });
    if (status !== "ok" || note) {
      const key = status === "ok" ? `${method.name} has a note` : `${method.name} is ${status}`;
      const entry = this.notes.get(key) ?? { rows: 0, reasons: new Map() };
      entry.rows++;
      // Notes that differ only in their numbers give one reason.
      const reason = note.replace(/\d[\d.,]*/g, "");
      if (!entry.reasons.has(reason)) entry.reasons.set(reason, note);
      this.notes.set(key, entry);
    }
    return row;
  }

  /** @returns {string[]} */
  remarks() {
    const all = [...this.notes].map(([key, { rows, reasons }]) => {
      const some = [...reasons.values()].slice(0, MOST_REASONS).join(". Also, ");
      return `${key} in ${counted(rows, "row")}${rows > 1 ? ", for example" : ""}: ${some}`;
    });
    return all.length > MOST_REMARKS ? [...all.slice(0, MOST_REMARKS), `and ${all.length - MOST_REMARKS} more`] : all;
  }
}

/** @type {WeakMap<Cell, string>} */
const HOVER_PLACES = new WeakMap();

/**
 * Every class and method of a cell shares this line, and a heat map has tens of thousands of cells.
 * @param {Measure} measure
 * @param {Cell} cell
 * @returns {string}
 */
function hoverPlace(measure, cell) {
  const text = HOVER_PLACES.get(cell) ?? literal(clipped(placeText(measure, cell), 120));
  HOVER_PLACES.set(cell, text);
  return text;
}

/** @param {Measure} measure @param {Cell} cell @returns {string} */
export function placeText(measure, cell) {
  const variables = new Set([...measure.variables, ...SEARCHED_VARIABLES]);
  return [...variables]
    .map((variable) =>
      variable.percentile ? percentileName(Number(variable.of(cell))) : `${variable.name} = ${shown(variable.of(cell), 6)}`,
    )
    .join(", ");
}

/**
 * @param {Measure} measure
 * @param {Cell} cell
 * @param {Method} method
 * @param {Row} row
 * @param {string[]} [more]
 * @returns {string}
 */
export function hoverText(measure, cell, method, row, more = []) {
  const { status, outlier, reference, note } = row.state;
  const interval = Number.isNaN(row.low) ? "" : ` (${shown(row.low)} to ${shown(row.high)})`;
  const verdict = outlier === "yes" ? ": an outlier" : outlier === "undecided" ? ": undecided" : "";
  const lines = [
    ...more.map(literal),
    hoverPlace(measure, cell),
    reference && `${percent(row.error)} against ${reference}${verdict}`,
    note && literal(clipped(`${status}: ${note}`, 120)),
  ];
  return [`<b>${method.name} ${shown(row.value, 6)}</b>${interval}`, ...lines.filter(Boolean)].join("<br>");
}

/**
 * At most so many items, evenly spread, but always with the worst.
 * @template T
 * @param {T[]} items
 * @param {number} most
 * @param {(item: T) => number} badnessOf
 * @returns {T[]}
 */
export function spread(items, most, badnessOf) {
  if (items.length <= most) return items;
  // A sample's first points are evenly spread, while every other point of it would fill only half its range.
  const rest = items.slice(Math.floor(0.9 * most)).filter((item) => badnessOf(item) > 0);
  return [...items.slice(0, Math.floor(0.9 * most)), ...rest.sort((a, b) => badnessOf(b) - badnessOf(a)).slice(0, most / 10)];
}
