// @ts-check
// The tables: how each method fared, the worst rows, and the numbers behind the figure.

const FIRST_ROWS = 15;

/**
 * @template T
 * @typedef {{name: string, value(row: T): Value, text?(row: T): string | Node, numeric?: boolean}} Column
 */

/**
 * A table that sorts by the heading clicked. Numbers sort from the largest, and a second click turns the order.
 * @template T @param {HTMLElement} target @param {Column<T>[]} columns @param {T[]} rows
 * @param {{first?: number, open?: (row: T) => void}} [options] how many rows show at first, and what a click on one does
 * @returns {void}
 */
function showTable(target, columns, rows, { first = Infinity, open } = {}) {
  const body = element("tbody", {}),
    more = element("button", { className: "more" }, `Show all ${counted(rows.length, "row")}`);
  const classOf = (/** @type {Column<T>} */ column) => (column.numeric ? "number" : "");
  const fill = () =>
    body.replaceChildren(
      ...rows
        .slice(0, more.hidden ? Infinity : first)
        .map((row) =>
          element(
            "tr",
            open ? { tabIndex: 0, onclick: () => open(row), onkeydown: (event) => event.key === "Enter" && open(row) } : {},
            ...columns.map((column) =>
              element("td", { className: classOf(column) }, column.text?.(row) ?? shown(column.value(row), 6)),
            ),
          ),
        ),
    );
  const heads = columns.map((column) =>
    element("th", { className: classOf(column), scope: "col" }, element("button", {}, column.name)),
  );
  heads.forEach(
    (head, i) =>
      (head.onclick = () => {
        const { value, numeric } = columns[i],
          falling = head.ariaSort ? head.ariaSort === "ascending" : numeric;
        const key = (/** @type {T} */ row) => (Number.isNaN(value(row)) ? -Infinity : value(row));
        heads.forEach((other) => (other.ariaSort = other !== head ? null : falling ? "descending" : "ascending"));
        rows = rows.toSorted((a, b) => (falling ? -1 : 1) * (Number(key(a) > key(b)) - Number(key(a) < key(b))));
        fill();
      }),
  );
  more.hidden = rows.length <= first;
  more.onclick = () => {
    more.hidden = true;
    fill();
  };
  fill();
  target.replaceChildren(
    element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body)),
    more,
  );
}

/** @param {string} outlier @returns {Node} */
function verdictBadge(outlier) {
  return element("span", { className: `verdict ${outlier}` }, outlier);
}

/** @param {(row: WorstRow & {method: Method}) => void} open @returns {void} */
function showMethods(open) {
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
function showWorst(open) {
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
function showReadings(readings) {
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
