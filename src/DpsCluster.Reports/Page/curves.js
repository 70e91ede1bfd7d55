// @ts-check
// A metric against an axis, with its errors beneath.

import { barsOf, inSlice, legendOf, linesOf, MOST_MARKS, MOST_MARKS_ON_A_LINE, omissions, orGap, strokeOf } from "./lines.js";
import { channels, classTitle, Frame, titled } from "./look.js";
import { hoverText, spread } from "./readings.js";
import { badness, DATA, isTail, SEARCHED, SEARCHED_VARIABLES } from "./results.js";
import { ACCURACY, errorScale, extent, numberScale, slotScale, suitsLog, variableScale } from "./scales.js";
import { grouped, shown } from "./text.js";
import { sliceOf } from "./view.js";
/** @import { Line, Mark } from "./lines.js" */
/** @import { Readings } from "./readings.js" */

const MOST_VERDICTS = 200;

/**
 * A band for each unbroken run of intervals. On a log scale one that reaches 0 ends at `floor`.
 * @param {Mark[]} marks
 * @param {string} colour
 * @param {number} floor
 * @returns {Spec[]}
 */
function bandsOf(marks, colour, floor) {
  let run = 0;
  const runs = grouped(marks, (mark) => (Number.isFinite(mark.row.high - mark.row.low) ? run : (run++, -1)));
  return [...runs]
    .filter(([key]) => key >= 0)
    .map(([, own]) => ({
      type: "scatter",
      mode: "lines",
      fill: "toself",
      fillcolor: `rgba(${channels(colour).join()},0.22)`,
      line: { width: 0 },
      hoverinfo: "skip",
      showlegend: false,
      x: [...own, ...own.toReversed()].map((mark) => mark.x),
      y: [...own.map((mark) => mark.row.high), ...own.toReversed().map((mark) => Math.max(mark.row.low, floor))],
    }));
}

/**
 * The axis of the errors, which all panels share.
 * @param {number[]} errors
 * @returns {{place(error: number): number, axis: Spec}}
 */
function errorAxis(errors) {
  const [low, high] = extent([...errors, 0]),
    { threshold } = DATA.run;
  if (Math.max(-low, high) > Math.max(1, threshold)) {
    const { place, tickvals, ticktext } = errorScale(Math.min(low, -threshold), Math.max(high, threshold));
    return { place, axis: { tickvals, ticktext, range: [place(-Infinity) - 0.5, place(Infinity) + 0.5] } };
  }
  const margin = 0.1 * (high - low > ACCURACY ? high - low : threshold || 0.01);
  return {
    place: (error) => 100 * error,
    axis: { ticksuffix: "%", nticks: 6, exponentformat: "power", range: [100 * (low - margin), 100 * (high + margin)] },
  };
}

