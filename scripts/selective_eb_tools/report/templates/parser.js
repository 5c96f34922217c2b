"use strict";
// The whole text must have one of a few plain shapes. Anything else is declined, so that the box
// gives the z that the library gives, or none.
const NUMBER = "([-+]?(?:\\d+(?:\\.\\d+)?|\\.\\d+)(?:e[-+]?\\d+)?)";
const RATIO = "(?:hazard|odds|risk|rate) ratio|ratio|relative risk|a?(?:hr|or|rr)|irr";
const DIFFERENCE = "(?:mean |risk )?difference|log (?:odds|hazard) ratio|[sw]?md|rd|beta|β|coefficient|slope|[bd](?= ?=)";
const GAP = "[ ,;:=()[\\]]*";
const P = `p(?:[- ]?value)? ?([=<>]) ?${NUMBER}`;
const INTERVAL = new RegExp(
  `^\\(?(?:adjusted )?(?:(${RATIO})|(${DIFFERENCE}))?(?: [([][a-z]{2,3}[)\\]])?${GAP}(?:ci${GAP})?` +
    `(?:${NUMBER}(?: ?%| mm ?hg)?(?![\\d.])${GAP})??(?:ci${GAP}|[([]|(?<=\\d[,;] ))` +
    `${NUMBER} ?%? ?(?:to|[-,;]) ?${NUMBER} ?%?${GAP}(?:${P})?[)\\]. ]*$`,
);
const ELSEWHERE =
  "{% if has_terminal %}selective-eb interpret{% else %}the second tab of the Selective EB app{% endif %}";
const HELP = "Write one result, like HR 0.70 (95% CI 0.52 to 0.96), z = 2.4 or p = 0.03. " +
  `For other forms, or a whole abstract, use ${ELSEWHERE}.`;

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

// Whether two limits, as written, differ by 5 or less in their last digit.
function isCoarse(lower, upper) {
  const place = (x) => (x.split("e")[0].split(".")[1] ?? "").length - Number(x.split("e")[1] ?? 0);
  return (upper - lower) * 10 ** Math.max(place(lower), place(upper)) < 5.5;
}

function fromLimits([, ratio, difference, ...numbers], level) {
  let [estimate, lower, upper] = numbers.slice(0, 3).map((x) => (x === undefined ? NaN : Number(x)));
  if (lower >= upper) throw new Error("The lower limit must be below the upper limit.");
  if (estimate < lower || estimate > upper) throw new Error("The estimate lies outside its interval.");
  if (!ratio && !difference && lower >= 0) {
    throw new Error("Say which it is: start with HR, OR or RR for a ratio, or with “difference”.");
  }
  if (ratio && lower <= 0) throw new Error("The limits of a ratio must be above 0.");
  if (ratio) [estimate, lower, upper] = [estimate, lower, upper].map(Math.log);
  const se = (upper - lower) / (2 * zOfP(1 - level));
  const z = (upper + lower) / 2 / se;
  const [relation, p] = [numbers[3], Number(numbers[4])];
  const ofP = p > 0 && p <= 1 ? zOfP(p) : Math.abs(z);
  const [below, above] = [Math.min(ofP, Math.abs(z)), Math.max(ofP, Math.abs(z))];
  const isOdd = above - below > (above > 5 ? below : 0.7) && relation !== (ofP > Math.abs(z) ? ">" : "<");
  if (relation === "=" && isCoarse(numbers[1], numbers[2]) && above - below > 0.05) {
    throw new Error("These limits have too few digits. Type the p-value alone.");
  }
  const leans = Math.abs(estimate - (upper + lower) / 2) > (upper - lower) / 5;
  const warning = isOdd || leans ? "The estimate, its limits and p do not agree. Check them." : "";
  return { z, se, ratio: Boolean(ratio), warning };
}

function readResult(typed) {
  const levels = new Set();
  const text = typed.normalize("NFKC").toLowerCase().replace(/[−‐‑‒–—]/g, "-").replace(/\s+/g, " ")
    .replace(/≤/g, "<").replace(/≥/g, ">").replace(/(\d)·(\d)/g, "$1.$2")
    .replace(/ ?[x×*] ?10\^?(-\d+)/g, "e$1")
    .replace(/confidence interval(?: [([]ci[)\]])?/g, "ci")
    .replace(/(?<![\d.])(\d\d(?:\.\d+)?) ?(?:%|percent)[ -]?ci|ci ?(9\d(?:\.\d+)?) ?%(?=[ :=])/g, (_, a, b) => {
      levels.add(Number(a ?? b) / 100);
      return "ci";
    })
    .trim();
  const [level = 0.95] = levels;
  if (levels.size > 1 || /\d,\d/.test(text)) throw new Error(HELP);
  if (level < 0.5) throw new Error("The confidence level must be at least 50%.");
  let match = text.match(new RegExp(`^(?:z ?[=:] ?)?${NUMBER}$`));
  if (match) return { z: Number(match[1]) };
  if ((match = text.match(INTERVAL))) return fromLimits(match, level);
  if ((match = text.match(new RegExp(`^${P}$`)))) {
    const p = Number(match[2]);
    if (match[1] !== "=" || p === 0) throw new Error("That only bounds z. Type the confidence interval or the exact p-value.");
    if (!(p > 0 && p <= 1)) throw new Error("A p-value lies between 0 and 1.");
    return { z: zOfP(p), unsigned: true };
  }
  throw new Error(HELP);
}
