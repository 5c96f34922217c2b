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
  table.hline(), ..head.map(strong), table.hline(stroke: 0.4pt),
  ..rows.flatten().map(cell => [#cell]), table.hline(),
)
#let picture(name, reproduces, caption, width: 100%) = figure(
  image(name + ".pdf", width: width), caption: [*#reproduces.* #caption],
)
#let intervals(name) = {
  let cells = facts.tables.at(name)
  figure(
    caption: [*#cells.reproduces.* #cells.caption],
    table(
      columns: cells.methods.len() + 1,
      align: (x, _) => if x == 0 { left } else { center },
      table.hline(),
      [], ..cells.groups.map(((title, span)) => table.cell(colspan: span, strong(title))),
      [*Prior class*], ..cells.methods, table.hline(stroke: 0.4pt),
      ..cells.rows.flatten(), table.hline(),
      ..if cells.notice != "" {
        (table.cell(colspan: cells.methods.len() + 1, align: center, text(fill: alarm, size: 8pt, cells.notice)),)
      },
    ),
  )
}

#if facts.synthetic {
  block(fill: alarm.lighten(90%), stroke: alarm, inset: 9pt, width: 100%)[
    *This is a check of the method, not a reproduction.* Every MEDLINE and Cochrane number below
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
In the coverage study (#settings.replicates replicates),
#if facts.claims.any(claim => claim.verdict == "too few replicates") [
  there are too few replicates to judge the paper's claims.
] else [
  #facts.claims.filter(claim => claim.verdict == "came back").len() of the paper's
  #facts.claims.len() claims came back.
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
  MEDLINE intervals, *#total("medline_digits") come back to the printed digits*. The Cochrane sample
  cannot be replayed, as the authors publish no script for it.
]

#align(center, ruled(
  ("Method", "Published", "Computed", "Overlap", "Close", "Same digits"),
  facts.agreement.map(r => (
    methods.at(r.method), r.published, r.computed, r.overlap, r.close, r.digits,
  )),
))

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

= Our counts beside the paper's

#align(center, ruled(
  ("Analysis", "|z| in", "Results", "Paper", "Used", "Paper", "|z| = 1.96"),
  analyses.map(r => (
    r.title, r.selection, grouped(r.results), grouped(r.paper.at("results", default: none)),
    grouped(r.used), grouped(r.paper.at("used", default: none)), grouped(r.tied),
  )),
))

#pagebreak()
= Our intervals against the published ones

#picture("comparison", "Tables 1, 2 and S2 to S6")[The numbers are in `comparison.csv`.]

#pagebreak()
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
  Each pair of lines bounds one prior class. The grey vertical line is the cutoff.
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
= Coverage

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
  facts.claims.map(r => (r.claim, [#percent(r.least_coverage) to #percent(r.most_coverage)], r.verdict)),
))
The least coverage over many z is biased low by Monte Carlo error. So a method counts as covering
too little only where a binomial test, Bonferroni-corrected over z, finds it below its level. The
first and the last claim are judged strictly, by the estimate at every z.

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
- *The scale grids (D.1)* have one point more than the printed formula for K gives. That point is
  needed to reach the largest scale, and the authors' scripts have it.
- *Untruncated Cochrane* treats all small |z| as one cell, as the authors' scripts do. The real data
  heap at zero, and would otherwise reject the model. Its normalized density is still normalized
  over the truncated analysis's selection set, so that the two can be compared.
- *The Cochrane filter* comes from other people's scripts for the same file. It is not confirmed to
  be the paper's, which is why the counts stand side by side on page one.
- *One row per study.* For Cochrane it is drawn with our own generator, so that sample differs
  slightly from the authors'.
  #if settings.medline_draw == "authors" [For MEDLINE we replay theirs.] else [So is MEDLINE's here.]
- *The class `all`* has only positive locations, so each component is symmetrized before a signed
  posterior mean is taken.
- *The second parameter of N(·, ·)* is read as a standard deviation: in Figure 3, as the authors'
  script has it, and in G₃, where it is our own reading.
- *The worked example* uses the z that its limits give, which the paper prints to two decimals.
- *AMARI* minimizes the worst mean squared error directly, not over trial values of δ. It uses the larger
  of the sample's and the fitted variance, and reports the pilot interval if its test keeps nothing.
- *The Poisson marginal densities (H)* have their labels A and B swapped in print. We follow the
  definitions of the two models.
- *Effect-size replication (E)* weights by the likelihood, as the proposition states. The middle line
  of its proof has the marginal densities there.
