// The reproduction report. The rule build_report puts facts.json and the figures beside it.
#let facts = json("facts.json")
#let settings = facts.settings
#let alarm = rgb("#a03c00")
#let methods = (
  floc: "F-localization", amari: "AMARI", wald: "Wald", bootstrap: "bootstrap", zcurve: "z-curve",
)

#set document(title: "Selective EB: reproduction report", date: none)
#set text(size: 10pt)
#set par(justify: true)
#set page(
  paper: "a4", margin: 2.1cm, numbering: "1",
  header: if facts.synthetic {
    align(center, text(fill: alarm, size: 9pt)[*SYNTHETIC DATA* stand in for MEDLINE and Cochrane])
  },
)
#set table(stroke: none, inset: (x: 5pt, y: 3pt))
#set figure(numbering: none)
#set heading(numbering: "I.")
#set ref(supplement: "part")
#show figure: set block(below: 1.6em)
#show figure.caption: set text(size: 9pt)
#show table: set text(size: 9pt)
#show table: set par(justify: false)
#show figure.where(kind: table): set figure.caption(position: top)

#let grouped(n) = if n == none [–] else if n < 1000 { str(n) } else {
  grouped(calc.quo(n, 1000)) + "," + str(1000 + calc.rem(n, 1000)).slice(1)
}
#let fixed(x, digits) = if x == none [–] else {
  let scale = calc.pow(10, digits)
  let whole = int(calc.round(x * scale))
  str(calc.quo(whole, scale)) + "." + str(scale + calc.rem(whole, scale)).slice(1)
}
#let percent(x) = if x == none [–] else [#fixed(100 * x, 1)%]
#let total(key) = facts.agreement.map(row => row.at(key)).sum()
#let ruled(align: auto, head, rows) = table(
  columns: head.len(),
  align: if align == auto { (x, _) => if x == 0 { left } else { right } } else { align },
  table.hline(), table.header(..head.map(strong)), table.hline(stroke: 0.4pt),
  ..rows.flatten().map(cell => [#cell]), table.hline(),
)
#let picture(name, reproduces, caption, width: 100%) = figure(
  image(name + ".pdf", width: width), caption: [*#reproduces.* #caption],
)
#let intervals(name) = {
  let cells = facts.tables.at(name)
  let span = cells.methods.len() + 2
  let line(row) = if row.at(1) == "ours" {
    (table.hline(stroke: 0.4pt), ..row)
  } else {
    row.map(cell => text(fill: luma(35%), style: "italic", cell))
  }
  figure(
    caption: [*#cells.reproduces.* #cells.caption],
    table(
      columns: span, inset: (x: 3.5pt, y: 2.5pt),
      align: (x, _) => if x < 2 { left } else { center },
      table.hline(),
      [], [], ..cells.groups.map(((title, span)) => table.cell(colspan: span, strong(title))),
      [*Prior class*], [], ..cells.methods,
      ..cells.rows.map(line).flatten(), table.hline(),
      ..if cells.notice != "" {
        (table.cell(colspan: span, align: center, text(fill: alarm, size: 8pt)[Our rows are from #cells.notice]),)
      },
    ),
  )
}
#let judged(verdict) = if verdict == "did not come back" { strong(verdict) } else { verdict }
#let count(rows, verdict) = rows.filter(row => row.verdict == verdict).len()
#let notes-of(rows) = rows.map(row => row.note).filter(note => note != none).dedup()

#if facts.synthetic {
  block(fill: alarm.lighten(90%), stroke: alarm, inset: 9pt, width: 100%)[
    *This is a check of the method, not a reproduction.* Every MEDLINE and Cochrane number of ours
    comes from synthetic stand-ins, and says nothing new about either literature. The stand-ins are
    drawn from other people's fits to the real data, and were not tuned to the paper.
  ]
}

#text(size: 17pt, weight: "bold")[Do the paper's numbers come back?]

Chen, Guan, van Zwet and Ignatiadis (March 2026), _Empirical Bayes learning from selectively
reported confidence intervals_, recomputed by Selective EB #facts.version with the solver
#settings.solver and seed #settings.seed. Figures and tables are numbered as in the paper.

= Verdict

#let pinned = facts.provenance.all(source => source.pinned)
#if facts.synthetic [
  *Only the original data can tell.* On the stand-ins, overlap is the most that can be expected,
  and AMARI's intervals are narrow enough to tell a stand-in from the real data.
] else if total("close") == total("published") [
  *Yes: every published interval comes back closely.*
] else if total("overlap") == total("published") [
  *Broadly: every interval overlaps the published one, but not all are close.*
] else [
  *Not all of them.*
]
#if not facts.synthetic and not pinned [*A data file is not the pinned original; see below.*]
We computed #total("computed") of the #total("published") published intervals. Of these,
#total("overlap") overlap the paper's and #total("close") are close: each end lies within
#calc.round(100 * facts.close)% of the published width, after allowing for the paper's rounding.
Overlap says little about width: #facts.widths.len() are much wider or narrower than the paper's
(@widths).

#let codes-agree = facts.codes.all(row => row.agree == row.intervals)
#if codes-agree [
  *Our code agrees with the authors' own* where both were run on the same data (@codes). So a larger
  difference from the paper points to the data.
] else [
  *In this run, our code does not give the intervals of the authors' code* on the same data (@codes).
]
The exception is the posterior mean under the class `all`, where their code has an error that
reaches two printed intervals (@error).

Of #facts.statements.len() statements in the paper's text, #count(facts.statements, "came back")
came back and #count(facts.statements, "did not come back") did not#if not facts.medline.is_authors [, on data that are not the authors'];; the others get no verdict
(@statements). In the coverage study (#settings.replicates replicates, @coverage),
#if count(facts.claims, "too few replicates") > 0 [
  there are too few replicates to judge the paper's claims. #notes-of(facts.claims).join()
] else [
  #count(facts.claims, "came back") of the paper's #facts.claims.len() claims came back.
]

#let analyses = facts.analyses.values()
#let titles(rows) = rows.map(row => "“" + row.title + "”").join(", ", last: " and ")
#if analyses.any(row => row.changed) [
  *The config changes the paper's settings* for #titles(analyses.filter(row => row.changed)), so
  those intervals answer another question than the published ones beside them.
]
#if analyses.any(row => row.results == 0) [
  *The data have no results* for #titles(analyses.filter(row => row.results == 0)), so those
  figures and tables are empty.
]

