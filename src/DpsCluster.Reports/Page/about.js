// @ts-check
// The words around the charts: the finding, the warnings, and what was run.

import { DATA, isFormula, WORST } from "./results.js";
import { clipped, counted, download, element, part, percent, quoted, shown } from "./text.js";

/** @returns {(Node | string)[]} */
function finding() {
  const formulas = DATA.methods.filter((method) => method.kind !== "Simulation" && method.judged > 0);
  const total = (/** @type {"judged" | "outliers" | "undecided"} */ key) =>
    formulas.reduce((sum, method) => sum + method[key], 0);
  const worst = WORST.find((row) => formulas.includes(row.method));
  if (!worst) {
    const unjudged = DATA.methods.some(isFormula) ? " No approximation was judged." : "",
      verdict = formulas.length > 0 ? " No bound was found violated." : unjudged;
    return [`${counted(DATA.run.done, "point")}, by ${DATA.methods.map((method) => method.name).join(", ")}.${verdict}`];
  }
  const where = DATA.axes.map((axis, i) => `${axis.name}\u00a0=\u00a0${shown(worst.coordinates[i])}`).join(", ");
  const undecided = total("undecided") > 0 ? `, and ${counted(total("undecided"))} undecided` : "";
  return [
    `Over ${counted(DATA.run.done, "point")}, `,
    element(
      "strong",
      {},
      `${total("outliers") > 0 ? counted(total("outliers")) : "none"} of ${counted(total("judged"), "approximate value")}`,
    ),
    ` ${total("outliers") > 1 ? "are outliers" : "is an outlier"}${undecided}. The worst is ${worst.method.name}, off by `,
    element("strong", {}, Number.isFinite(Number(worst.error)) ? percent(Number(worst.error)) : "an infinite factor"),
    `${where && ` at ${clipped(where, 160)}`}.`,
  ];
}

/** @returns {[kind: string, text: string][]} */
function notices() {
  const { done, points, failed, complete } = DATA.run;
  const disagreements = DATA.methods.find((method) => method.kind === "Simulation")?.outliers ?? 0;
  const thinned = DATA.dimensions
    .filter((dimension) => dimension.thinned)
    .map(
      ({ axes, indexes, count }) =>
        `${counted(indexes.length)} of ${counted(count)} values of ` +
        clipped(axes.map((axis) => DATA.axes[axis].name).join(", "), 60),
    );
  /** @type {[boolean, string, string][]} */
  const all = [
    [
      disagreements > 0,
      "alarm",
      `Simulation and exact disagree beyond chance in ${counted(disagreements, "row")}. ` +
        "That means a bug in dps: do not publish these numbers.",
    ],
    [
      !complete,
      part("watch").hidden ? "alarm" : "",
      `This run is not finished: these are ${counted(done)} of ${counted(points, "point")}.`,
    ],
    [failed > 0, "alarm", `${counted(failed, "point")} failed. Running the campaign again retries them.`],
    [
      DATA.points < done,
      "",
      `${DATA.sketch ? "To spare the run" : "To keep this page small"}, ` +
        `the charts show ${counted(DATA.points)} of ${counted(done, "point")}: ${thinned.join("; ")}. ` +
        "The values kept are evenly spread, and include those of the worst outlier. The tables are drawn from every point.",
    ],
    [
      DATA.atStep > 1,
      "",
      `To keep this page small, the charts show one in ${DATA.atStep} of the values that each metric is asked at.`,
    ],
  ];
  return all.filter(([applies]) => applies).map(([, kind, text]) => [kind, text]);
}

/** @returns {void} */
export function showAbout() {
  const { name, version, file, text, overrides, files, seed, threshold } = DATA.run;
  part("finding").replaceChildren(...finding());
  part("notices").replaceChildren(...notices().map(([kind, words]) => element("p", { className: `notice ${kind}` }, words)));
  part("threshold").replaceChildren(`${shown(100 * threshold)}%`);
  part("provenance").replaceChildren(
    `Computed by dps ${version}, with seed ${seed}. To run it again, save the campaign and type:`,
  );
  part("rerun").replaceChildren(
    `dps run ${quoted(file)}${overrides.map((setting) => ` --set ${quoted(setting)}`).join("")}\n`,
    `dps report ${quoted(name)} --out ${quoted(`${name}.html`)}`,
  );
  part("files").replaceChildren(
    ...files.map((data) =>
      element(
        "li",
        {},
        "It needs ",
        element("code", {}, data.name),
        `: ${counted(data.bytes, "byte")} with SHA-256 `,
        element("code", {}, data.sha256),
      ),
    ),
  );
  part("source").replaceChildren(text ?? `${file} is too long to include here.`);
  part("save-source").hidden = text === null;
  part("save-source").replaceChildren(`Save ${file}`);
  part("save-source").onclick = () => download(file, URL.createObjectURL(new Blob([text ?? ""], { type: "application/yaml" })));
}
