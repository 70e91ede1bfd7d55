// @ts-check
// The live page's own part: the store's campaigns, and how far the one on show has come, node by node.

import { showTable } from "./table.js";
import { clipped, counted, element, part, quoted, shown } from "./text.js";

/** A node's speed is taken over this long, or over as much of it as the page has seen. */
const WINDOW_SECONDS = 20;

/** @type {Map<string, {at: number, node: NodeStatus}[]>} each node at work, as it was of late */
let recent = new Map();

/** @param {string} campaign @returns {string} */
export function addressOf(campaign) {
  return `?${new URLSearchParams({ campaign })}`;
}

/** @param {LiveStatus} status @returns {void} */
export function recordWork({ campaigns, shown: name }) {
  const at = performance.now() / 1000,
    nodes = campaigns.find((campaign) => campaign.name === name)?.nodes ?? [];
  const earlier = (/** @type {NodeStatus} */ now) =>
    (recent.get(now.name) ?? []).filter((then) => at - then.at < WINDOW_SECONDS && then.node.seconds <= now.seconds);
  recent = new Map(nodes.filter((node) => node.cores > 0).map((node) => [node.name, [...earlier(node), { at, node }]]));
}

/** @param {NodeStatus} node @param {"points" | "slices"} what @returns {number} how many it does a second; NaN if unknown */
function speedOf(node, what) {
  const seen = recent.get(node.name) ?? [],
    [first, last] = [seen[0], seen[seen.length - 1]];
  return seen.length > 1 ? (last.node[what] - first.node[what]) / (last.at - first.at) : NaN;
}

/** @param {number} seconds @returns {string} */
function duration(seconds) {
  if (seconds < 120) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  if (seconds < 2 * 3600) return `${Math.round(seconds / 60)} min`;
  return seconds < 2 * 86400 ? `${(seconds / 3600).toFixed(1)} h` : `${counted(Math.round(seconds / 86400))} days`;
}

/** @param {CampaignStatus} campaign @param {boolean} connected @returns {string} */
function outlook({ name, state, nodes, seconds_left: left }, connected) {
  if (state === "interrupted") return `interrupted; to carry on, dps resume ${quoted(name)} on this store`;
  if (state === "complete") return state;
  if (!connected) return "running when last heard from";
  if (nodes.every((node) => node.cores === 0)) return "waiting for workers";
  return left === null ? state : `running, ${duration(left)} left`;
}

/** @param {CampaignStatus[]} campaigns @param {string | null} current @returns {void} */
function showCampaigns(campaigns, current) {
  const link = (/** @type {CampaignStatus} */ { name }) =>
    element("a", { href: addressOf(name), ariaCurrent: name === current ? "page" : null }, clipped(name, 60));
  const bar = (/** @type {CampaignStatus} */ { progress }) =>
    element("span", { className: "share" }, element("progress", { value: progress }), `${Math.floor(100 * progress)}%`);
  showTable(
    part("campaigns"),
    [
      { name: "campaign", value: (campaign) => campaign.name, text: link },
      { name: "state", value: (campaign) => campaign.state },
      { name: "progress", value: (campaign) => campaign.progress, text: bar },
      countColumn("points", (campaign) => campaign.points),
      countColumn("outliers", (campaign) => campaign.outliers),
      {
        name: "time left",
        numeric: true,
        value: (campaign) => campaign.seconds_left ?? NaN,
        text: ({ seconds_left: left }) => (left === null ? "–" : duration(left)),
      },
    ],
    campaigns,
    { first: 8 },
  );
}

/** @template T @param {string} name @param {(row: T) => number} value @returns {Column<T>} */
function countColumn(name, value) {
  return { name, numeric: true, value, text: (row) => counted(value(row)) };
}

/** @param {NodeStatus[]} nodes @param {boolean} connected @returns {void} */
function showNodes(nodes, connected) {
  /** @type {(what: "points" | "slices") => Column<NodeStatus>[]} */
  const work = (what) => {
    const speed = (/** @type {NodeStatus} */ node) => (connected ? speedOf(node, what) : NaN);
    const text = (/** @type {NodeStatus} */ node) =>
      speed(node) >= 100 ? counted(Math.round(speed(node))) : shown(speed(node), 2);
    return [countColumn(what, (node) => node[what]), { name: `${what} a second`, numeric: true, value: speed, text }];
  };
  part("nodes").hidden = nodes.length === 0;
  showTable(
    part("nodes"),
    [
      { name: "node", value: (node) => node.name },
      { name: "now", value: (node) => node.cores, text: (node) => (node.cores > 0 ? counted(node.cores, "core") : "gone") },
      ...work("points"),
      ...(nodes.some((node) => node.slices > 0) ? work("slices") : []),
      { name: "core time", numeric: true, value: (node) => node.seconds, text: (node) => duration(node.seconds) },
    ],
    nodes.toSorted((a, b) => Number(b.cores > 0) - Number(a.cores > 0)),
    { first: 6 },
  );
}

/** @param {LiveStatus} status @param {boolean} connected @returns {void} */
export function showProgress({ campaigns, shown: name }, connected) {
  const campaign = campaigns.find((other) => other.name === name),
    percentage = campaign && `${Math.floor(100 * campaign.progress)}%`;
  document.title = campaign ? `${percentage} ${campaign.name} · dps` : "dps";
  part("name").textContent = name ?? "dps";
  part("store").hidden = campaigns.length === (campaign ? 1 : 0);
  showCampaigns(campaigns, name);
  Object.assign(part("bar"), { value: campaign?.progress ?? 0, hidden: !campaign });
  part("standing").textContent = campaign
    ? `${percentage}, ${counted(campaign.points_done)} of ${counted(campaign.points, "point")}: ${outlook(campaign, connected)}`
    : name === null
      ? "The store holds no campaign yet. Start one with 'dps run FILE'."
      : "The store holds no campaign of this name yet.";
  showNodes(campaign?.nodes ?? [], connected);
}
