// @ts-check
// Charts of colour over two variables: errors with their outliers marked, values, and joint distributions.

import { errorColouring, MOST_DECADES, valueColouring } from "./colouring.js";
import { crowded, inSlice, orGap } from "./lines.js";
import { classTitle, Frame, titled } from "./look.js";
import { hoverText, spread } from "./readings.js";
import { badness, SEARCHED_VARIABLES } from "./results.js";
import { numberScale, slotScale, variableScale } from "./scales.js";
import { best, grouped, literal, percent } from "./text.js";
import { freeDirections, MOST_PANELS, overlap, sliceOf } from "./view.js";
/** @import { Readings } from "./readings.js" */

const MOST_SLOTS = 12,
  MOST_CROSSED_CELLS = 250,
  MOST_DOTS = 5000;

/**
 * @typedef {{cell: Cell, row: Row, method: Method}} Spot
 * @typedef {{scale: Scale, slots: Map<Value, number>, edges: number[]}} Side
 */

/**
 * One side of a heat map: a few values get equal cells, and many get cells that reach halfway to the next.
 * @param {Variable} variable
 * @param {Cell[]} cells
 * @param {Spacing} spacing
 * @returns {Side}
 */
function sideOf(variable, cells, spacing) {
  const values = [...new Set(cells.map(variable.of))];
  if (!variable.labelled) values.sort((a, b) => Number(a) - Number(b));
  const slots = new Map(values.map((value, slot) => [value, slot]));
  if (variable.labelled || values.length <= MOST_SLOTS) {
    return { scale: slotScale(values), slots, edges: Array.from({ length: values.length + 1 }, (_, i) => i - 0.5) };
  }
  const scale = numberScale(values, Number(values[0]) > 0 ? spacing : "linear", variable.log);
  const centres = values.map((value) => (scale.log ? Math.log10(Number(value)) : Number(value))),
    last = centres.length - 1;
  const ends = [2 * centres[0] - centres[1], ...centres, 2 * centres[last] - centres[last - 1]];
  const edges = ends.slice(1).map((end, i) => (end + ends[i]) / 2);
  scale.axis = { ...scale.axis, showgrid: false, range: [edges[0], edges[last + 1]] };
  return { scale, slots, edges: scale.log ? edges.map((edge) => 10 ** edge) : edges };
}

/** @param {Spot} spot @returns {number} */
function spotBadness({ row }) {
  return badness(row.state.outlier, row.error);
}

/** @param {Spot | undefined} spot @returns {boolean} */
function isOutlier(spot) {
  return spot?.row.state.outlier === "yes";
}

/**
 * The border between outliers and the rest, as line segments.
 * @param {(Spot | undefined)[][]} table
 * @param {Side} across
 * @param {Side} up
 * @returns {Spec}
 */
function borderOf(table, across, up) {
  /** @type {(number | null)[]} */
  const x = [];
  /** @type {(number | null)[]} */
  const y = [];
  for (let j = 0; j < up.edges.length; j++) {
    for (let i = 0; i < across.edges.length; i++) {
      const here = isOutlier(table[j]?.[i]);
      if (here !== isOutlier(table[j]?.[i - 1])) {
        x.push(across.edges[i], across.edges[i], null);
        y.push(up.edges[j], up.edges[j + 1], null);
      }
      if (here !== isOutlier(table[j - 1]?.[i])) {
        x.push(across.edges[i], across.edges[i + 1], null);
        y.push(up.edges[j], up.edges[j], null);
      }
    }
  }
  return { x, y };
}

