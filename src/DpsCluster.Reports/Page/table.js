// @ts-check
// A sortable table, which keeps its order, its length, its scrolling and its focus when it is given new rows.

import { counted, element, shown } from "./text.js";

/** @type {WeakMap<HTMLElement, {sortedBy?: string, falling?: boolean, all?: boolean}>} */
const ARRANGED = new WeakMap();

/**
 * A click on a heading sorts by it. Numbers sort from the largest, and a second click turns the order.
 * @template T @param {HTMLElement} target @param {Column<T>[]} columns @param {T[]} rows
 * @param {{first?: number, open?: (row: T) => void}} [options] how many rows show at first, and what a click on one does
 * @returns {void}
 */
export function showTable(target, columns, rows, options = {}) {
  const { first = Infinity, open } = options,
    { sortedBy, falling, all } = ARRANGED.get(target) ?? {};
  const arrange = (/** @type {object} */ change) => {
    ARRANGED.set(target, { sortedBy, falling, all, ...change });
    showTable(target, columns, rows, options);
  };
  const classOf = (/** @type {Column<T>} */ column) => (column.numeric ? "number" : "");
  const head = (/** @type {Column<T>} */ column) =>
    element(
      "th",
      {
        className: classOf(column),
        scope: "col",
        ariaSort: column.name !== sortedBy ? null : falling ? "descending" : "ascending",
        onclick: () => arrange({ sortedBy: column.name, falling: column.name === sortedBy ? !falling : column.numeric }),
      },
      element("button", {}, column.name),
    );
  const line = (/** @type {T} */ row) =>
    element(
      "tr",
      open ? { tabIndex: 0, onclick: () => open(row), onkeydown: (event) => event.key === "Enter" && open(row) } : {},
      ...columns.map((column) =>
        element("td", { className: classOf(column) }, column.text?.(row) ?? shown(column.value(row), 6)),
      ),
    );
  const value = columns.find((column) => column.name === sortedBy)?.value ?? (() => 0),
    key = (/** @type {T} */ row) => (Number.isNaN(value(row)) ? -Infinity : value(row));
  const lines = rows
    .toSorted((a, b) => (falling ? -1 : 1) * (Number(key(a) > key(b)) - Number(key(a) < key(b))))
    .slice(0, all ? Infinity : first)
    .map(line);
  replaceInPlace(
    target,
    element("table", {}, element("thead", {}, element("tr", {}, ...columns.map(head))), element("tbody", {}, ...lines)),
    element(
      "button",
      { className: "more", hidden: lines.length === rows.length, onclick: () => arrange({ all: true }) },
      `Show all ${counted(rows.length, "row")}`,
    ),
  );
}

/** @param {HTMLElement} target @param {HTMLElement} table @param {HTMLElement} more @returns {void} */
function replaceInPlace(target, table, more) {
  const stops = () => /** @type {HTMLElement[]} */ ([...target.querySelectorAll("a, button, [tabindex]")]);
  const focused = stops().findIndex((stop) => stop === document.activeElement),
    { scrollLeft = 0, scrollTop = 0 } = target.firstElementChild ?? {};
  const frame = element("div", { className: "scroll" }, table);
  target.replaceChildren(frame, more);
  frame.scrollTo(scrollLeft, scrollTop);
  stops()[focused]?.focus({ preventScroll: true });
}
