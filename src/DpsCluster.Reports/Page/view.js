// @ts-check
// What is on show: the view that the page opens on, and the rules that keep a view drawable as the reader changes it.

import {
  atOf,
  cellsOf,
  DATA,
  GRID,
  GRID_DIRECTIONS,
  GRID_VARIABLES,
  isFormula,
  isPercentile,
  isTail,
  JOINT,
  JOINT_VARIABLES,
  MEASURES,
  SEARCHED,
  SEARCHED_VARIABLES,
  TITLES,
  WORST,
} from "./results.js";
import { best, shown } from "./text.js";

export const MOST_PANELS = 4;
const FEW_PERCENTILES = 6;
const DISCIPLINES = /^(dps|ps|gps|wfq|priority|fcfs|fifo|srpt|las)$/i;

/** @param {Variable} a @param {Variable | null} b @returns {boolean} */
export function overlap(a, b) {
  return a.directions.some((direction) => b?.directions.includes(direction));
}

/**
 * Numbers before labels, and more values before fewer; the load wins a tie.
 * @param {Variable} variable
 * @returns {number}
 */
function promise(variable) {
  if (SEARCHED_VARIABLES.includes(variable)) return 0;
  const { labelled, percentile, directions, name } = variable;

  // A few percentiles make better lines than an axis.
  const size = percentile && directions[0].size <= FEW_PERCENTILES ? 0 : directions[0].size;
  return (labelled ? 0 : 1e9) + size + (/load|rho/i.test(name) ? 0.5 : 0);
}

/** @param {Direction} direction @returns {boolean} */
export function isDisciplines({ labelled, size, label }) {
  return labelled && size > 1 && Array.from({ length: size }, (_, i) => label(i)).every((name) => DISCIPLINES.test(name));
}

/**
 * The directions that the chart itself runs along.
 * @param {View} view
 * @returns {Direction[]}
 */
export function freeDirections(view) {
  const lines = view.lines ? [view.lines] : [];
  if (view.tab === "versus") return view.along ? [view.along, ...lines] : GRID_DIRECTIONS;
  if (view.tab === "curves") return [...(view.x?.directions ?? []), ...lines];
  if (view.tab === "map" && view.colour.error && view.worstOfRest) return view.measure.directions;
  return [...(view.x?.directions ?? []), ...(view.y?.directions ?? [])];
}

/**
 * The directions that need a selector.
 * @param {View} view
 * @returns {Direction[]}
 */
export function fixedDirections(view) {
  const free = freeDirections(view);
  return (view.tab === "versus" ? GRID_DIRECTIONS : view.measure.directions).filter((direction) => !free.includes(direction));
}

/** @param {View} view @param {Measure} [measure] @returns {Cell[]} */
export function sliceOf(view, measure = view.measure) {
  const fixed = fixedDirections(view);
  return cellsOf(measure, (cell) => fixed.every((direction) => direction.of(cell) === view.chosen.get(direction)));
}

/**
 * The slice in words, such as "w = 4, burst = single".
 * @param {View} view
 * @returns {string}
 */
export function sliceText(view) {
  const { questions, name } = view.measure,
    lone = view.tab !== "versus" && questions.length === 1 && !DATA.atVaries && !isPercentile(name) ? questions[0].at : [];
  return [
    ...fixedDirections(view).map((direction) => `${direction.name} = ${direction.label(view.chosen.get(direction) ?? 0)}`),
    ...GRID.flatMap((dimension) => dimension.fixed).map((axis) => `${axis.name} = ${shown(axis.values[0], 9)}`),
    ...(lone.length > 0 ? [`${TITLES[name]?.[1] ?? "at"} = ${lone.map((at) => shown(at, 9)).join(":")}`] : []),
  ].join(", ");
}

/** @param {Measure} measure @param {number} wanted @returns {number[]} the group of classes, side by side, that holds one */
export function classGroup(measure, wanted) {
  const size = innerWidth < 700 ? 1 : measure.classes.length > MOST_PANELS ? MOST_PANELS - 1 : MOST_PANELS;
  const first = wanted - (wanted % size);
  return measure.classes.slice(first, first + size).map((_, i) => first + i);
}