/** @param {View} view @param {Theme} theme @param {number} width @param {Readings} readings @returns {Figure} */
export function curvesFigure(view, theme, width, readings) {
  const { measure, x } = view,
    cells = sliceOf(view),
    lines = linesOf(view, measure.methods, cells, theme);
  const joined = x !== null && !x.labelled && !SEARCHED_VARIABLES.includes(x) && !x.directions[0].scattered;
  const xScale = x ? variableScale(x, cells, view.xSpacing) : slotScale(lines.map((line) => line.method.name));
  const panels = view.classes.map((jobClass) =>
    lines
      .map((line, i) => {
        const dodge = x?.labelled ? (0.5 * (i + 0.5)) / lines.length - 0.25 : 0;
        const all = line.cells.map((cell) => ({ cell, row: readings.read(measure, cell, jobClass, line.method) }));
        const marks = (joined ? all : spread(all, MOST_MARKS, ({ row }) => badness(row.state.outlier, row.error))).map(
          ({ cell, row }) => ({
            row,
            x: xScale.place(x ? x.of(cell) : line.method.name) + dodge,
            hover: hoverText(measure, cell, line.method, row),
          }),
        );
        return { line, marks: joined ? marks.sort((a, b) => a.x - b.x) : marks };
      })
      .filter(({ marks }) => marks.some((mark) => Number.isFinite(mark.row.value) || Number.isFinite(mark.row.high))),
  );

  const judged = (/** @type {{line: Line, marks: Mark[]}} */ { marks }) => marks.some((mark) => mark.row.state.reference);
  const everyRow = (/** @type {{marks: Mark[]}[]} */ drawn) => drawn.flatMap(({ marks }) => marks.map((mark) => mark.row));
  const withErrors = view.curves !== "values" && panels.flat().some(judged),
    withValues = view.curves !== "errors" || !withErrors;
  const errors = errorAxis(everyRow(panels.flat()).map((row) => row.error));
  const valuesOf = (/** @type {{marks: Mark[]}[]} */ drawn) => everyRow(drawn).map((row) => row.value);
  const wantsLog = panels.some((drawn) => suitsLog(valuesOf(drawn)));
  const positive = valuesOf(panels.flat()).every((value) => !(value <= 0));
  const anyPositive = valuesOf(panels.flat()).some((value) => value > 0);
  const suited = (wantsLog && positive) || (isTail(measure.name) && anyPositive) ? "log" : "linear";
  const spacing = view.ySpacing === "auto" ? suited : view.ySpacing;
  const frame = new Frame(
    view.classes.map((jobClass) => classTitle(measure, jobClass)),
    theme,
    width,
    62,
  );
  const xAxis = titled(xScale.axis, x?.title ?? "");

  /** @type {Spec[]} */
  const traces = panels.flatMap((drawn, panel) => {
    const yScale = numberScale(
        valuesOf(drawn),
        measure.searched ? view.ySpacing : spacing,
        measure.searched && SEARCHED[view.classes[panel]].log,
      ),
      floor = yScale.log ? extent(valuesOf(drawn).filter((value) => value > 0))[0] / 3 : -Infinity;

    // Alternatives side by side are compared by their heights, which must then start from 0.
    const yAxis = { ...yScale.axis, ...(!yScale.log && (!x || x.labelled) ? { rangemode: "tozero" } : {}) };
    const upper = withValues && frame.plot(panel, withErrors ? "upper" : "whole", xAxis, titled(yAxis, measure.title));
    const lower = withErrors && frame.plot(panel, withValues ? "lower" : "whole", xAxis, titled(errors.axis, "Relative error"));
    if (lower) frame.shapes.push(...thresholdShapes(lower, errors.place, theme));
    return drawn.flatMap(({ line, marks }) => {
      const stroke = strokeOf(line, joined, marks.length),
        rows = marks.map((mark) => mark.row);
      const trace = {
        ...stroke,
        name: line.method.name,
        x: marks.map((mark) => mark.x),
        hovertext: marks.map((mark) => mark.hover),
      };
      const bars = marks.length <= MOST_MARKS_ON_A_LINE ? { error_y: barsOf(rows, line.colour) } : {};
      return [
        ...(upper && joined ? bandsOf(marks, line.colour, floor).map((band) => ({ ...band, ...upper })) : []),
        ...(upper ? [{ ...trace, ...upper, ...bars, y: rows.map((row) => orGap(row.value)) }] : []),
        ...(lower && judged({ line, marks })
          ? [
              {
                ...trace,
                ...lower,
                y: rows.map((row) => orGap(errors.place(row.error))),
                ...verdictMarks(line, rows, joined, theme),
              },
            ]
          : []),
      ];
    });
  });

  const references = new Set(
    everyRow(panels.flat())
      .map((row) => row.state.reference)
      .filter(Boolean),
  );
  const caption = [
    `${withValues ? measure.title : `Relative error of ${measure.name}`}${x ? ` against ${x.title}` : ""}${inSlice(view)}.`,
    withValues &&
      everyRow(panels.flat()).some((row) => row.high > row.low) &&
      `Bands and bars are ${shown(100 * DATA.run.confidence)}% intervals.`,
    withErrors &&
      `Errors are relative to ${[...references].join(" or ")}` +
        ("tickvals" in errors.axis ? ", on a scale that is logarithmic far from 0." : "."),
    withErrors &&
      `The grey band is ±${shown(100 * DATA.run.threshold)}%` +
        (joined && lines.some((line) => line.cells.length > MOST_VERDICTS) ? "." : ", and filled marks are outliers."),
    withValues && spacing === "log" && !positive && "Values of 0 have no place on a logarithmic scale.",
    ...omissions(view, lines, joined),
  ];
  traces.push(
    ...legendOf(
      panels.flat().map(({ line }) => line),
      joined,
      theme,
    ),
  );
  return {
    traces,
    layout: frame.layout,
    panels: frame.panels,
    height: withValues && withErrors ? 560 : 440,
    caption: caption.filter(Boolean).join(" "),
  };
}

/**
 * Outliers are filled. A dense line marks only those, and a very dense one nothing.
 * @param {Line} line
 * @param {Row[]} rows
 * @param {boolean} joined
 * @param {Theme} theme
 * @returns {Spec}
 */
function verdictMarks({ colour, symbol }, rows, joined, theme) {
  const dense = rows.length > MOST_MARKS_ON_A_LINE,
    flagged = rows.map((row) => row.state.outlier === "yes");
  const marker = {
    symbol,
    opacity: 1,
    size: flagged.map((outlier) => (!dense ? 7 : outlier || !joined ? 4 : 0)),
    color: flagged.map((outlier) => (outlier ? colour : theme.paper)),
    line: { color: colour, width: dense ? 0.7 : 1.3 },
  };
  return !joined || !dense ? { marker } : rows.length <= MOST_VERDICTS ? { marker, mode: "lines+markers" } : {};
}

/**
 * @param {{xaxis: string, yaxis: string}} plot
 * @param {(error: number) => number} place
 * @param {Theme} theme
 * @returns {Spec[]}
 */
function thresholdShapes(plot, place, theme) {
  const across = { xref: `${plot.xaxis} domain`, x0: 0, x1: 1, yref: plot.yaxis, layer: "below" };
  return [
    {
      ...across,
      type: "rect",
      y0: place(-DATA.run.threshold),
      y1: place(DATA.run.threshold),
      fillcolor: theme.band,
      line: { width: 0 },
    },
    { ...across, type: "line", y0: 0, y1: 0, line: { color: theme.soft, width: 1 } },
  ];
}
