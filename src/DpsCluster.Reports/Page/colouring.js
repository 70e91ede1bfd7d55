// @ts-check
// How errors and values turn into colours, with the bar that explains them.

import { colourScale } from "./look.js";
import { DATA } from "./results.js";
import { errorScale, extent, flatRange, suitsLog } from "./scales.js";
import { clipped, literal, shown } from "./text.js";

export const MOST_DECADES = 5;

/** @typedef {{of(row: Row): number, axis: Spec, log?: boolean}} Colouring */

/** @param {Row[]} rows @param {Theme} theme @returns {Colouring} */
export function errorColouring(rows, theme) {
  const reach = extent([...rows.map((row) => Math.abs(row.error)), 2 * DATA.run.threshold || 0.01])[1];
  const { place, tickvals, ticktext } = errorScale(-reach, reach, 13);
  return {
    of: (row) => place(row.error),
    axis: {
      colorscale: colourScale(theme.diverging),
      cmin: place(-reach),
      cmax: place(reach),
      colorbar: colourBar("Relative error", { tickvals, ticktext }),
    },
  };
}

/** @param {Row[]} rows @param {string} title @param {Spacing} spacing @param {Theme} theme @returns {Colouring} */
export function valueColouring(rows, title, spacing, theme) {
  const values = rows.map((row) => row.value),
    positive = values.filter((value) => value > 0),
    colorscale = colourScale(theme.rising);
  if (spacing === "linear" || positive.length === 0 || (spacing === "auto" && !suitsLog(positive))) {
    const [cmin, cmax] = flatRange(...extent(values)) ?? [];
    return { of: (row) => row.value, axis: { colorscale, cmin, cmax, colorbar: colourBar(title, { exponentformat: "power" }) } };
  }
  const [least, cmax] = extent(positive).map(Math.log10),
    cmin = Math.max(least, cmax - MOST_DECADES);
  const ticks = Array.from({ length: MOST_DECADES + 2 }, (_, i) => Math.floor(cmin) + i).flatMap((power) =>
    (cmax - cmin < 2.5 ? [1, 2, 5] : [1]).map((digit) => digit * 10 ** power),
  );
  const tickText = (/** @type {number} */ tick) =>
    cmin > -3 && cmax < 6
      ? shown(tick)
      : tick
          .toExponential(0)
          .replace(/^(\d)e\+?(.*)/, "$1×10<sup>$2</sup>")
          .replace("1×", "")
          .replace("-", "−");
  return {
    log: true,
    of: (row) => Math.max(cmin, Math.log10(row.value)),
    axis: {
      colorscale,
      cmin,
      cmax,
      colorbar: colourBar(title, { tickvals: ticks.map(Math.log10), ticktext: ticks.map(tickText) }),
    },
  };
}

/** @param {string} title @param {Spec} ticks @returns {Spec} */
function colourBar(title, ticks) {
  return {
    ...ticks,
    title: { text: literal(clipped(title)), side: "right", font: { size: 14 } },
    thickness: 12,
    outlinewidth: 0,
    ticks: "outside",
    ticklen: 3,
    y: 0,
    yanchor: "bottom",
    len: 0.94,
    ypad: 0,
  };
}