#let medline = facts.medline
#if not facts.synthetic [
  #if medline.is_authors [
    *The MEDLINE sample is the authors':* replaying their draw gives their counts,
  ] else if settings.medline_draw == "seeded" [
    *The MEDLINE sample is not the authors':* `medline_draw` asks for our own draw. They count
  ] else [
    *The MEDLINE sample is not the authors':* replaying their draw gives #grouped(medline.results)
    results and #grouped(medline.used) used, where they count
  ]
  #grouped(medline.paper.results) and #grouped(medline.paper.used). Of the #total("medline")
  MEDLINE intervals, *#total("medline_reproduced") are reproduced*, #total("medline_digits") of them
  to the printed digits. The Cochrane sample cannot be replayed, as the authors publish no script for it.
]

#align(center, ruled(
  ("Method", "Published", "Computed", "Overlap", "Close", "Reproduced", "Same digits", "Our width / theirs"),
  facts.agreement.map(r => (
    methods.at(r.method), r.published, r.computed, r.overlap, r.close, r.reproduced, r.digits,
    r.width_ratios.map(ratio => fixed(ratio, 2)).join([ to ]),
  )),
))
#text(size: 9pt)[
  An interval is _reproduced_ if it differs by no more than the paper's rounding and the gap between
  the two codes. For F-localization that means the printed digits. For AMARI it allows
  #calc.round(100 * facts.amari_gap)% of the width. Expect this only on the authors' own sample.
]

= Where the data come from

#grid(columns: (1fr, 1fr), gutter: 14pt, ..facts.provenance.map(source => [
  #set par(justify: false)
  #set text(size: 9pt)
  *#(medline: "MEDLINE", cochrane: "Cochrane").at(source.corpus)*#if source.credit != "" [: #source.credit] \
  #source.source.replace("/", "/\u{200b}") \
  #raw(source.file) \
  #text(size: 8pt)[git SHA-1 #raw(source.git_sha1)]
  #if not source.synthetic [\ #if source.pinned [This is the pinned file.] else [*This is not the pinned file.*]]
  #ruled(("Filter", "Rows left"), source.rows_left.pairs().map(((step, n)) => (step, grouped(n))))
]))

= Our counts beside the paper's <counts>

#align(center, ruled(
  ("Analysis", "|z| in", "Results", "Paper", "Used", "Paper", "|z| = 1.96"),
  analyses.map(r => (
    r.title, r.selection, grouped(r.results), grouped(r.paper.at("results", default: none)),
    grouped(r.used), grouped(r.paper.at("used", default: none)), grouped(r.tied),
  )),
))

= Our code against the authors' code <codes>

We ran the authors' Julia code on a *synthetic* stand-in for MEDLINE, with open solvers in place of
their commercial ones, and kept its intervals. This run has computed the same intervals on the same
stand-in. A gap is the larger difference at the two ends, as a share of the interval's width.

#align(center, ruled(
  ("On synthetic data", "Intervals", "Largest gap", "Allowed", "Agree"),
  facts.codes.map(r => (
    methods.at(r.method) + if r.is_power { ", shares of power" } else { "" },
    r.intervals, r.largest, r.allowed, r.agree,
  )),
))