/** @param {View} view @param {Measure} measure @returns {void} */
export function showMeasure(view, measure) {
  const own = measure.variables.filter(
    (variable) => !view.measure.variables.includes(variable) && !SEARCHED_VARIABLES.includes(variable),
  );
  const x = best([...(view.x && measure.variables.includes(view.x) ? [view.x] : measure.variables), ...own], promise) ?? null;
  Object.assign(view, { measure, x, classes: classGroup(measure, 0) });
}

/**
 * Keeps a view drawable after a change. Where a filter or an unfinished run has no such slice, it moves to the nearest.
 * @param {View} view
 * @param {Direction} [held] the selector that the reader has just set
 * @returns {void}
 */
export function settle(view, held) {
  if (view.tab === "joint" && JOINT && view.measure !== JOINT) showMeasure(view, JOINT);
  if (view.tab === "map" && view.measure.variables.length < 2) showMeasure(view, MEASURES.find(isMappable) ?? view.measure);
  const { measure } = view,
    variables = view.tab === "joint" ? JOINT_VARIABLES : measure.variables;
  if (!view.x || !variables.includes(view.x)) view.x = (view.tab === "joint" ? variables[0] : best(variables, promise)) ?? null;
  if (!view.y || view.y === view.x || !variables.includes(view.y)) {
    const others = variables.filter((variable) => variable !== view.x);
    view.y =
      best(
        others,
        (variable) => promise(variable) - (overlap(variable, view.x) && !variable.directions[0].scattered ? 2e9 : 0),
      ) ?? null;
  }
  if (view.lines && !linesChoices(view).includes(view.lines)) view.lines = null;
  if (!measure.methods.includes(view.colour.method) || measure.searched)
    view.colour = { method: measure.methods[0], error: false };

  moveToNearest(
    view,
    cellsOf(measure, () => true),
    held,
  );
}

/** @param {Measure} measure @returns {Cell[]} */
function cellsWithValues(measure) {
  return cellsOf(measure, (cell) =>
    measure.classes.some((_, jobClass) =>
      measure.methods.some((method) => Number.isFinite(measure.row(cell, jobClass, method).value)),
    ),
  );
}

/** @param {View} view @param {Cell[]} cells @param {Direction} [held] @returns {void} */
function moveToNearest(view, cells, held) {
  const fixed = fixedDirections(view);
  const distance = (/** @type {Cell} */ cell) =>
    fixed.reduce(
      (sum, direction) =>
        sum +
        (Math.abs(direction.of(cell) - (view.chosen.get(direction) ?? 0)) / direction.size) * (direction === held ? 1e9 : 1),
      0,
    );
  const nearest = best(cells, (cell) => -distance(cell));
  fixed.forEach((direction) => view.chosen.set(direction, nearest ? direction.of(nearest) : 0));
}

/** @param {Measure} measure @returns {boolean} */
export function isMappable(measure) {
  return measure.variables.length > 1;
}

/** @param {View} view @returns {Direction[]} */
export function linesChoices(view) {
  if (view.tab === "versus") return view.along ? GRID_DIRECTIONS.filter((direction) => direction !== view.along) : [];
  return view.measure.directions.filter((direction) => !view.x?.directions.includes(direction));
}

/**
 * Moves to the charted slice nearest to a row of the table.
 * @param {View} view
 * @param {WorstRow & {method: Method}} row
 * @returns {void}
 */
export function showRow(view, row) {
  const measure = MEASURES.find((other) => other.name === row.metric) ?? view.measure;
  if (measure !== view.measure) showMeasure(view, measure);
  view.classes = classGroup(measure, row.jobClass < 0 ? measure.classes.length - 1 : row.jobClass);
  view.colour = { method: row.method, error: true };
  view.hidden.delete(row.method);
  DATA.dimensions.forEach(({ indexes }, d) =>
    view.chosen.set(GRID[d].direction, best(indexes.keys(), (place) => -Math.abs(indexes[place] - row.indexes[d])) ?? 0),
  );
  const at = row.at ? row.at.split(":").map(Number) : [];
  const here = cellsOf(measure, (cell) =>
    GRID_DIRECTIONS.every((direction) => direction.of(cell) === view.chosen.get(direction)),
  );
  const cell = best(here, (other) => -at.reduce((sum, value, i) => sum + Math.abs(atOf(other, i) - value), 0));
  if (cell) measure.directions.forEach((direction) => view.chosen.set(direction, direction.of(cell)));
}