/** @param {View} view @param {Theme} theme @param {number} width @param {Readings} readings @returns {Figure} */
export function mapFigure(view, theme, width, readings) {
  const { measure } = view,
    x = /** @type {Variable} */ (view.x),
    y = /** @type {Variable} */ (view.y);
  const joint = view.tab === "joint",
    ofErrors = !joint && view.colour.error,
    cells = sliceOf(view);
  const asked = (
    joint
      ? measure.methods
          .filter((method) => !view.hidden.has(method))
          .map((method) => ({ title: method.name, jobClass: 0, method }))
      : view.classes.map((jobClass) => ({ title: classTitle(measure, jobClass), jobClass, method: view.colour.method }))
  ).map(({ title, jobClass, method }) => ({
    title,
    spots: cells.map((cell) => ({ cell, method, row: readings.read(measure, cell, jobClass, method) })),
  }));
  const panels = asked.filter(({ spots }) => !joint || spots.some(({ row }) => Number.isFinite(row.value))).slice(0, MOST_PANELS);
  const rows = panels.flatMap(({ spots }) => spots.map((spot) => spot.row));
  const colouring = ofErrors
    ? errorColouring(rows, theme)
    : valueColouring(rows, measure.title, joint ? view.ySpacing : "auto", theme);
  const sparse = joint && 2 * cells.length < x.directions[0].size * y.directions[0].size;
  const cloud =
    sparse ||
    overlap(x, y) ||
    [x, y].some((variable) => SEARCHED_VARIABLES.includes(variable) || variable.directions[0].scattered);
  const [across, up] = [x, y].map((variable, i) => {
    const spacing = joint ? "linear" : [view.xSpacing, view.ySpacing][i];
    return cloud
      ? { scale: variableScale(variable, cells, spacing), slots: new Map(), edges: [] }
      : sideOf(variable, cells, spacing);
  });
  const crossed = across.slots.size * up.slots.size <= MOST_CROSSED_CELLS;
  const frame = new Frame(
    panels.map((panel) => panel.title),
    theme,
    width,
    20,
  );
  frame.layout.coloraxis = colouring.axis;

  const numbered = ofErrors && !cloud && up.slots.size <= 7 && (width - 200) / panels.length / across.slots.size >= 48;
  const hover = (/** @type {Spot | undefined} */ spot) => (spot ? hoverText(measure, spot.cell, spot.method, spot.row) : "");
  const placed = (/** @type {Spot[]} */ spots, lift = 0.17) => ({
    type: "scatter",
    mode: "markers",
    hoverinfo: "text",
    hovertext: spots.map(hover),
    x: spots.map(({ cell }) => across.scale.place(x.of(cell))),
    y: spots.map(({ cell, row }) => up.scale.place(y.of(cell)) + (numbered && row.state.outlier === "yes" ? lift : 0)),
  });
  const named = new Set();
  const inLegend = (/** @type {string} */ name) => ({ name, showlegend: !named.has(name) && Boolean(named.add(name)) });

  /** @param {Spot[]} spots @returns {Spec[]} */
  function dots(spots) {
    const coloured = spread(
      spots.filter((spot) => !Number.isNaN(colouring.of(spot.row))),
      MOST_DOTS,
      spotBadness,
    ).sort((a, b) => spotBadness(a) - spotBadness(b));
    const size = coloured.length > 1500 ? 4 : coloured.length > 200 ? 7 : 14;
    return [...grouped(coloured, (spot) => ofErrors && isOutlier(spot))].map(([outliers, own]) => ({
      ...placed(own),
      ...(outliers ? inLegend("outlier") : { showlegend: false }),
      marker: {
        size,
        color: own.map((spot) => colouring.of(spot.row)),
        coloraxis: "coloraxis",
        symbol: outliers ? "diamond" : "circle",
        line: { color: outliers ? theme.ink : theme.soft, width: size / (outliers ? 9 : 25) },
      },
    }));
  }

  /** @param {Spot[]} spots @returns {Spec[]} */
  function tiles(spots) {
    /** @type {(Spot | undefined)[][]} */
    const table = Array.from(up.slots, () => Array.from(across.slots, () => undefined));
    for (const spot of spots) {
      const line = table[up.slots.get(y.of(spot.cell)) ?? 0],
        i = across.slots.get(x.of(spot.cell)) ?? 0,
        rival = line[i];
      if (!rival || spotBadness(spot) > spotBadness(rival)) line[i] = spot;
    }
    const heat = {
      type: "heatmap",
      x: across.edges,
      y: up.edges,
      coloraxis: "coloraxis",
      xgap: crossed ? 1 : 0,
      ygap: crossed ? 1 : 0,
      z: table.map((line) => line.map((spot) => (spot ? orGap(colouring.of(spot.row)) : null))),
      hoverinfo: "text",
      hovertext: table.map((line) => line.map(hover)),
    };
    const drawn = /** @type {Spot[]} */ (table.flat().filter((spot) => spot && !Number.isNaN(colouring.of(spot.row))));
    const outliers = drawn.filter(isOutlier),
      strong = 0.7 * Number(colouring.axis.cmax);
    const numbers = !numbered
      ? []
      : [
          {
            ...placed(drawn, -0.17),
            mode: "text",
            showlegend: false,
            text: drawn.map(({ row }) =>
              literal(percent(Math.abs(row.error) < 5e-5 ? 0 : row.error, Math.abs(row.error) < 1 ? 2 : 3)),
            ),
            textfont: {
              size: 11,
              color: drawn.map(({ row }) => (Math.abs(colouring.of(row)) > strong ? theme.paper : theme.ink)),
            },
          },
        ];
    if (!ofErrors || outliers.length === 0) return [heat, ...numbers];
    return [
      heat,
      ...numbers,
      crossed
        ? {
            ...placed(outliers),
            ...inLegend("outlier"),
            marker: { symbol: "x", size: 9, color: theme.ink, line: { color: theme.paper, width: 1 } },
          }
        : {
            ...borderOf(table, across, up),
            ...inLegend("border of the outliers"),
            type: "scatter",
            mode: "lines",
            hoverinfo: "skip",
            line: { color: theme.ink, width: 1.3 },
          },
    ];
  }

  /**
   * The mode of each row, which is where a distribution that collapses on a line has its ridge.
   * @param {Spot[]} spots
   * @returns {Spec}
   */
  function ridge(spots) {
    const modes = [
      ...grouped(
        spots.filter(({ row }) => row.value > 0),
        ({ cell }) => Number(y.of(cell)),
      ),
    ]
      .sort(([a], [b]) => a - b)
      .map(([, own]) => ({ own, mode: /** @type {Spot} */ (best(own, ({ row }) => row.value)) }))
      .filter(({ own, mode }) => own.some(({ cell }) => x.of(cell) > x.of(mode.cell)));
    return {
      ...placed(modes.map(({ mode }) => mode)),
      ...inLegend("likeliest in its row"),
      mode: "lines+markers",
      line: { color: theme.ink, width: 1.5 },
      marker: { size: 7, color: theme.paper, line: { color: theme.ink, width: 1.3 } },
    };
  }

  const traces = panels.flatMap(({ spots }, panel) => {
    const shared = panel > 0 ? { showticklabels: false, matches: "y" } : {};
    const plot = frame.plot(panel, "whole", titled(across.scale.axis, x.title), { ...titled(up.scale.axis, y.title), ...shared });
    const worst = ofErrors ? best(spots.filter(isOutlier), spotBadness) : undefined;
    const star = worst && {
      ...placed([worst]),
      ...inLegend("worst"),
      cliponaxis: false,
      marker: { symbol: "star", size: 17, color: theme.paper, line: { color: theme.ink, width: 1.5 } },
    };
    return [...(cloud ? dots(spots) : tiles(spots)), ...(star ? [star] : []), ...(joint ? [ridge(spots)] : [])].map((trace) => ({
      ...trace,
      ...plot,
    }));
  });
  frame.layout.showlegend = named.size > 0;

  const rest = freeDirections(view).filter((direction) => !x.directions.includes(direction) && !y.directions.includes(direction));
  const subject =
    (joint
      ? "Joint distribution"
      : ofErrors
        ? `Relative error of ${view.colour.method.name} in ${measure.name}`
        : measure.searched
          ? measure.title
          : `${measure.title} by ${view.colour.method.name}`) +
    (rest.length > 0 ? `, the worst of any ${rest.map((direction) => direction.name).join(" and ")}` : "");
  const caption = [
    `${subject}, over ${x.title} and ${y.title}${inSlice(view)}.`,
    ofErrors && "Orange overestimates and blue underestimates.",
    !ofErrors &&
      rows.some((row) => row.value > 0 && colouring.of(row) > Math.log10(row.value) && colouring.log) &&
      `Values more than ${MOST_DECADES} decades below the largest share one colour.`,
    cloud && cells.length > MOST_DOTS && crowded(MOST_DOTS),
  ];
  return {
    traces,
    layout: frame.layout,
    subject,
    panels: panels.length,
    height: panels.length > 2 ? 420 : 520,
    caption: caption.filter(Boolean).join(" "),
  };
}
