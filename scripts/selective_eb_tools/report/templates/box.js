"use strict";
const lookup = JSON.parse(document.getElementById("lookup").textContent);

// Everything here rises with z, so the grid points on either side bound it.
function bracket(name, size) {
  const { grid, ends } = lookup[name];
  const above = grid.findIndex((z) => z >= size - 1e-9);
  const below = grid[above] - size < 1e-9 ? above : above - 1;
  return [ends[below][0], ends[above][1]];
}

function range([a, b], decimals, unit = "") {
  const scale = 10 ** decimals;
  const ends = [Math.floor(Math.min(a, b) * scale + 1e-6), Math.ceil(Math.max(a, b) * scale - 1e-6)];
  return ends.map((end) => (end / scale + 0).toFixed(decimals).replace("-", "−") + unit).join(" to ");
}

function percents([lower, upper]) {
  return upper <= 1 && lower >= 0.99 ? "at least 99%" : range([100 * lower, 100 * upper], 0, "%");
}

// The range of the true effect, from the scale of z to that of the result.
function effectBlanks(result, ends) {
  const decimals = Math.min(12, Math.max(2, 1 - Math.round(Math.log10(result.se ?? 1))));
  const reported = ends.map((mu) => (result.ratio ? Math.exp(mu * result.se) : mu * result.se));
  return {
    range: result.se ? range(reported, decimals) : `z = ${range(ends, 2)}`,
    verdict: ends[0] * ends[1] <= 0 ? "includes" : "excludes",
    null: result.ratio ? 1 : 0,
  };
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
  const [size, sign, last] = [Math.abs(result.z), result.z < 0 ? -1 : 1, lookup.replication.grid.at(-1)];
  add(answer, "p", `Read as z = ${result.z.toFixed(2).replace("-", "−")}.`);
  if (result.warning) add(answer, "p", result.warning, "warning");
  if (!result.unsigned && sign * lookup.direction < 0) add(answer, "p", lookup.againstField, "warning");
  const isAsReported = size >= lookup.asReported.from && size < Infinity;
  if (!(size <= last || isAsReported)) {
    add(answer, "p", `This page covers |z| up to ${last}. Use ${ELSEWHERE} beyond that.`, "warning");
    return;
  }
  const card = add(answer, "section", "", "card");
  const say = (key, blanks) => add(card, "p", lookup.sentences[key].replace(/{(\w+)}/g, (_, name) => blanks[name]));
  if (isAsReported) {
    say("as-reported", effectBlanks(result, [result.z - 1.96, result.z + 1.96]));
    add(card.lastChild, "small", ` ${lookup.asReported.why}`);
    return;
  }
  if (lookup["true-z"].ends.length) {
    say("effect", effectBlanks(result, bracket("true-z", size).map((mu) => sign * mu)));
  }
  say("direction", { chance: percents(bracket("sign-agreement", size)) });
  say("repeat", { chance: percents(bracket("replication", size)) });
  const real = lookup.real.lines.flatMap(([none, all]) => bracket("replication", size).map((exact) => none + (all - none) * exact));
  say("real", { chance: percents([Math.min(...real), Math.max(...real)]) });
  add(card.lastChild, "small", ` ${lookup.real.basis}`);
  if (size >= 0.1) {
    const share = percents(bracket("posterior-mean", size).map((mu) => mu / size));
    say("average", { share, scale: result.ratio ? ", on the log scale" : "" });
  }
}

document.getElementById("result").addEventListener("input", (event) => show(event.target.value));
