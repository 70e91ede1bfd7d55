// @ts-check
// What charts of lines share: which lines there are, how each looks, and the legend.

import { lineColour, lookOf } from "./look.js";
import { DATA } from "./results.js";
import { clipped, counted, grouped, literal } from "./text.js";
import { isDisciplines, sliceText } from "./view.js";

const MOST_LINES = 12;
export const MOST_MARKS_ON_A_LINE = 30;
export const MOST_MARKS = 2000;

/**
 * @typedef {{cells: Cell[], method: Method, label: string, colour: string, dash: string, symbol: string}} Line
 * @typedef {{x: number, row: Row, hover: string}} Mark
 */

/**
 * One line for each method and, if the reader asked, for each value of a direction.
 * @param {View} view
 * @param {Method[]} methods
 * @param {Cell[]} cells
 * @param {Theme} theme
 * @returns {Line[]}
 */
export function linesOf(view, methods, cells, theme) {
  const direction = view.lines,
    all = [...grouped(cells, (cell) => direction?.of(cell) ?? 0)].sort(([a], [b]) => a - b);
  const groups =
    all.length <= MOST_LINES
      ? all
      : Array.from({ length: MOST_LINES }, (_, i) => all[Math.round((i * (all.length - 1)) / (MOST_LINES - 1))]);
  return groups.flatMap(([index, own], i) =>
    methods
      .filter((method) => !view.hidden.has(method))
      .map((method) => ({
        cells: own,
        method,
        ...lookOf(method, theme),
        ...(direction
          ? { label: lineLabel(direction, index), colour: lineColour(i, groups.length, theme) }
          : { label: "" }),
      })),
  );
}

/** @param {Direction} direction @param {number} index @returns {string} percentiles and disciplines speak for themselves */
function lineLabel(direction, index) {
  return `${direction.name === "percentile" || isDisciplines(direction) ? "" : `${direction.name} = `}${direction.label(index)}`;
}

/**
 * A simulation is drawn as open marks. Beside the exact line it needs no line of its own.
 * @param {Line} line
 * @param {boolean} joined
 * @param {number} marks
 * @returns {Spec}
 */
export function strokeOf({ method, colour, dash, symbol }, joined, marks) {
  const simulated = method.kind === "Simulation",
    dense = marks > MOST_MARKS_ON_A_LINE;
  const beside = simulated && !dense && DATA.methods.some((other) => other.kind === "Exact" && other.statuses.ok > 0);
  return {
    type: "scatter",
    showlegend: false,
    hoverinfo: "text",
    mode: !joined || beside ? "markers" : dense ? "lines" : "lines+markers",
    line: { color: colour, dash, width: simulated ? 1.2 : 2 },
    marker: {
      color: colour,
      symbol: simulated ? "circle-open" : symbol,
      size: dense ? 4 : simulated ? 10 : joined ? 6 : 8,
      line: { color: colour, width: simulated ? 1.5 : 0 },
    },
  };
}

/**
 * Traces with no points, one for each method that was drawn and each colour.
 * @param {Line[]} drawn
 * @param {boolean} joined
 * @param {Theme} theme
 * @returns {Spec[]}
 */
export function legendOf(drawn, joined, theme) {
  const entry = (/** @type {string} */ name, /** @type {Spec} */ stroke) => ({
    ...stroke,
    name: literal(clipped(name)),
    x: [null],
    y: [null],
    showlegend: true,
  });
  const methods = [...grouped(drawn, (line) => line.method)]
    .sort(([a], [b]) => DATA.methods.indexOf(a) - DATA.methods.indexOf(b))
    .map(([method, [line]]) =>
      entry(method.name, strokeOf(line.label ? { ...line, colour: theme.ink } : line, joined, line.cells.length)),
    );
  const colours = [
    ...grouped(
      drawn.filter((line) => line.label),
      (line) => line.label,
    ),
  ].map(([label, [{ colour }]]) => entry(label, { type: "scatter", mode: "lines", line: { color: colour, width: 5 } }));
  return [...(colours.length > 0 && methods.length === 1 ? [] : methods), ...colours];
}

/** @param {number} value @returns {number | null} */
export function orGap(value) {
  return Number.isFinite(value) ? value : null;
}

/** @param {Row[]} rows @param {string} colour @returns {Spec} */
export function barsOf(rows, colour) {
  return {
    type: "data",
    color: colour,
    thickness: 1.2,
    width: 3,
    visible: rows.some((row) => row.high > row.low),
    array: rows.map((row) => orGap(row.high - row.value)),
    arrayminus: rows.map((row) => orGap(row.value - row.low)),
  };
}

/** @param {View} view @returns {string} */
export function inSlice(view) {
  const slice = sliceText(view);
  return slice && `, at ${slice}`;
}

/** @param {View} view @param {Line[]} lines @param {boolean} joined @returns {string[]} */
export function omissions(view, lines, joined) {
  return [
    ...(view.lines && view.lines.size > MOST_LINES
      ? [`At most ${MOST_LINES} values of ${view.lines.name} are drawn, evenly spread.`]
      : []),
    ...(!joined && lines.some((line) => line.cells.length > MOST_MARKS) ? [crowded(MOST_MARKS)] : []),
  ];
}

/** @param {number} most @returns {string} */
export function crowded(most) {
  return `Of a cloud of more than ${counted(most, "point")}, the first and the worst are drawn.`;
}
