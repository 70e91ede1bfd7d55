// @ts-check
// Shows results, and draws them again whenever they, the view, the theme or the width change.

import { showAbout } from "./about.js";
import { choicesOf, viewOf } from "./choices.js";
import { showControls } from "./controls.js";
import { saveFigure, showFigure } from "./figure.js";
import { DARK, LIGHT } from "./look.js";
import { load } from "./results.js";
import { showMethods, showWorst } from "./tables.js";
import { part } from "./text.js";
import { openingView, settle, showRow } from "./view.js";
/** @import { Choices } from "./choices.js" */

const PREFERS_DARK = matchMedia("(prefers-color-scheme: dark)");

/** @type {View | undefined} */
let view;

/** @type {Choices | undefined} the view as the reader last left it; until then, each update opens afresh */
let choices;

/** Counts the reader's changes of view. The chart keeps its zoom for as long as this stays. */
let revision = 1;

/** @param {PageData} data @returns {void} */
export function showResults(data) {
  load(data);
  const first = !view;
  view = choices ? viewOf(choices) : openingView();
  settle(view);

  // With nothing to plot against, the numbers say more than the chart.
  if (first) part("numbers").toggleAttribute("open", data.points > 0 && view.x === null);
  showAbout();
  showMethods(openRow);
  showWorst(openRow);
  showControls(view, changeView);
  draw();
}

/** @returns {void} */
function draw() {
  if (view) void showFigure(view, isDark() ? DARK : LIGHT, revision);
}

/** @param {Direction} [held] @returns {void} */
function changeView(held) {
  if (!view) return;
  settle(view, held);
  choices = choicesOf(view);
  revision++;
  showControls(view, changeView);
  draw();
}

/** @param {WorstRow & {method: Method}} row @returns {void} */
function openRow(row) {
  if (!view) return;
  Object.assign(view, { tab: "curves", lines: null });
  showRow(view, row);
  changeView();
  part("explorer").scrollIntoView();
}

/** @param {boolean} dark @returns {void} */
function showTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  part("theme").replaceChildren(dark ? "Light" : "Dark");
  draw();
}

/** @returns {boolean} */
function isDark() {
  return document.documentElement.classList.contains("dark");
}

showTheme(PREFERS_DARK.matches);
PREFERS_DARK.onchange = () => showTheme(PREFERS_DARK.matches);
part("theme").onclick = () => showTheme(!isDark());
part("save-svg").onclick = () => view && saveFigure(view, "svg");
part("save-png").onclick = () => view && saveFigure(view, "png");

// A reader who zooms has chosen the view too.
part("chart").addEventListener("pointerdown", () => (choices ??= view && choicesOf(view)), { capture: true });

let resizing = 0;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(draw, 150);
});
