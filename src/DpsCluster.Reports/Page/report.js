// @ts-check
// The offline report: the results that the page holds.

import { showResults } from "./main.js";
import { part } from "./text.js";

showResults(JSON.parse(part("data").textContent ?? ""));
