// @ts-check
// Charts of lines: a metric against an axis with its errors beneath, and one metric against another.

const MOST_LINES = 12, MOST_MARKS_ON_A_LINE = 30, MOST_MARKS = 2000, MOST_VERDICTS = 200;

/**
 * @typedef {{cells: Cell[], method: Method, label: string, colour: string, dash: string, symbol: string}} Line
 * @typedef {{x: number, row: Row, hover: string}} Mark
 */

/** One line for each method and, if the reader asked, for each value of a direction. @param {View} view @param {Method[]} methods @param {Cell[]} cells @param {Theme} theme @returns {Line[]} */
function linesOf(view, methods, cells, theme) {
  const direction = view.lines, all = [...grouped(cells, (cell) => direction?.of(cell) ?? 0)].sort(([a], [b]) => a - b);
  const groups = all.length <= MOST_LINES ? all
    : Array.from({ length: MOST_LINES }, (_, i) => all[Math.round((i * (all.length - 1)) / (MOST_LINES - 1))]);
  return groups.flatMap(([index, own], i) => methods.filter((method) => !view.hidden.has(method)).map((method) => ({
    cells: own, method, ...lookOf(method, theme),
    ...(direction ? { label: `${direction.name} = ${direction.label(index)}`, colour: lineColour(i, groups.length, theme) } : { label: "" }),
  })));
}

/**
 * A simulation is drawn as open marks. Beside the exact line it needs no line of its own.
 * @param {Line} line @param {boolean} joined @param {number} marks @returns {Spec}
 */
function strokeOf({ method, colour, dash, symbol }, joined, marks) {
  const simulated = method.kind === "Simulation", dense = marks > MOST_MARKS_ON_A_LINE;
  const beside = simulated && !dense && DATA.methods.some((other) => other.kind === "Exact" && other.statuses.ok > 0);
  return {
    type: "scatter", showlegend: false, hoverinfo: "text",
    mode: !joined || beside ? "markers" : dense ? "lines" : "lines+markers",
    line: { color: colour, dash, width: simulated ? 1.2 : 2 },
    marker: {
      color: colour, symbol: simulated ? "circle-open" : symbol,
      size: dense ? 4 : simulated ? 10 : joined ? 6 : 8, line: { color: colour, width: simulated ? 1.5 : 0 },
    },
  };
}

/** Traces with no points, one for each method that was drawn and each colour. @param {Line[]} drawn @param {boolean} joined @param {Theme} theme @returns {Spec[]} */
function legendOf(drawn, joined, theme) {
  const entry = (/** @type {string} */ name, /** @type {Spec} */ stroke) => ({ ...stroke, name: literal(clipped(name)), x: [null], y: [null], showlegend: true });
  const methods = [...grouped(drawn, (line) => line.method)].sort(([a], [b]) => DATA.methods.indexOf(a) - DATA.methods.indexOf(b))
    .map(([method, [line]]) => entry(method.name, strokeOf(line.label ? { ...line, colour: theme.ink } : line, joined, line.cells.length)));
  const colours = [...grouped(drawn.filter((line) => line.label), (line) => line.label)]
    .map(([label, [{ colour }]]) => entry(label, { type: "scatter", mode: "lines", line: { color: colour, width: 5 } }));
  return [...(colours.length > 0 && methods.length === 1 ? [] : methods), ...colours];
}

/** @param {number} value @returns {number | null} */
function orGap(value) {
  return Number.isFinite(value) ? value : null;
}

/** @param {Row[]} rows @param {string} colour @returns {Spec} */
function barsOf(rows, colour) {
  return {
    type: "data", color: colour, thickness: 1.2, width: 3, visible: rows.some((row) => row.high > row.low),
    array: rows.map((row) => orGap(row.high - row.value)), arrayminus: rows.map((row) => orGap(row.value - row.low)),
  };
}

