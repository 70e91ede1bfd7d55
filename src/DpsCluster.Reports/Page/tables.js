// @ts-check
// The tables: how each method fared, the worst rows, and the numbers behind the figure.

import { placeText } from "./readings.js";
import { DATA, WORST } from "./results.js";
import { showTable } from "./table.js";
import { counted, element, part, percent, shown } from "./text.js";
/** @import { Readings } from "./readings.js" */

const FIRST_ROWS = 15;

/** @param {string} outlier @returns {Node} */
function verdictBadge(outlier) {
  return element("span", { className: `verdict ${outlier}` }, outlier);
}

/** @param {(row: WorstRow & {method: Method}) => void} open @returns {void} */
export function showMethods(open) {
  const worstOf = (/** @type {Method} */ method) => Number(method.worst[0]?.error ?? NaN);
  const statuses = (/** @type {Method} */ method) =>
    Object.entries(method.statuses)
      .filter(([, rows]) => rows > 0)
      .sort(([, a], [, b]) => b - a)
      .map(([status, rows]) => `${counted(rows)} ${status}`)
      .join(", ");
  const share = (/** @type {Method} */ method) =>
    method.judged === 0
      ? "–"
      : element(
          "span",
          { className: "share" },
          element("meter", { max: method.judged, value: method.outliers }),
          `${counted(method.outliers)} of ${counted(method.judged)}`,
          method.undecided > 0 ? `, and ${counted(method.undecided)} undecided` : "",
        );
  showTable(
    part("methods"),
    [
      { name: "method", value: (method) => method.name },
      { name: "rows", value: statuses },
      { name: "outliers", value: (method) => method.outliers / method.judged, text: share },
      {
        name: "worst error",
        numeric: true,
        value: (method) => Math.abs(worstOf(method)),
        text: (method) => percent(worstOf(method)),
      },
    ],
    DATA.methods,
    { open: (method) => method.worst.length > 0 && open({ ...method.worst[0], method }) },
  );
}

/** @param {(row: WorstRow & {method: Method}) => void} open @returns {void} */
export function showWorst(open) {
  /** @type {Column<WorstRow & {method: Method}>[]} */
  const axes = DATA.axes.map((axis, i) => ({ name: axis.name, numeric: !axis.labelled, value: (row) => row.coordinates[i] }));
  part("worst-section").hidden = WORST.length === 0;
  showTable(
    part("worst"),
    [
      { name: "point", numeric: true, value: (row) => row.point, text: (row) => `${row.point}` },
      ...axes,
      { name: "class", value: (row) => DATA.classes[row.jobClass] ?? "all" },
      { name: "metric", value: (row) => (row.at ? `${row.metric}(${row.at})` : row.metric) },
      { name: "method", value: (row) => row.method.name },
      { name: "value", numeric: true, value: (row) => Number(row.value) },
      { name: "error", numeric: true, value: (row) => Math.abs(Number(row.error)), text: (row) => percent(Number(row.error)) },
      { name: "against", value: (row) => row.reference },
      { name: "outlier", value: (row) => row.outlier, text: (row) => verdictBadge(row.outlier) },
    ],
    WORST,
    { first: FIRST_ROWS, open },
  );
}

/** @param {Readings} readings @returns {void} */
export function showReadings(readings) {
  const { listed, count } = readings,
    details = part("numbers");
  part("readings-title").replaceChildren(
    `The numbers in this chart${count > listed.length ? ` (the first ${listed.length} of ${counted(count)})` : ""}`,
  );
  details.ontoggle = () => showReadings(readings);
  if (!details.hasAttribute("open")) return;
  showTable(
    part("readings"),
    [
      { name: "where", value: ({ cell }) => cell.point, text: ({ measure, cell }) => placeText(measure, cell) },
      { name: "class", value: ({ measure, jobClass }) => measure.classes[jobClass] },
      { name: "metric", value: ({ measure }) => measure.name },
      { name: "method", value: ({ method }) => method.name },
      { name: "value", numeric: true, value: ({ row }) => row.value },
      {
        name: "interval",
        numeric: true,
        value: ({ row }) => row.high - row.low,
        text: ({ row }) => (Number.isNaN(row.low) ? "–" : `${shown(row.low)} to ${shown(row.high)}`),
      },
      { name: "error", numeric: true, value: ({ row }) => Math.abs(row.error), text: ({ row }) => percent(row.error) },
      { name: "status", value: ({ row }) => [row.state.status, row.state.note].filter(Boolean).join(": ") },
    ],
    listed,
  );
}
