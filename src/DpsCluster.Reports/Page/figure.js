// @ts-check
// Draws the view with its caption and numbers, and saves it.

import { curvesFigure } from "./curves.js";
import { LIGHT } from "./look.js";
import { mapFigure } from "./maps.js";
import { Readings } from "./readings.js";
import { DATA } from "./results.js";
import { showReadings } from "./tables.js";
import { clipped, download, element, literal, part } from "./text.js";
import { versusFigure } from "./versus.js";
import { sliceText } from "./view.js";

/** @param {View} view @param {Theme} theme @param {number} width @param {Readings} readings @returns {Figure} */
function figureOf(view, theme, width, readings) {
  return { curves: curvesFigure, map: mapFigure, joint: mapFigure, versus: versusFigure }[view.tab](view, theme, width, readings);
}

/** @param {View} view @param {Theme} theme @param {number} revision a new one undoes the zoom @returns {Promise<void>} */
export async function showFigure(view, theme, revision) {
  const chart = part("chart"),
    readings = new Readings(),
    room = chart.parentElement?.clientWidth ?? 800;
  chart.ariaBusy = "true";
  const { traces, layout, height, panels, caption } = figureOf(view, theme, room, readings);
  const width = panels > 1 ? room : Math.min(room, view.tab === "joint" ? 660 : 780);
  if (traces.length === 0) {
    Object.assign(layout, { xaxis: { visible: false }, yaxis: { visible: false } });
    layout.annotations = [
      {
        text: DATA.points > 0 ? "There are no values to draw here." : "No point is finished yet.",
        showarrow: false,
        xref: "paper",
        yref: "paper",
      },
    ];
  }
  chart.ariaLabel = caption;
  part("caption").replaceChildren(caption);
  part("remarks").replaceChildren(...readings.remarks().map((remark) => element("li", {}, remark)));
  showReadings(readings);
  await Plotly.react(
    chart,
    traces,
    { ...layout, width, height, uirevision: revision },
    {
      displaylogo: false,
      showTips: false,
      modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
    },
  );
  chart.ariaBusy = "false";
}

/**
 * A saved figure is always on white, and names its slice.
 * @param {View} view
 * @param {"svg" | "png"} format
 * @returns {Promise<void>}
 */
export async function saveFigure(view, format) {
  const panels = figureOf(view, LIGHT, 900, new Readings()).panels,
    width = panels > 1 ? 340 + 200 * panels : 600;
  const { traces, layout, height, subject } = figureOf(view, LIGHT, width, new Readings());
  const slice = [subject, sliceText(view)].filter(Boolean).join(", at ");

  // Plotly keeps the reader's zoom in the layout of the chart on show.
  const onShow = /** @type {{layout: Record<string, Spec>}} */ (/** @type {unknown} */ (part("chart"))).layout;
  for (const axis of Object.keys(layout).filter((key) => /^[xy]axis/.test(key) && onShow[key]?.autorange === false)) {
    Object.assign(/** @type {Spec} */ (layout[axis]), { range: onShow[axis].range });
  }
  if (slice) {
    layout.title = {
      text: literal(clipped(slice, width / 7)),
      font: { size: 12, color: LIGHT.soft },
      x: 0.99,
      xanchor: "right",
      y: 0,
      yanchor: "bottom",
      pad: { b: 8 },
    };
    layout.margin = { .../** @type {Spec} */ (layout.margin), b: 72 };
  }
  const url = await Plotly.toImage(
    { data: traces, layout },
    { format, width, height: 0.9 * height, scale: format === "png" ? 3 : 1 },
  );
  download(`${DATA.run.name}-${view.tab}.${format}`, url);
}
