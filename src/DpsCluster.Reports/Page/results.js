// @ts-check
// The page's data, unpacked into measures that vary along directions.

import { grouped, percentileName, shown } from "./text.js";

// What follows describes the results on show, and `load` replaces all of it at once.
/** @type {PageData} */
export let DATA;
/** @type {Int32Array} */
let PLACES;
/** @type {Float64Array} */
let NUMBERS;
/** @type {Uint16Array} */
let STATES;
let NUMBERS_PER_POINT = 0,
  VALUES_PER_POINT = 0,
  FIRST_VALUE = 0;
/** @type {PageData["axes"]} */
export let SEARCHED;
/** @type {ReturnType<typeof readDimension>[]} */
export let GRID;
/** @type {Direction[]} */
export let GRID_DIRECTIONS;
/** @type {Variable[]} */
export let GRID_VARIABLES;
/** @type {Variable[]} */
export let SEARCHED_VARIABLES;
/** @type {Measure[]} */
export let MEASURES;
/** @type {Measure | undefined} */
export let JOINT;
/** @type {Variable[]} */
export let JOINT_VARIABLES;
/** @type {(WorstRow & {method: Method})[]} every method's worst rows, the worst first */
export let WORST;

/** @param {PageData} data @returns {void} */
export function load(data) {
  DATA = data;
  PLACES = new Int32Array(decoded(data.places));
  NUMBERS = new Float64Array(decoded(data.numbers));
  STATES = new Uint16Array(decoded(data.states));
  NUMBERS_PER_POINT = NUMBERS.length / data.points;
  VALUES_PER_POINT = STATES.length / data.points;
  SEARCHED = data.axes.filter((axis) => axis.searched);
  FIRST_VALUE = SEARCHED.length + (data.atVaries ? data.questions.reduce((sum, asked) => sum + asked.length - 1, 0) : 0);
  GRID = data.dimensions.map(readDimension);
  GRID_DIRECTIONS = GRID.map((dimension) => dimension.direction).filter((direction) => direction.size > 1);
  GRID_VARIABLES = GRID.flatMap((dimension) => dimension.variables);
  SEARCHED_VARIABLES = SEARCHED.map(({ name, log }, i) => ({
    name,
    title: `${name} (searched)`,
    labelled: false,
    log,
    directions: GRID_DIRECTIONS,
    of: (cell) => NUMBERS[cell.point * NUMBERS_PER_POINT + i],
  }));
  MEASURES = readMeasures();
  JOINT = MEASURES.find((measure) => measure.name === "joint_pmf");
  JOINT_VARIABLES = JOINT ? jointVariables(JOINT) : [];
  WORST = data.methods
    .flatMap((method) => method.worst.map((row) => ({ ...row, method })))
    .sort((a, b) => badness(b.outlier, Number(b.error)) - badness(a.outlier, Number(a.error)));
}

/** @type {Record<string, [title: string, at?: string]>} */
export const TITLES = {
  mean_jobs: ["Mean number of jobs"],
  mean_sojourn: ["Mean sojourn time"],
  blocking: ["Blocking probability"],
  flow_throughput: ["Flow throughput"],
  jobs_second_moment: ["Second moment of jobs"],
  sojourn_given_size: ["Mean sojourn time given size", "job size"],
  sojourn_given_size_quantile: ["Mean sojourn time given size", "quantile of size"],
  jobs_pmf: ["P(N = n)", "jobs n"],
  jobs_tail: ["P(N > n)", "jobs n"],
  joint_pmf: ["Joint probability"],
  sojourn_tail: ["P(S > x)", "time x"],
  sojourn_quantile: ["Percentile of sojourn time", "percentile"],
  throughput: ["Throughput"],
  mean_slowdown: ["Mean slowdown"],
  slowdown_quantile: ["Percentile of slowdown", "percentile"],
};

/** @param {string} metric @returns {boolean} */
export function isPercentile(metric) {
  return TITLES[metric]?.[1] === "percentile";
}

/** @param {string} metric @returns {boolean} */
export function isTail(metric) {
  return metric.endsWith("_tail");
}

/** @param {string} metric @param {number} at @returns {string} */
function atLabel(metric, at) {
  return isPercentile(metric) ? percentileName(at) : shown(at, 9);
}

