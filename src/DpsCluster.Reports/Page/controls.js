// @ts-check
// The tabs and selectors, which are built afresh from the view after every change.

import { DATA, GRID_DIRECTIONS, JOINT_VARIABLES, MEASURES } from "./results.js";
import { clipped, element, part } from "./text.js";
import { classGroup, fixedDirections, isMappable, linesChoices, showMeasure } from "./view.js";

const MOST_OPTIONS = 16;

/** @type {[Spacing, string][]} */
const SPACINGS = [
  ["auto", "auto"],
  ["linear", "linear"],
  ["log", "log"],
];

/** @returns {[View["tab"], string][]} */
export function tabsOffered() {
  /** @type {[View["tab"], string, boolean][]} */
  const tabs = [
    ["curves", "Curves", true],
    ["map", "Heat map", MEASURES.some(isMappable)],
    ["joint", "Joint distribution", JOINT_VARIABLES.length > 1],
    ["versus", "Metric against metric", GRID_DIRECTIONS.length > 0],
  ];
  return tabs.filter(([, , offered]) => offered).map(([tab, name]) => [tab, name]);
}

/** @param {View} view @param {(held?: Direction) => void} changed @returns {void} */
export function showControls(view, changed) {
  /**
   * A choice of one thing is no choice, and is left out.
   * @template T
   * @param {string} name
   * @param {[T, string][]} options
   * @param {T} value
   * @param {(value: T) => void} set
   * @param {Direction} [held]
   * @returns {HTMLElement[]}
   */
  function choice(name, options, value, set, held) {
    const select = element(
      "select",
      { name },
      ...options.map(([option, text]) => element("option", { selected: option === value }, clipped(text, 80))),
    );
    select.onchange = () => {
      set(options[select.selectedIndex][0]);
      changed(held);
    };
    return options.length > 1 ? [element("label", {}, element("span", {}, name), select)] : [];
  }

  /** @param {string} name @param {boolean} checked @param {(checked: boolean) => void} set @returns {HTMLElement} */
  function tick(name, checked, set) {
    const box = element("input", { type: "checkbox", name, checked });
    box.onchange = () => {
      set(box.checked);
      changed();
    };
    return element("label", { className: "tick" }, box, name);
  }

  /** @param {Direction} direction @returns {HTMLElement[]} */
  function selector(direction) {
    const index = view.chosen.get(direction) ?? 0,
      set = (/** @type {number} */ chosen) => void view.chosen.set(direction, chosen);
    if (direction.size <= (direction.labelled ? 500 : MOST_OPTIONS)) {
      return choice(
        direction.name,
        Array.from({ length: direction.size }, (_, i) => [i, direction.label(i)]),
        index,
        set,
        direction,
      );
    }
    const slider = element("input", {
      type: "range",
      name: direction.name,
      min: "0",
      max: `${direction.size - 1}`,
      value: `${index}`,
    });
    const output = element("output", {}, direction.label(index));
    slider.oninput = () => output.replaceChildren(direction.label(slider.valueAsNumber));
    slider.onchange = () => {
      set(slider.valueAsNumber);
      changed(direction);
    };
    return [element("label", {}, element("span", {}, `${direction.name} = `, output), slider)];
  }

  /** @param {string} side @param {Quantity} quantity @returns {HTMLElement[]} */
  function quantityChoices(side, quantity) {
    const { measure } = quantity;
    const atText = (/** @type {Question} */ question, /** @type {number} */ i) =>
      DATA.atVaries ? `entry ${i + 1}` : question.at.join(":");
    return [
      ...choice(
        `${side}: metric`,
        MEASURES.map((other) => [other, other.name]),
        measure,
        (other) =>
          Object.assign(quantity, {
            measure: other,
            question: other.questions[0],
            jobClass: Math.min(quantity.jobClass, other.classes.length - 1),
          }),
      ),
      ...choice(
        `${side}: at`,
        measure.questions.map((question, i) => [question, atText(question, i)]),
        quantity.question,
        (question) => (quantity.question = question),
      ),
      ...choice(
        `${side}: class`,
        measure.classes.map((name, i) => [i, name]),
        quantity.jobClass,
        (i) => (quantity.jobClass = i),
      ),
    ];
  }

  const { measure, tab } = view,
    judged = measure.searched ? [] : measure.methods.filter((method) => method.judged > 0);
  /** @type {(directions: Direction[]) => [Direction | null, string][]} */
  const named = (directions) => directions.map((direction) => [direction, direction.name]);
  /** @type {[Variable | null, string][]} */
  const variables = (tab === "joint" ? JOINT_VARIABLES : measure.variables).map((variable) => [variable, variable.title]);
  const groups = [
    ...new Set([...measure.classes.map((_, i) => classGroup(measure, i).join()), ...measure.classes.map((_, i) => `${i}`)]),
  ];
  const colours = [
    ...judged.map((method) => ({ method, error: true })),
    ...measure.methods.map((method) => ({ method, error: false })),
  ];

  const subject = () => [
    ...choice(
      "Metric",
      MEASURES.filter((other) => tab !== "map" || isMappable(other)).map((other) => [other, other.name]),
      measure,
      (other) => showMeasure(view, other),
    ),
    ...choice(
      measure.searched ? "Axes" : "Classes",
      groups.map((group) => [
        group,
        group
          .split(",")
          .map((i) => measure.classes[Number(i)])
          .join(", "),
      ]),
      view.classes.join(),
      (group) => (view.classes = group.split(",").map(Number)),
    ),
  ];
  const acrossAxis = () =>
    choice("Across", variables, view.x, (x) => Object.assign(view, { x, y: x === view.y ? view.x : view.y }));
  const upAxis = () => choice("Up", variables, view.y, (y) => Object.assign(view, { y, x: y === view.x ? view.y : view.x }));
  const lines = () =>
    choice(
      "A line for each",
      [[null, "method"], ...named(linesChoices(view))],
      view.lines,
      (direction) => (view.lines = direction),
    );
  const what = {
    curves: () => [...subject(), ...acrossAxis(), ...lines()],
    map: () => [
      ...subject(),
      ...choice(
        "Colour",
        colours.map((colour) => [colour, `${colour.error ? "error" : "value"} of ${colour.method.name}`]),
        colours.find(({ method, error }) => method === view.colour.method && error === view.colour.error) ?? colours[0],
        (colour) => (view.colour = colour),
      ),
      ...acrossAxis(),
      ...upAxis(),
    ],
    joint: () => [...acrossAxis(), ...upAxis()],
    versus: () => [
      ...quantityChoices("Across", view.across),
      ...quantityChoices("Up", view.up),
      ...choice("Along", [...named(GRID_DIRECTIONS), [null, "all points"]], view.along, (direction) => (view.along = direction)),
      ...lines(),
    ],
  }[tab]();

  const hasRest = tab === "map" && view.colour.error && fixedDirections({ ...view, worstOfRest: false }).length > 0;
  const where = [
    ...(hasRest ? [tick("Worst over the other axes", view.worstOfRest, (checked) => (view.worstOfRest = checked))] : []),
    ...fixedDirections(view).flatMap(selector),
  ];
  const methods =
    tab === "map" || measure.methods.length < 2
      ? []
      : measure.methods.map((method) =>
          tick(method.name, !view.hidden.has(method), (checked) =>
            checked ? view.hidden.delete(method) : view.hidden.add(method),
          ),
        );
  /** @type {[View["curves"], string][]} */
  const storeys = [
    ["both", "values and errors"],
    ["values", "values"],
    ["errors", "errors"],
  ];
  const how = [
    ...(tab === "curves" && judged.length > 0 ? choice("Show", storeys, view.curves, (curves) => (view.curves = curves)) : []),
    ...(tab === "joint" ? [] : choice("Scale across", SPACINGS, view.xSpacing, (spacing) => (view.xSpacing = spacing))),
    ...choice(tab === "joint" ? "Scale of colour" : "Scale up", SPACINGS, view.ySpacing, (spacing) => (view.ySpacing = spacing)),
  ];

  const focused = document.activeElement?.getAttribute("name");
  part("tabs").replaceChildren(
    ...tabsOffered().map(([other, name]) =>
      element(
        "button",
        {
          name,
          ariaPressed: `${other === tab}`,
          onclick: () => {
            Object.assign(view, { tab: other }, other === "joint" ? { x: null, y: null } : {});
            changed();
          },
        },
        name,
      ),
    ),
  );
  part("controls").replaceChildren(
    ...[what, where, methods, how].filter((group) => group.length > 0).map((group) => element("div", {}, ...group)),
  );
  if (focused) document.getElementsByName(focused)[0]?.focus({ preventScroll: true });
}
