// @ts-check
// Puts the page together, and draws it again whenever the view, the theme or the width changes.

const VIEW = openingView();
const PREFERS_DARK = matchMedia("(prefers-color-scheme: dark)");

/** @param {boolean} dark @returns {void} */
function showTheme(dark) {
  document.documentElement.classList.toggle("dark", dark);
  part("theme").replaceChildren(dark ? "Light" : "Dark");
  redraw();
}

/** @returns {boolean} */
function isDark() {
  return document.documentElement.classList.contains("dark");
}

/** @param {Direction} [held] @returns {void} */
function redraw(held) {
  settle(VIEW, held);
  showControls(VIEW, redraw);
  void showFigure(VIEW, isDark() ? DARK : LIGHT);
}

/** @param {WorstRow & {method: Method}} row @returns {void} */
function openRow(row) {
  Object.assign(VIEW, { tab: "curves", lines: null });
  showRow(VIEW, row);
  redraw();
  part("explorer").scrollIntoView();
}

// With nothing to plot against, the numbers say more than the chart.
part("numbers").toggleAttribute("open", DATA.points > 0 && VIEW.x === null);
showAbout();
showMethods(openRow);
showWorst(openRow);
showTheme(PREFERS_DARK.matches);

PREFERS_DARK.onchange = () => showTheme(PREFERS_DARK.matches);
part("theme").onclick = () => showTheme(!isDark());
part("save-svg").onclick = () => saveFigure(VIEW, "svg");
part("save-png").onclick = () => saveFigure(VIEW, "png");

let resizing = 0;
addEventListener("resize", () => {
  clearTimeout(resizing);
  resizing = setTimeout(() => showFigure(VIEW, isDark() ? DARK : LIGHT), 150);
});