Shares of power differ slightly because their code has 1.959964 where the paper has 1.96. AMARI
differs because they choose its tuning parameter δ from a grid, while we optimize it. The numbers are
in `results/authors/agreement.csv`.

= An error in the paper's posterior mean under `all` <error>

The symmetrized posterior mean is a weighted average over the components of the prior. The authors'
code symmetrizes each component's mean, but weights it by that component's own density $f_j (z)$,
where $(f_j (z) + f_j (-z)) \/ 2$ belongs. For the prior ½ N(0, 0.05²) + ½ N(2, 0.05²) at z = 2.221,
that gives #fixed(facts.error.theirs, 2) for a true #fixed(facts.error.right, 2). It is an easy slip,
as it changes nothing for components centred at zero. So it leaves the other two classes, the other
estimands and the paper's theory untouched. It does reach two intervals of Table S2, and the curves
of the posterior mean under `all`. It can make an interval too wide or too narrow.

Our tables and figures give the right posterior mean. To check the printed digits we also compute it
with their weights, and the counts of close, reproduced and same digits on page one use that version.
#if not medline.is_authors [As our data are not the authors' sample, neither version need match here.]

#if facts.error.intervals != () {
  align(center, ruled(
    ("Table S2, class all", "Printed", "Ours, with their weights", "Ours, with the right weights"),
    facts.error.intervals.map(r => (methods.at(r.method), ..r.cells)),
  ))
}

= Our intervals against the published ones

#picture("comparison", "Tables 1, 2 and S2 to S6")[The numbers are in `comparison.csv`.]

= Intervals whose widths differ much <widths>

#if facts.widths == () [
  No interval is more than #facts.much times as wide or as narrow as the paper's.
] else [
  These are more than #facts.much times as wide or as narrow as the paper's, after allowing for its
  rounding. A cause is named where we know of one, though it may not be the only one.
  #if codes-agree and not medline.is_authors [
    Where none is known, the likely cause is that our data are not the authors' sample. The width of
    an AMARI interval depends on the shape of the data as well as on their number.
  ]

  #show table: set text(size: 8pt)
  #set table(inset: (x: 3pt, y: 2.5pt))
  #align(center, ruled(
    ("Analysis", "Estimand", "Class", "Method", "Paper", "Ours", "Ratio", "Cause"),
    align: (x, _) => if x in (4, 5, 6) { right } else { left },
    facts.widths.map(r => (
      r.analysis, r.estimand, r.prior, (floc: "FLOC", amari: "AMARI", wald: "Wald").at(r.method),
      ..(r.paper, r.ours).map(ends => ends.replace(" ", "\u{a0}")), fixed(r.width_ratio, 2), r.cause,
    )),
  ))
]

= The statements in the paper's text <statements>

The statements are in our words, and the rules are ours. Those of Sections 5.1 to 5.4 are about
MEDLINE under `normal-scale`. Widths are compared over all estimands and points.
#if not medline.is_authors [
  *The data are not the authors' sample*, so a statement about them can fail here and still be true
  of theirs.
]
“Not run” means that this run lacks the intervals. The table is also in `statements.csv`.

#{
  show table: set text(size: 8pt)
  let notes = notes-of(facts.statements)
  let mark(note) = if note != none { super(numbering("a", notes.position(n => n == note) + 1)) }
  table(
    columns: (auto, 1.15fr, 1fr, 0.8fr, auto), inset: (x: 3pt, y: 3pt),
    stroke: (_, y) => (top: if y > 1 { 0.2pt + luma(70%) } else { 0.6pt }),
    table.header(..("Section", "The paper says", "Our rule", "Our numbers", "Verdict").map(strong)),
    ..facts.statements.map(r => (
      r.section, r.statement, r.rule, [#r.ours], [#judged(r.verdict)#mark(r.note)],
    )).flatten(),
    table.hline(),
  )
  for note in notes { text(size: 8pt)[#mark(note) #note \ ] }
}

= The data and the method

#picture("z-histogram", "Figure 1, Section 1", width: 92%)[One z-score per abstract.]
#picture("selection", "Figure 2, Section 4", width: 92%)[
  Publication filters the latent studies; we then keep only those in the selection set.
]
#picture("tilting", "Figure 3, Section 4.1")[
  Selection moves a prior's mass away from zero. After tilting, the law of the data is linear in the prior.
]

#pagebreak()
= MEDLINE

