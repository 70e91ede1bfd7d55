// @ts-check
// Numbers and users' words as text. No label ever passes through an HTML parser.

/** @param {Value} value @param {number} [digits] @returns {string} */
export function shown(value, digits = 5) {
  if (typeof value === "string") return value;
  if (!Number.isFinite(value)) return "–";
  const rounded = Number(value.toPrecision(digits)),
    size = Math.abs(rounded);
  return (size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential() : String(rounded))
    .replace(/^-/, "−")
    .replace("e+", "e");
}

/** @param {number} error @param {number} [digits] @returns {string} */
export function percent(error, digits = 3) {
  if (Number.isNaN(error)) return "–";
  return Number.isFinite(error) ? `${error > 0 ? "+" : ""}${shown(100 * error, digits)}%` : "infinite";
}

/** @param {number} probability @returns {string} such as "p99.9" */
export function percentileName(probability) {
  return `p${shown(100 * probability, 12)}`;
}

/** @param {number} count @param {string} [noun] @returns {string} */
export function counted(count, noun) {
  return count.toLocaleString("en-US") + (noun ? ` ${noun}${count === 1 ? "" : "s"}` : "");
}

/**
 * Text for Plotly, which reads tags, entities and templates. Its SVG export takes "&word;" for an entity
 * even when escaped, so an invisible word joiner goes between.
 * @param {string} text
 * @returns {string}
 */
export function literal(text) {
  return text.replace(/&(?=#?\w+;)/g, "&\u2060").replace(/[&<>%$]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/**
 * An argument as it would be typed in a POSIX shell.
 * @param {string} argument
 * @returns {string}
 */
export function quoted(argument) {
  return /^[\w./:@=+,-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`;
}

/** @param {string} text @param {number} [most] @returns {string} */
export function clipped(text, most = 40) {
  if (text.length <= most) return text;
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} id @returns {HTMLElement} */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} name @param {string} url @returns {void} */
export function download(name, url) {
  element("a", { download: name, href: url }).click();
}

/**
 * @template T
 * @param {Iterable<T>} items
 * @param {(item: T) => number} score
 * @returns {T | undefined} the first that scores highest
 */
export function best(items, score) {
  let found,
    highest = -Infinity;
  for (const item of items) {
    const scored = score(item);
    if (found === undefined || scored > highest) [found, highest] = [item, scored];
  }
  return found;
}

/** @template T, Key @param {T[]} items @param {(item: T) => Key} keyOf @returns {Map<Key, T[]>} */
export function grouped(items, keyOf) {
  /** @type {Map<Key, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}