/** @param {Method} method @returns {boolean} whether it is an approximation or a bound */
export function isFormula({ kind }) {
  return kind !== "Exact" && kind !== "Simulation";
}

/** @param {string} base64 @returns {ArrayBuffer} */
function decoded(base64) {
  const text = atob(base64),
    bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes.buffer;
}

/** @param {Value[]} values @returns {boolean} */
function varies(values) {
  return values.some((value) => value !== values[0]);
}

/** @param {Value[]} values @returns {boolean} */
function isMonotone(values) {
  return (
    values.every((value, i) => i === 0 || value >= values[i - 1]) || values.every((value, i) => i === 0 || value <= values[i - 1])
  );
}

/**
 * @param {PageData["dimensions"][number]} dimension
 * @param {number} d its place among the dimensions
 * @returns {{direction: Direction, variables: Variable[], fixed: {name: string, values: Value[]}[]}}
 */
function readDimension(dimension, d) {
  const all = dimension.axes.map((axis, i) => ({ ...DATA.axes[axis], values: dimension.values[i] }));
  const moving = all.filter((axis) => varies(axis.values));
  /** @type {Direction} */
  const direction = {
    key: `dimension ${d}`,
    indexes: dimension.indexes,
    name: moving.map((axis) => axis.name).join(", "),
    size: dimension.indexes.length,
    scattered: moving.length > 1 && moving.some((axis) => !axis.labelled && !isMonotone(axis.values)),
    labelled: moving.every((axis) => axis.labelled),
    of: (cell) => PLACES[cell.point * DATA.dimensions.length + d],
    label: (index) => moving.map((axis) => shown(axis.values[index], 9)).join(", "),
  };
  if (moving.length === 0) Object.assign(direction, { name: "repeat", label: (/** @type {number} */ index) => `${index + 1}` });
  /** @type {Variable[]} */
  const variables = moving.map(({ name, labelled, log, values }) => ({
    name,
    title: name,
    labelled,
    log,
    directions: [direction],
    of: (cell) => values[direction.of(cell)],
  }));
  return { direction, variables, fixed: all.filter((axis) => axis.values.length > 0 && !moving.includes(axis)) };
}

/** @param {Cell} cell @param {number} [i] which class's count, in a joint distribution @returns {number} */
export function atOf(cell, i = 0) {
  return DATA.atVaries ? NUMBERS[cell.point * NUMBERS_PER_POINT + cell.question.atPlace + i] : cell.question.at[i];
}

/** @param {Cell} cell @param {number} jobClass @param {Method} method @returns {Row} */
function rowOf(cell, jobClass, method) {
  const query = cell.question.query + jobClass,
    first = query * DATA.methods.length,
    place = first + DATA.methods.indexOf(method);
  const start = cell.point * NUMBERS_PER_POINT + FIRST_VALUE,
    ends = start + VALUES_PER_POINT + 2 * query;
  const state = DATA.stateList[STATES[cell.point * VALUES_PER_POINT + place]],
    value = NUMBERS[start + place];
  const reference = state.reference
    ? NUMBERS[start + first + DATA.methods.findIndex((other) => other.name === state.reference)]
    : NaN;
  const [low, high] = method.kind === "Simulation" ? [NUMBERS[ends], NUMBERS[ends + 1]] : [NaN, NaN];
  return { value, low, high, state, error: value === reference ? 0 : (value - reference) / reference };
}

/**
 * The variables that a metric's `at` adds: one, or a count for each class.
 * @param {string} metric
 * @param {Question[]} questions
 * @returns {Variable[]}
 */
function atVariables(metric, questions) {
  const titles = questions[0].at.map((_, i) =>
    metric === "joint_pmf" ? `jobs of class ${DATA.classes[i]}` : (TITLES[metric]?.[1] ?? "at"),
  );
  const percentile = isPercentile(metric);
  const places = new Map(questions.map((question, i) => [question, i]));
  /** @type {Direction} */
  const listed = {
    key: metric,
    name: "at",
    size: questions.length,
    scattered: titles.length > 1,
    labelled: false,
    of: (cell) => places.get(cell.question) ?? 0,
    label: (index) => `entry ${index + 1}`,
  };
  return titles.flatMap((title, i) => {
    const values = [...new Set(questions.map((question) => question.at[i]))].sort((a, b) => a - b);
    const ranks = new Map(values.map((value, rank) => [value, rank]));
    /** @type {Direction} */
    const direction = DATA.atVaries
      ? listed
      : {
          key: `${metric} ${i}`,
          name: title,
          size: values.length,
          scattered: false,
          labelled: false,
          of: (cell) => ranks.get(cell.question.at[i]) ?? 0,
          label: (index) => atLabel(metric, values[index]),
        };
    return direction.size > 1
      ? [{ name: title, title, labelled: false, log: false, percentile, directions: [direction], of: (cell) => atOf(cell, i) }]
      : [];
  });
}

