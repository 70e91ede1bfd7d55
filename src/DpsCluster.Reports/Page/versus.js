// @ts-check
// One metric against another, such as an achievable region.

import { barsOf, inSlice, legendOf, linesOf, MOST_MARKS, omissions, orGap, strokeOf } from "./lines.js";
import { classTitle, Frame, titled } from "./look.js";
import { hoverText, spread } from "./readings.js";
import { badness, DATA, GRID_VARIABLES } from "./results.js";
import { numberScale } from "./scales.js";
import { shown } from "./text.js";
import { sliceOf } from "./view.js";
/** @import { Readings } from "./readings.js" */

/** @param {Quantity} quantity @returns {string} */
function quantityTitle({ measure, question, jobClass }) {
  const at = question.at.length > 0 && !DATA.atVaries ? ` at ${question.at.map((value) => shown(value)).join(":")}` : "";
  return `${measure.title}${at} (${classTitle(measure, jobClass)})`;
}

/** @param {View} view @param {Theme} theme @param {number} width @param {Readings} readings @returns {Figure} */
export function versusFigure(view, theme, width, readings) {
  const { across, up, along } = view,
    joined = along !== null && !along.scattered && !along.labelled;
  const cells = sliceOf(view, { ...up.measure, questions: [up.question] });
  const borrowing = new Set();

  /**
   * A bound on one metric says nothing of the other, so it takes that from the reference.
   * @param {Cell} cell
   * @param {Method} method
   * @returns {{x: Row, y: Row}}
   */
  function pairOf(cell, method) {
    const sides = [across, up].map((side) => ({ ...side, cell: { point: cell.point, question: side.question } }));
    const own = sides.map((side) => side.measure.row(side.cell, side.jobClass, method));
    const [x, y] = sides.map((side, i) => {
      const lender =
        own[i].state.status === "unsupported" && DATA.methods.find((other) => other.name === own[1 - i].state.reference);
      if (lender) borrowing.add(`${method.name} takes ${side.measure.name} from ${lender.name}`);
      return readings.read(side.measure, side.cell, side.jobClass, lender || method);
    });
    return { x, y };
  }

  const drawn = linesOf(view, (up.measure.searched ? across : up).measure.methods, cells, theme)
    .map((line) => {
      const all = line.cells.map((cell) => ({
        cell,
        ...pairOf(cell, line.method),
      }));
      const order = GRID_VARIABLES.find((variable) => !variable.labelled && variable.directions[0] === along);
      if (joined && order) all.sort((a, b) => Number(order.of(a.cell)) - Number(order.of(b.cell)));
      return { line, marks: joined ? all : spread(all, MOST_MARKS, ({ y }) => badness(y.state.outlier, y.error)) };
    })
    .filter(({ marks }) => marks.some(({ x, y }) => Number.isFinite(x.value + y.value)));

  const marks = drawn.flatMap((one) => one.marks),
    frame = new Frame([""], theme, width, 0);
  frame.plot(
    0,
    "whole",
    titled(
      numberScale(
        marks.map(({ x }) => x.value),
        view.xSpacing,
      ).axis,
      quantityTitle(across),
    ),
    titled(
      numberScale(
        marks.map(({ y }) => y.value),
        view.ySpacing,
      ).axis,
      quantityTitle(up),
    ),
  );
  const traces = drawn.map(({ line, marks: own }) => ({
    ...strokeOf(line, joined, own.length),
    name: line.method.name,
    x: own.map(({ x }) => orGap(x.value)),
    y: own.map(({ y }) => orGap(y.value)),
    error_x: barsOf(
      own.map(({ x }) => x),
      line.colour,
    ),
    error_y: barsOf(
      own.map(({ y }) => y),
      line.colour,
    ),
    hovertext: own.map(({ cell, x, y }) =>
      hoverText(up.measure, cell, line.method, y, [`${quantityTitle(across)}: ${shown(x.value, 6)}`]),
    ),
  }));
  const caption = [
    `${quantityTitle(up)} against ${quantityTitle(across).replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}` +
      `${along ? `, as ${along.name} varies` : ""}${inSlice(view)}.`,
    ...(marks.some(({ x, y }) => x.high > x.low || y.high > y.low)
      ? [`Bars are ${shown(100 * DATA.run.confidence)}% intervals.`]
      : []),
    ...(borrowing.size > 0 ? [`Having no value of its own, ${[...borrowing].join("; ")}.`] : []),
    ...omissions(
      view,
      drawn.map(({ line }) => line),
      joined,
    ),
  ];
  return {
    traces: [
      ...traces,
      ...legendOf(
        drawn.map(({ line }) => line),
        joined,
        theme,
      ),
    ],
    layout: frame.layout,
    panels: 1,
    height: 520,
    caption: caption.join(" "),
  };
}