/** A band for each unbroken run of intervals. On a log scale one that reaches 0 ends at `floor`. @param {Mark[]} marks @param {string} colour @param {number} floor @returns {Spec[]} */
function bandsOf(marks, colour, floor) {
  let run = 0;
  const runs = grouped(marks, (mark) => (Number.isFinite(mark.row.high - mark.row.low) ? run : (run++, -1)));
  return [...runs].filter(([key]) => key >= 0).map(([, own]) => ({
    type: "scatter", mode: "lines", fill: "toself", fillcolor: `rgba(${channels(colour).join()},0.22)`, line: { width: 0 },
    hoverinfo: "skip", showlegend: false,
    x: [...own, ...own.toReversed()].map((mark) => mark.x),
    y: [...own.map((mark) => mark.row.high), ...own.toReversed().map((mark) => Math.max(mark.row.low, floor))],
  }));
}

/** The axis of the errors, which all panels share. @param {number[]} errors @returns {{place(error: number): number, axis: Spec}} */
function errorAxis(errors) {
  const [low, high] = extent([...errors, 0]), { threshold } = DATA.run;
  if (Math.max(-low, high) > Math.max(1, threshold)) {
    const { place, tickvals, ticktext } = errorScale(Math.min(low, -threshold), Math.max(high, threshold));
    return { place, axis: { tickvals, ticktext, range: [place(-Infinity) - 0.5, place(Infinity) + 0.5] } };
  }
  const margin = 0.1 * (high - low || threshold || 0.01);
  return { place: (error) => 100 * error, axis: { ticksuffix: "%", nticks: 6, exponentformat: "power", range: [100 * (low - margin), 100 * (high + margin)] } };
}