/** @returns {Measure[]} */
function readMeasures() {
  let query = 0,
    atPlace = SEARCHED.length;
  const classesOf = new Map(
    DATA.metrics.map((metric) => [metric.id, [...(metric.perClass ? DATA.classes : []), ...(metric.overall ? ["all"] : [])]]),
  );
  const asked = grouped(
    DATA.questions.map(([id, ...at]) => {
      const question = { id, query, at, atPlace };
      query += classesOf.get(id)?.length ?? 0;
      atPlace += at.length;
      return question;
    }),
    (question) => question.id,
  );
  /** @type {Measure[]} */
  const metrics = DATA.metrics.map(({ id, name }) => {
    const questions = asked.get(id) ?? [],
      own = atVariables(name, questions),
      lone = isPercentile(name) && questions.length === 1 && !DATA.atVaries;
    return {
      name,
      title: lone ? TITLES[name][0].replace("Percentile", atLabel(name, questions[0].at[0])) : (TITLES[name]?.[0] ?? name),
      searched: false,
      classes: classesOf.get(id) ?? [],
      methods: DATA.methods,
      questions,
      directions: [...new Set([...GRID_DIRECTIONS, ...own.flatMap((variable) => variable.directions)])],
      variables: [...GRID_VARIABLES, ...own, ...(GRID_DIRECTIONS.length > 0 ? SEARCHED_VARIABLES : [])],
      row: rowOf,
    };
  });
  return [...metrics, ...(SEARCHED.length > 0 ? [searchedMeasure()] : [])];
}

/**
 * What a search found, with an axis in place of each class.
 * @returns {Measure}
 */
function searchedMeasure() {
  return {
    name: "searched axes",
    title: "Best value found",
    searched: true,
    classes: SEARCHED.map((axis) => axis.name),
    methods: DATA.methods.slice(0, 1),
    questions: [{ query: 0, at: [], atPlace: 0 }],
    directions: GRID_DIRECTIONS,
    variables: GRID_VARIABLES,
    row: (cell, axis) => ({
      value: Number(SEARCHED_VARIABLES[axis].of(cell)),
      low: NaN,
      high: NaN,
      error: NaN,
      state: { ...rowOf(cell, 0, DATA.methods[0]).state, outlier: "", reference: "" },
    }),
  };
}

/**
 * The two variables of a joint distribution: its own counts, or the axes that set them.
 * @param {Measure} joint
 * @returns {Variable[]}
 */
function jointVariables(joint) {
  const own = joint.variables.filter((variable) => !GRID_VARIABLES.includes(variable) && !SEARCHED_VARIABLES.includes(variable));
  if (own.length > 1) return own;
  const cells = cellsOf(joint, (cell) => cell.question === joint.questions[0]);
  return [
    ...GRID_VARIABLES.filter((axis) => DATA.classes.some((_, i) => cells.every((cell) => atOf(cell, i) === axis.of(cell)))),
    ...own,
  ];
}

/**
 * Larger for a worse row; any outlier is worse than any other row.
 * @param {string} outlier
 * @param {number} error
 * @returns {number}
 */
export function badness(outlier, error) {
  return Number.isNaN(error) ? -1 : (outlier === "yes" ? 1000 : 0) + Math.log1p(Math.min(Math.abs(error), Number.MAX_VALUE));
}

/** @param {Measure} measure @param {(cell: Cell) => boolean} wanted @returns {Cell[]} */
export function cellsOf(measure, wanted) {
  const cells = [];
  for (let point = 0; point < DATA.points; point++) {
    for (const question of measure.questions) {
      const cell = { point, question };
      if (wanted(cell)) cells.push(cell);
    }
  }
  return cells;
}
