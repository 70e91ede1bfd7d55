// @ts-check
// The live page: follows the server's events, and finds the server again when it comes back.

import { showResults } from "./main.js";
import { addressOf, recordWork, showProgress } from "./progress.js";
import { part } from "./text.js";

const RETRY_MILLISECONDS = 1000;

/** @type {{status?: LiveStatus, results?: string}} what has come and is not shown yet */
const waiting = {};

/** @type {LiveStatus | undefined} */
let status;
let connected = true,
  heardAt = new Date();

/** @returns {boolean} whether an update would take something from under the reader's hand, or go unseen */
function mustWait() {
  const inUse = ["#results :active", "#watch :active", ".dragcover", ...(CSS.supports("selector(:open)") ? ["select:open"] : [])];
  return document.hidden || document.querySelector(inUse.join()) !== null;
}

/** @returns {string} */
function trouble() {
  const campaign = status?.campaigns.find(({ name }) => name === status?.shown);
  if (connected) return status?.trouble ? `The store cannot be read: ${status.trouble}` : "";
  return campaign?.state === "complete"
    ? "The campaign is complete, and its server has ended. 'dps serve' shows the store again."
    : `No answer from dps since ${heardAt.toLocaleTimeString()}. This page carries on when it is back.`;
}

/** @returns {void} */
function showNews() {
  if (mustWait()) return;
  const { status: latest, results } = waiting;
  waiting.status = waiting.results = undefined;

  // While the store cannot be read, what it last said stays on show.
  if (latest) status = status && latest.trouble && !latest.campaigns.length ? { ...status, trouble: latest.trouble } : latest;
  part("connection").hidden = !trouble();
  part("connection").textContent = trouble();
  if (status) showProgress(status, connected);
  const shown = status?.campaigns.some(({ name }) => name === status?.shown);
  if (results || !shown) part("results").hidden = part("finding").hidden = !results;
  if (results) showResults(JSON.parse(results));
}

/** @returns {void} */
function connect() {
  const source = new EventSource(`api/live${location.search}`);
  source.addEventListener("status", (event) => {
    const latest = /** @type {LiveStatus} */ (JSON.parse(event.data));
    [waiting.status, connected, heardAt] = [latest, true, new Date()];
    recordWork(latest);

    // A reload, or the next connection, stays with this campaign.
    if (latest.shown !== null && !location.search) history.replaceState(null, "", addressOf(latest.shown));
    showNews();
  });
  source.addEventListener("results", (event) => {
    waiting.results = event.data;
    showNews();
  });

  // An EventSource tries again by itself, but not after an answer with an error.
  source.onerror = () => {
    source.close();
    connected = false;
    showNews();
    setTimeout(connect, RETRY_MILLISECONDS);
  };
}

part("results").hidden = true;
part("watch").hidden = false;
document.addEventListener("visibilitychange", showNews);
connect();
