"use strict";
const lookup = JSON.parse(document.getElementById("lookup").textContent);
const NUMBER = "([-+]?(?:\\d+(?:\\.\\d+)?|\\.\\d+)(?:e[-+]?\\d+)?)";
const START = "(?:^|[^a-z0-9])";
const HELP = "Write it like HR 0.70 (95% CI 0.52 to 0.96), z = 2.4 or p = 0.03.";

// The z with two-sided p-value p, by bisection on Simpson's rule for the normal tail.
function zOfP(p) {
  if (Math.abs(p - 0.05) < 1e-12) return 1.96;
  const tail = (z) => {
    let sum = 0;
    for (let i = 0; i <= 1000; i++) {
      sum += (i % 1000 ? 2 + 2 * (i % 2) : 1) * Math.exp(-((z + i / 100) ** 2) / 2);
    }
    return (2 * sum) / 300 / Math.sqrt(2 * Math.PI);
  };
  let [low, high] = [0, 40];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (tail(middle) > p) low = middle;
    else high = middle;
  }
  return low;
}

function only(pattern, text) {
  const matches = [...text.matchAll(new RegExp(pattern, "g"))];
  if (matches.length > 1) throw new Error("Type one result at a time.");
  return matches[0];
}

function fromLimits(match, text, level) {
  let [lower, upper] = [Number(match[1]), Number(match[2])];
  const before = text.slice(0, match.index);
  const names = (words) => new RegExp(`${START}(?:${words})(?![a-z])`).test(before);
  const difference = names("differences?|[sw]?md|rd|beta|β|coefficient|slope|log|[bd] ?=");
  const ratio = names("ratio|relative risk|a?(?:hr|or|rr)|irr");
  if (lower >= upper) throw new Error("The lower limit must be below the upper limit.");
  if (ratio === difference && (ratio || lower >= 0)) {
    throw new Error("Say which it is: start with HR, OR or RR for a ratio, or with “difference”.");
  }
  if (ratio && lower <= 0) throw new Error("The limits of a ratio must be above 0.");
  if (ratio) [lower, upper] = [Math.log(lower), Math.log(upper)];
  const se = (upper - lower) / (2 * zOfP(1 - level));
  return { z: (upper + lower) / 2 / se, se, ratio };
}

function readResult(typed) {
  let level = 0.95;
  const text = typed.normalize("NFKC").toLowerCase().replace(/[−‐‑‒–—]/g, "-")
    .replace(/(\d)·(\d)/g, "$1.$2").replace(/(^|[^\d.])(\d+),(\d+)(?![\d.])/g, "$1$2.$3")
    .replace(/ ?[x×*] ?10\^?(-\d+)/g, "e$1")
    .replace(/(\d\d(?:\.\d+)?) ?%[ -]?(?:confidence interval|ci)|ci ?(\d\d(?:\.\d+)?) ?%/g, (_, a, b) => {
      level = Number(a ?? b) / 100;
      return " ci ";
    })
    .replace(/%/g, "").trim();
  if (level < 0.5) throw new Error("The confidence level must be at least 50%.");
  let match = only(`${START}z ?[=:] ?${NUMBER}`, text) ?? only(`^${NUMBER}$`, text);
  if (match) return { z: Number(match[1]) };
  const limits = `(?:(?:${START}ci|interval)[^\\d;]*?|[(\\[] ?)${NUMBER} ?(?:to|[-,;]) ?${NUMBER}(?![\\d.]*\\) ?[=<>])`;
  if ((match = only(limits, text))) return fromLimits(match, text, level);
  if ((match = only(`${START}p(?:[- ]?value)? ?([=<>≤≥]) ?${NUMBER}`, text))) {
    const p = Number(match[2]);
    if (match[1] !== "=" || p === 0) throw new Error("That only bounds z. Type the confidence interval or the exact p-value.");
    if (!(p > 0 && p <= 1)) throw new Error("A p-value lies between 0 and 1.");
    if (/one[- ](?:sided|tail)/.test(text)) throw new Error("Type the two-sided p-value.");
    return { z: zOfP(p) };
  }
  throw new Error(HELP);
}

// Each estimand rises with z, so the grid points on either side bound it.
function bracket(band, size) {
  const above = lookup.grid.findIndex((z) => z >= size - 1e-9);
  const below = lookup.grid[above] - size < 1e-9 ? above : above - 1;
  return [band[below][0], band[above][1]];
}

function range([a, b], decimals, unit = "") {
  const scale = 10 ** decimals;
  const ends = [Math.floor(Math.min(a, b) * scale + 1e-6), Math.ceil(Math.max(a, b) * scale - 1e-6)];
  return ends.map((end) => (end / scale + 0).toFixed(decimals).replace("-", "−") + unit).join(" to ");
}

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function show(typed) {
  const answer = document.getElementById("answer");
  answer.replaceChildren();
  if (!typed.trim()) return;
  let result;
  try {
    result = readResult(typed);
  } catch (error) {
    add(answer, "p", error.message, "warning");
    return;
  }
  const [size, sign, last] = [Math.abs(result.z), result.z < 0 ? -1 : 1, lookup.grid.at(-1)];
  add(answer, "p", `Read as z = ${result.z.toFixed(2).replace("-", "−")}.`);
  if (!(size <= last)) {
    add(answer, "p", `This page covers |z| up to ${last}. Use selective-eb interpret beyond that.`, "warning");
    return;
  }
  const percent = (ends) => range(ends.map((x) => 100 * x), 1, "%");
  const cards = [
    ["Shrunken z", "posterior-mean", (ends) => range(ends.map((mu) => sign * mu), 2)],
    ["Chance that it replicates", "replication", percent],
    ["Chance that the sign is right", "sign-agreement", percent],
  ];
  if (result.se) {
    const effect = (mu) => (result.ratio ? Math.exp(sign * mu * result.se) : sign * mu * result.se);
    const decimals = Math.min(12, Math.max(2, 1 - Math.round(Math.log10(result.se))));
    const title = result.ratio ? "Shrunken ratio" : "Shrunken difference";
    cards.unshift([title, "posterior-mean", (ends) => range(ends.map(effect), decimals)]);
  }
  const holder = add(answer, "div", "", "cards");
  for (const [title, estimand, format] of cards) {
    const card = add(holder, "section", "", "card");
    add(card, "h3", title);
    const table = add(card, "table");
    for (const prior of lookup.priors) {
      const row = add(table, "tr");
      add(row, "th", prior);
      add(row, "td", format(bracket(lookup.bands[prior][estimand], size)), "number");
    }
  }
}

document.getElementById("result").addEventListener("input", (event) => show(event.target.value));