/** @param {View} view @param {Theme} theme @param {number} width @param {Readings} readings @returns {Figure} */
function curvesFigure(view, theme, width, readings) {
  const { measure, x } = view, cells = sliceOf(view), lines = linesOf(view, measure.methods, cells, theme);
  const joined = x !== null && !x.labelled && !SEARCHED_VARIABLES.includes(x) && !x.directions[0].scattered;
  const xScale = x ? variableScale(x, cells, view.xSpacing) : slotScale(lines.map((line) => line.method.name));
  const panels = view.classes.map((jobClass) => lines.map((line, i) => {
    const dodge = x?.labelled ? (0.5 * (i + 0.5)) / lines.length - 0.25 : 0;
    const all = line.cells.map((cell) => ({ cell, row: readings.read(measure, cell, jobClass, line.method) }));
    const marks = (joined ? all : spread(all, MOST_MARKS, ({ row }) => badness(row.state.outlier, row.error))).map(({ cell, row }) =>
      ({ row, x: xScale.place(x ? x.of(cell) : line.method.name) + dodge, hover: hoverText(measure, cell, line.method, row) }));
    return { line, marks: joined ? marks.sort((a, b) => a.x - b.x) : marks };
  }).filter(({ marks }) => marks.some((mark) => Number.isFinite(mark.row.value) || Number.isFinite(mark.row.high))));

  const judged = (/** @type {{line: Line, marks: Mark[]}} */ { marks }) => marks.some((mark) => mark.row.state.reference);
  const everyRow = (/** @type {{marks: Mark[]}[]} */ drawn) => drawn.flatMap(({ marks }) => marks.map((mark) => mark.row));
  const withErrors = view.curves !== "values" && panels.flat().some(judged), withValues = view.curves !== "errors" || !withErrors;
  const errors = errorAxis(everyRow(panels.flat()).map((row) => row.error));
  const valuesOf = (/** @type {{marks: Mark[]}[]} */ drawn) => everyRow(drawn).map((row) => row.value);
  const wantsLog = SEARCHED_VARIABLES.some((axis) => axis.title === measure.name && axis.log) || panels.some((drawn) => suitsLog(valuesOf(drawn)));
  const positive = valuesOf(panels.flat()).every((value) => !(value <= 0));
  const spacing = view.ySpacing !== "auto" ? view.ySpacing : wantsLog && positive ? "log" : "linear";
  const frame = new Frame(view.classes.map((jobClass) => classTitle(measure, jobClass)), theme, width, 62);
  const xAxis = titled(xScale.axis, x?.title ?? "");

  /** @type {Spec[]} */
  const traces = panels.flatMap((drawn, panel) => {
    const yScale = numberScale(valuesOf(drawn), spacing), floor = yScale.log ? extent(valuesOf(drawn).filter((value) => value > 0))[0] / 3 : -Infinity;
    const upper = withValues && frame.plot(panel, withErrors ? "upper" : "whole", xAxis, titled(yScale.axis, measure.title));
    const lower = withErrors && frame.plot(panel, withValues ? "lower" : "whole", xAxis, titled(errors.axis, "Relative error"));
    if (lower) frame.shapes.push(...thresholdShapes(lower, errors.place, theme));
    return drawn.flatMap(({ line, marks }) => {
      const stroke = strokeOf(line, joined, marks.length), rows = marks.map((mark) => mark.row);
      const trace = { ...stroke, name: line.method.name, x: marks.map((mark) => mark.x), hovertext: marks.map((mark) => mark.hover) };
      const bars = marks.length <= MOST_MARKS_ON_A_LINE ? { error_y: barsOf(rows, line.colour) } : {};
      return [
        ...(upper && joined ? bandsOf(marks, line.colour, floor).map((band) => ({ ...band, ...upper })) : []),
        ...(upper ? [{ ...trace, ...upper, ...bars, y: rows.map((row) => orGap(row.value)) }] : []),
        ...(lower && judged({ line, marks })
          ? [{ ...trace, ...lower, y: rows.map((row) => orGap(errors.place(row.error))), ...verdictMarks(line, rows, joined, theme) }] : []),
      ];
    });
  });

  const references = new Set(everyRow(panels.flat()).map((row) => row.state.reference).filter(Boolean));
  const caption = [
    `${withValues ? measure.title : `Relative error of ${measure.name}`}${x ? ` against ${x.title}` : ""}${inSlice(view)}.`,
    withValues && everyRow(panels.flat()).some((row) => row.high > row.low) && `Bands and bars are ${shown(100 * DATA.run.confidence)}% intervals.`,
    withErrors && `Errors are relative to ${[...references].join(" or ")}${"tickvals" in errors.axis ? ", on a scale that is logarithmic far from 0" : ""}.`,
    withErrors && `The grey band is ±${shown(100 * DATA.run.threshold)}%${joined && lines.some((line) => line.cells.length > MOST_VERDICTS) ? "" : ", and filled marks are outliers"}.`,
    ...omissions(view, lines, joined),
  ];
  traces.push(...legendOf(panels.flat().map(({ line }) => line), joined, theme));
  return { traces, layout: frame.layout, panels: frame.panels, height: withValues && withErrors ? 560 : 440, caption: caption.filter(Boolean).join(" ") };
}

/** Outliers are filled. A dense line marks only those, and a very dense one nothing. @param {Line} line @param {Row[]} rows @param {boolean} joined @param {Theme} theme @returns {Spec} */
function verdictMarks({ colour, symbol }, rows, joined, theme) {
  const dense = rows.length > MOST_MARKS_ON_A_LINE, flagged = rows.map((row) => row.state.outlier === "yes");
  const marker = {
    symbol, opacity: 1, size: flagged.map((outlier) => (!dense ? 7 : outlier || !joined ? 4 : 0)),
    color: flagged.map((outlier) => (outlier ? colour : theme.paper)), line: { color: colour, width: dense ? 0.7 : 1.3 },
  };
  return !joined || !dense ? { marker } : rows.length <= MOST_VERDICTS ? { marker, mode: "lines+markers" } : {};
}

/** @param {{xaxis: string, yaxis: string}} plot @param {(error: number) => number} place @param {Theme} theme @returns {Spec[]} */
function thresholdShapes(plot, place, theme) {
  const across = { xref: `${plot.xaxis} domain`, x0: 0, x1: 1, yref: plot.yaxis, layer: "below" };
  return [
    { ...across, type: "rect", y0: place(-DATA.run.threshold), y1: place(DATA.run.threshold), fillcolor: theme.band, line: { width: 0 } },
    { ...across, type: "line", y0: 0, y1: 0, line: { color: theme.soft, width: 1 } },
  ];
}