#picture("medline", "Figure 4, Section 5")[
  Each pair of lines bounds one prior class. The grey vertical line is the cutoff. Here and in the
  figures below, the posterior mean under `all` differs from the paper's (@error).
]
#for name in ("power-medline", "omega-medline", "example", "power-medline-2018", "omega-medline-2018") {
  intervals(name)
}
#picture("medline-half", "Figure S1, Supplement F.1")[The same bands for #facts.analyses.medline-half.title.]
#picture("medline-2018", "Figure S2, Supplement F.3")[The same bands for #facts.analyses.at("medline-2018").title.]

#pagebreak()
= Cochrane

#picture("cochrane-1", "Figure S3, Supplement F.4")[
  What guarding against selection costs. The subsample has as many trials as the first column uses.
]
#picture("cochrane-2", "Figure S4, Supplement F.4")[The other four estimands.]
#intervals("power-cochrane")
#intervals("omega-cochrane")

= Corbet's butterflies

#picture("butterflies", "Figure S6, Supplement H", width: 72%)[
  The same code under a zero-truncated Poisson, on the real counts of Fisher, Corbet and Williams (1943).
]

#pagebreak()
= Coverage <coverage>

#picture("coverage", "Figure S5, Section 6.3 and Supplement F.5", width: 90%)[
  Simulated from known priors. An empty localization counts as a miss.
]
#align(center, ruled(
  ("Scenario", "Method", "Least coverage", "at |z|", "Mean width", "Empty localizations"),
  align: (x, _) => if x < 2 { left } else { right },
  facts.coverage.map(r => (
    r.scenario, methods.at(r.method), percent(r.least_coverage), fixed(r.at("at"), 1),
    fixed(r.mean_width, 4), [#r.empty_localizations of #r.replicates],
  )),
))
#align(center, ruled(
  ("The paper's claim", "Our coverage", "Verdict"),
  facts.claims.map(r => (r.claim, [#percent(r.least_coverage) to #percent(r.most_coverage)], judged(r.verdict))),
))
The least coverage over many z is biased low by Monte Carlo error. So a method counts as covering
too little only where a binomial test, Bonferroni-corrected over z, finds it below its level. The
first and the last claim are judged strictly, by the estimate at every z. #notes-of(facts.claims).join()

#pagebreak()
= Ties at 1.96

A ratio limit of exactly 1 gives |z| = 1.96. The authors compare floating-point numbers, so some
such ties fall just below and count as not significant. Our rule, used for users' own files, counts
them all as significant. The tables here use
#if settings.medline_draw == "authors" [the authors' comparison] else [our rule].

#let ends(pair) = [(#fixed(pair.at(0), 2), #fixed(pair.at(1), 2))]
#align(center, ruled(
  ("Analysis", "Ties", "Fell below", "ω₁ in the tables", "ω₁ by our rule"),
  analyses.filter(r => r.omega1 != ()).map(r => (
    r.title, grouped(r.tied), grouped(r.tied_below), ..r.omega1.map(ends),
  )),
))

#if facts.notes != () [
  = Notes on the intervals

  #for note in facts.notes [
    - *#note.estimands* (#note.analyses). #note.text
  ]
]

= Where we depart from the printed text

- *The linear program (D.3).* We multiply the DKW radius by ζ. The Charnes–Cooper change of
  variables scales the whole constraint, and without ζ the band has the wrong width.
- *The band (D.3)* is checked at the points that the authors' code uses: all distinct values of |z|
  if there are at most 1,010, and otherwise 1,000 to 2,000 of them.
- *The scale grids (D.1)* have one point more than the printed formula for K gives. That point is
  needed to reach the largest scale, and the authors' scripts have it.
- *Untruncated Cochrane* treats all small |z| as one cell, as the authors' scripts do. The real data
  heap at zero, and would otherwise reject the model. Its normalized density is still normalized
  over the truncated analysis's selection set, so that the two can be compared.
- *The Cochrane filter* comes from other people's scripts for the same file. It is not confirmed to
  be the paper's, which is why the counts stand side by side in @counts.
- *One row per study.* For Cochrane it is drawn with our own generator, so that sample differs
  slightly from the authors'.
  #if settings.medline_draw == "authors" [For MEDLINE we replay theirs.] else [So is MEDLINE's here.]
- *The class `all`* has only positive locations, so each component is symmetrized before a signed
  posterior mean is taken, and so is its weight (@error).
- *The second parameter of N(·, ·)* is read as a standard deviation: in Figure 3, as the authors'
  script has it, and in G₃, where it is our own reading.
- *The worked example* uses the z that its limits give, which the paper prints to two decimals.
- *AMARI* minimizes the worst mean squared error directly, not over trial values of δ. It uses the larger
  of the sample's and the fitted variance, and reports the pilot interval if its test keeps nothing.
- *The Poisson marginal densities (H)* have their labels A and B swapped in print. We follow the
  definitions of the two models.
- *Effect-size replication (E)* weights by the likelihood, as the proposition states. The middle line
  of its proof has the marginal densities there.