/**
 * Blocking of the eager class against the tolerant class's delay, if they were asked; else two classes or two metrics.
 * @returns {Quantity[]}
 */
function firstQuantities() {
  const quantities = MEASURES.flatMap((measure) =>
    measure.classes.slice(0, 2).map((_, jobClass) => ({ measure, question: measure.questions[0], jobClass })),
  );
  const blocking = quantities.find((quantity) => quantity.measure.name === "blocking");
  const delay = ["mean_sojourn", "mean_jobs"].flatMap((name) =>
    quantities.filter((quantity) => quantity.measure.name === name && quantity.jobClass === 1),
  );
  return blocking && delay.length > 0 ? [blocking, delay[0]] : [quantities[0], quantities[1] ?? quantities[0]];
}

/**
 * The most telling view: a joint distribution or an achievable region if the campaign is one, else the worst error, else
 * what a search found, else percentiles or a tail. Disciplines are shown side by side.
 * @returns {View}
 */
export function openingView() {
  const [across, up] = firstQuantities(),
    answered = MEASURES.filter((other) => cellsWithValues(other).length > 0),
    measure = answered.find(({ name }) => isPercentile(name) || isTail(name)) ?? answered[0] ?? MEASURES[0],
    sweep = best(GRID_VARIABLES, promise);
  /** @type {View} */
  const view = {
    tab: "curves",
    measure,
    classes: classGroup(measure, 0),
    hidden: new Set(),
    x: null,
    y: null,
    lines: null,
    chosen: new Map(),
    xSpacing: "auto",
    ySpacing: "auto",
    curves: "both",
    colour: { method: measure.methods[0], error: false },
    worstOfRest: true,
    across,
    up,
    along: sweep?.directions[0] ?? null,
  };
  if (WORST.length > 0) showRow(view, WORST[0]);
  else if (SEARCHED.length > 0) showMeasure(view, MEASURES[MEASURES.length - 1]);
  settle(view);

  const sizeOf = (/** @type {Variable | null | undefined} */ variable) =>
    variable && !variable.labelled ? variable.directions[0].size : 0;
  if (JOINT_VARIABLES.length > 1 && JOINT_VARIABLES.every((variable) => sizeOf(variable) >= 3)) {
    Object.assign(view, { tab: "joint", x: null, y: null });
    GRID_VARIABLES.filter((variable) => /load|rho/i.test(variable.name)).forEach(({ directions: [load] }) =>
      view.chosen.set(load, load.size - 1),
    );
  } else if (
    DATA.classes.join() === "eager,tolerant" &&
    across.measure.name === "blocking" &&
    up.measure !== across.measure &&
    sizeOf(sweep) >= 5
  ) {
    view.tab = "versus";
  } else if (SEARCHED.length === 0 && sizeOf(view.y) >= 12 && (view.colour.error || view.x?.directions[0].scattered)) {
    view.tab = "map";
  }
  const disciplines = view.tab === "curves" && linesChoices(view).find(isDisciplines);
  if (disciplines) view.lines = disciplines;
  else if (view.tab === "versus" || DATA.methods.length === 1 || !DATA.methods.some(isFormula))
    view.lines = best(linesChoices(view), (direction) => -Math.abs(direction.size - 5)) ?? null;

  // Of percentiles that are not drawn together, the one that people ask about.
  const fixedPercentile = fixedDirections(view).find((direction) => direction.name === "percentile");
  if (fixedPercentile && WORST.length === 0) {
    const places = Array.from({ length: fixedPercentile.size }, (_, i) => i);
    view.chosen.set(fixedPercentile, places.find((i) => fixedPercentile.label(i) === "p99") ?? places.length - 1);
  }
  settle(view);
  moveToNearest(view, cellsWithValues(view.measure));
  return view;
}