/** @param {View} view @returns {string} */
function inSlice(view) {
  const slice = sliceText(view);
  return slice && `, at ${slice}`;
}

/** @param {View} view @param {Line[]} lines @param {boolean} joined @returns {string[]} */
function omissions(view, lines, joined) {
  return [
    ...(view.lines && view.lines.size > MOST_LINES ? [`At most ${MOST_LINES} values of ${view.lines.name} are drawn, evenly spread.`] : []),
    ...(!joined && lines.some((line) => line.cells.length > MOST_MARKS) ? [crowded(MOST_MARKS)] : []),
  ];
}

/** @param {number} most @returns {string} */
function crowded(most) {
  return `Of a cloud of more than ${counted(most, "point")}, the first and the worst are drawn.`;
}

/** @param {Quantity} quantity @returns {string} */
function quantityTitle({ measure, question, jobClass }) {
  const at = question.at.length > 0 && !DATA.atVaries ? ` at ${question.at.map((value) => shown(value)).join(":")}` : "";
  return [measure.title + at, classTitle(measure, jobClass)].filter(Boolean).join(", ");
}

/** @param {View} view @param {Theme} theme @param {number} width @param {Readings} readings @returns {Figure} */
function versusFigure(view, theme, width, readings) {
  const { across, up, along } = view, joined = along !== null && !along.scattered && !along.labelled;
  const cells = sliceOf(view, { ...up.measure, questions: [up.question] });
  const drawn = linesOf(view, (up.measure.searched ? across : up).measure.methods, cells, theme).map((line) => {
    const all = line.cells.map((cell) => ({
      cell,
      x: readings.read(across.measure, { point: cell.point, question: across.question }, across.jobClass, line.method),
      y: readings.read(up.measure, cell, up.jobClass, line.method),
    }));
    const order = GRID_VARIABLES.find((variable) => !variable.labelled && variable.directions[0] === along);
    if (joined && order) all.sort((a, b) => Number(order.of(a.cell)) - Number(order.of(b.cell)));
    return { line, marks: joined ? all : spread(all, MOST_MARKS, ({ y }) => badness(y.state.outlier, y.error)) };
  }).filter(({ marks }) => marks.some(({ x, y }) => Number.isFinite(x.value + y.value)));

  const marks = drawn.flatMap((one) => one.marks), frame = new Frame([""], theme, width, 0);
  frame.plot(
    0, "whole",
    titled(numberScale(marks.map(({ x }) => x.value), view.xSpacing).axis, quantityTitle(across)),
    titled(numberScale(marks.map(({ y }) => y.value), view.ySpacing).axis, quantityTitle(up)));
  const traces = drawn.map(({ line, marks: own }) => ({
    ...strokeOf(line, joined, own.length),
    name: line.method.name,
    x: own.map(({ x }) => orGap(x.value)),
    y: own.map(({ y }) => orGap(y.value)),
    error_x: barsOf(own.map(({ x }) => x), line.colour),
    error_y: barsOf(own.map(({ y }) => y), line.colour),
    hovertext: own.map(({ cell, x, y }) => hoverText(up.measure, cell, line.method, y, [`${quantityTitle(across)}: ${shown(x.value, 6)}`])),
  }));
  const caption = [
    `${quantityTitle(up)}, against ${quantityTitle(across).replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}`
      + `${along ? `, as ${along.name} varies` : ""}${inSlice(view)}.`,
    ...(marks.some(({ x, y }) => x.high > x.low || y.high > y.low) ? [`Bars are ${shown(100 * DATA.run.confidence)}% intervals.`] : []),
    ...omissions(view, drawn.map(({ line }) => line), joined),
  ];
  return { traces: [...traces, ...legendOf(drawn.map(({ line }) => line), joined, theme)], layout: frame.layout, panels: 1, height: 520, caption: caption.join(" ") };
}
