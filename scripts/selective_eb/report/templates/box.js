"use strict";
const lookup = JSON.parse(document.getElementById("lookup").textContent);

// Each estimand rises with z, so the grid points on either side bound it.
function bracket(band, size) {
  const above = lookup.grid.findIndex((z) => z >= size - 1e-9);
  const below = lookup.grid[above] - size < 1e-9 ? above : above - 1;
  return [band[below][0], band[above][1]];
}

function estimate(band, size) {
  const above = Math.max(1, lookup.grid.findIndex((z) => z >= size - 1e-9));
  const [a, b] = [band[above - 1][2], band[above][2]];
  const share = (size - lookup.grid[above - 1]) / (lookup.grid[above] - lookup.grid[above - 1]);
  return a === null ? null : a + share * (b - a);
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
  if (result.warning) add(answer, "p", result.warning, "warning");
  if (!(size <= last)) {
    add(answer, "p", `This page covers |z| up to ${last}. Use selective-eb interpret beyond that.`, "warning");
    return;
  }
  const percent = [(x) => 100 * x, 1, "%"];
  const cards = [
    ["Shrunken z", "posterior-mean", (mu) => sign * mu, 2, ""],
    ["Chance that it replicates", "replication", ...percent],
    ["Chance that the sign is right", "sign-agreement", ...percent],
  ];
  if (result.se) {
    const effect = (mu) => (result.ratio ? Math.exp(sign * mu * result.se) : sign * mu * result.se);
    const decimals = Math.min(12, Math.max(2, 1 - Math.round(Math.log10(result.se))));
    const title = result.ratio ? "Shrunken ratio" : "Shrunken difference";
    cards.unshift([title, "posterior-mean", effect, decimals, ""]);
  }
  const holder = add(answer, "div", "", "cards");
  for (const [title, estimand, convert, decimals, unit] of cards) {
    const card = add(holder, "section", "", "card");
    add(card, "h3", title);
    const table = add(card, "table");
    for (const prior of lookup.priors) {
      const row = add(table, "tr");
      add(row, "th", prior);
      const band = lookup.bands[prior][estimand];
      add(row, "td", range(bracket(band, size).map(convert), decimals, unit), "number");
      const best = estimate(band, size);
      const shown = best === null ? "" : `(${convert(best).toFixed(unit ? 0 : decimals)}${unit})`;
      add(row, "td", shown.replace("-", "−"), "number estimate");
    }
  }
}

document.getElementById("result").addEventListener("input", (event) => show(event.target.value));
