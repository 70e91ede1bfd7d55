// @ts-check
// Colours, and the frame of a figure. Hues are Okabe and Ito's, and no meaning rests on colour alone.

import { DATA, isFormula } from "./results.js";
import { clipped, literal } from "./text.js";

/** @type {Theme} */
export const LIGHT = {
  ink: "#1c2128",
  soft: "#59636e",
  grid: "#e9ecef",
  paper: "#ffffff",
  band: "rgba(110,120,135,0.16)",
  hues: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f5a2b", "#777777"],
  diverging: ["#1f5c99", "#5b9bd0", "#b7d5ea", "#f5f4f1", "#fbd3a4", "#ee9544", "#b8500a"],
  rising: ["#f7fbe6", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#0c2c84"],
};

/** @type {Theme} */
export const DARK = {
  ink: "#e6e9ed",
  soft: "#9ba5b1",
  grid: "#2a3039",
  paper: "#171b21",
  band: "rgba(160,170,185,0.2)",
  hues: ["#56b4e9", "#f5873b", "#2fc79b", "#e59ac4", "#f0e442", "#8c9eff", "#c9a877", "#aaaaaa"],
  diverging: ["#7fbdf0", "#3d83bd", "#27496a", "#262b33", "#6a4421", "#bd6d22", "#f5a653"],
  rising: ["#1d2040", "#3b3f7f", "#31688e", "#21918c", "#35b779", "#90d743", "#fde725"],
};

const FONT = "Helvetica, Arial, sans-serif";
const DASHES = ["9px,4px", "2px,3px", "9px,3px,2px,3px", "4px,3px", "14px,4px"];
const SYMBOLS = ["square", "triangle-up", "diamond", "triangle-down", "pentagon"];

/**
 * A method looks the same in every chart.
 * @param {Method} method
 * @param {Theme} theme
 * @returns {{colour: string, dash: string, symbol: string}}
 */
export function lookOf(method, theme) {
  if (method.kind === "Exact") return { colour: theme.ink, dash: "solid", symbol: "circle" };
  const formulas = DATA.methods.filter(isFormula);
  if (method.kind === "Simulation") {
    const alone = DATA.methods.every((other) => other.kind !== "Exact");
    return { colour: alone ? theme.ink : theme.hues[formulas.length % theme.hues.length], dash: "solid", symbol: "circle" };
  }
  const i = formulas.indexOf(method);
  return { colour: theme.hues[i % theme.hues.length], dash: DASHES[i % DASHES.length], symbol: SYMBOLS[i % SYMBOLS.length] };
}

/** @param {string} colour as #rrggbb @returns {number[]} */
export function channels(colour) {
  return [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));
}

/**
 * The i-th of so many lines: distinct hues for a few, and for more a ramp that leaves out its faintest end.
 * @param {number} i
 * @param {number} count
 * @param {Theme} theme
 * @returns {string}
 */
export function lineColour(i, count, theme) {
  if (count <= theme.hues.length) return theme.hues[i];
  const place = 2 + (3.999 * i) / (count - 1),
    [from, to] = theme.rising.slice(Math.floor(place)).map(channels);
  return `#${from
    .map((start, c) =>
      Math.round(start + (to[c] - start) * (place % 1))
        .toString(16)
        .padStart(2, "0"),
    )
    .join("")}`;
}

/** @param {string[]} colours @returns {[number, string][]} */
export function colourScale(colours) {
  return colours.map((colour, i) => [i / (colours.length - 1), colour]);
}

/** The frame of a figure: panels side by side, and in each one plot or two. */
export class Frame {
  /**
   * @param {string[]} titles of the panels
   * @param {Theme} theme
   * @param {number} width in pixels
   * @param {number} gap between panels, in pixels
   */
  constructor(titles, theme, width, gap) {
    this.theme = theme;
    this.panels = titles.length;
    this.gap = gap / Math.max(width - 100, 300);
    /** @type {Spec[]} */
    this.shapes = [];
    /** @type {Spec} */
    this.layout = {
      font: { family: FONT, size: 13, color: theme.ink },
      paper_bgcolor: theme.paper,
      plot_bgcolor: theme.paper,
      margin: { l: 64, r: 16, t: 12, b: 48 },
      hovermode: "closest",
      hoverlabel: { bgcolor: theme.paper, bordercolor: theme.soft, font: { family: FONT, color: theme.ink }, align: "left" },
      legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", itemwidth: 40, itemclick: false, itemdoubleclick: false },
      modebar: { bgcolor: theme.paper, color: theme.soft, activecolor: theme.ink },
      shapes: this.shapes,
      annotations: titles.map((title, panel) => ({
        text: title && `<b>${literal(clipped(title))}</b>`,
        showarrow: false,
        xref: "paper",
        x: this.span(panel)[0],
        xanchor: "left",
        yref: "paper",
        y: 0.945,
        yanchor: "bottom",
      })),
    };
  }

  /** @param {number} panel @returns {[number, number]} */
  span(panel) {
    const width = (1 - this.gap * (this.panels - 1)) / this.panels,
      start = panel * (width + this.gap);
    return [start, Math.min(1, start + width)];
  }

  /**
   * Adds a plot, and returns the keys that put a trace in it. All plots zoom together along x.
   * @param {number} panel
   * @param {"whole" | "upper" | "lower"} storey
   * @param {Spec} xAxis
   * @param {Spec} yAxis
   * @returns {{xaxis: string, yaxis: string}}
   */
  plot(panel, storey, xAxis, yAxis) {
    const number = 1 + panel + (storey === "lower" ? this.panels : 0),
      id = number === 1 ? "" : `${number}`;
    const { soft, grid } = this.theme;
    const common = {
      showline: true,
      linecolor: soft,
      ticks: "outside",
      ticklen: 4,
      tickcolor: soft,
      gridcolor: grid,
      zeroline: false,
      automargin: true,
      tickfont: { size: 12 },
    };
    this.layout[`xaxis${id}`] = {
      ...common,
      ...xAxis,
      domain: this.span(panel),
      anchor: `y${id}`,
      matches: id ? "x" : undefined,
      ...(storey === "upper" ? { showticklabels: false, title: undefined } : {}),
    };
    this.layout[`yaxis${id}`] = {
      ...common,
      ...yAxis,
      domain: { whole: [0, 0.94], upper: [0.37, 0.94], lower: [0, 0.33] }[storey],
      anchor: `x${id}`,
      ...(panel > 0 ? { title: undefined } : {}),
    };
    return { xaxis: `x${id}`, yaxis: `y${id}` };
  }
}

/** @param {Spec} axis @param {string} title @returns {Spec} */
export function titled(axis, title) {
  return { ...axis, title: { text: literal(clipped(title, 60)), standoff: 8, font: { size: 14 } } };
}

/** @param {Measure} measure @param {number} jobClass @returns {string} */
export function classTitle(measure, jobClass) {
  const name = measure.classes[jobClass];
  return measure.searched ? name : name === "all" ? "all classes" : /^\d+$/.test(name) ? `class ${name}` : name;
}
