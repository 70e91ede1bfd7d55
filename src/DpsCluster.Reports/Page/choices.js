// @ts-check
// A view in terms that outlast the results that it was chosen on, so that new results can be shown in the same way.

import { tabsOffered } from "./controls.js";
import { DATA, MEASURES } from "./results.js";
import { best } from "./text.js";
import { classGroup, openingView } from "./view.js";

/**
 * The view by names and by the grid's indexes.
 * @param {View} view
 */
export function choicesOf(view) {
  const quantity = (/** @type {Quantity} */ { measure, question, jobClass }) => ({
    measure: measure.name,
    question: measure.questions.indexOf(question),
    jobClass,
  });
  return {
    ...view,
    measure: view.measure.name,
    hidden: [...view.hidden].map((method) => method.name),
    x: view.x?.title,
    y: view.y?.title,
    lines: view.lines?.key,
    along: view.along?.key,
    chosen: Object.fromEntries([...view.chosen].map(([{ key, indexes }, place]) => [key, indexes?.[place] ?? place])),
    colour: { ...view.colour, method: view.colour.method.name },
    across: quantity(view.across),
    up: quantity(view.up),
  };
}

/** @typedef {ReturnType<typeof choicesOf>} Choices */

/**
 * The view of the results on show that comes nearest to some choices. What they no longer hold is taken from the opening view.
 * @param {Choices} choices
 * @returns {View}
 */
export function viewOf(choices) {
  const opening = openingView(),
    measureOf = (/** @type {string} */ name) => MEASURES.find((other) => other.name === name),
    measure = measureOf(choices.measure) ?? opening.measure,
    directions = new Map(MEASURES.flatMap((other) => other.directions).map((direction) => [direction.key, direction]));
  const variable = (/** @type {string | undefined} */ title) => measure.variables.find((other) => other.title === title) ?? null;
  const quantity = (/** @type {"across" | "up"} */ side) => {
    const { question, jobClass } = choices[side],
      own = measureOf(choices[side].measure);
    return own?.questions[question] && own.classes[jobClass] !== undefined
      ? { measure: own, question: own.questions[question], jobClass }
      : opening[side];
  };
  const placeOf = (/** @type {Direction} */ { key, indexes, size }) => {
    const wanted = choices.chosen[key] ?? 0;
    return indexes ? (best(indexes.keys(), (place) => -Math.abs(indexes[place] - wanted)) ?? 0) : Math.min(wanted, size - 1);
  };
  return {
    ...choices,
    tab: tabsOffered().some(([tab]) => tab === choices.tab) ? choices.tab : opening.tab,
    measure,
    classes: choices.classes.every((jobClass) => jobClass < measure.classes.length) ? choices.classes : classGroup(measure, 0),
    hidden: new Set(DATA.methods.filter((method) => choices.hidden.includes(method.name))),
    x: variable(choices.x),
    y: variable(choices.y),
    lines: directions.get(choices.lines ?? "") ?? null,
    along: directions.get(choices.along ?? "") ?? null,
    chosen: new Map([...directions.values()].map((direction) => [direction, placeOf(direction)])),
    colour: {
      ...choices.colour,
      method: DATA.methods.find((method) => method.name === choices.colour.method) ?? DATA.methods[0],
    },
    across: quantity("across"),
    up: quantity("up"),
  };
}
