data: published
seed: 2026
medline_draw: authors
level: 0.95
priors: [normal-scale, unimodal, all]
solver: highs
replicates: 500
curves: {method: floc, z_max: 8, z_step: 0.1}
tables:
  power: 0.8
  example: {lower: 0.52, upper: 0.96}
  pilot_alpha: null
analyses:
  medline: {cutoff: 2.1}
  medline-half: {cutoff: 2.24}
  medline-2018: {cutoff: 2.1, year: 2018}
  cochrane: {cutoff: 2.1}
  cochrane-untruncated: {cutoff: 0, lump_below: 1}
  cochrane-subsample: {cutoff: 0, lump_below: 1}
corpora:
  example:
    file: example.csv
    title: Synthetic
    synthetic: true
    study: study
    per_study: pooled
    grid: fine
    omega: [1, 50]
  chosen: {file: example.csv, where: [study>=100, synthetic=true]}
  years: {file: example.csv, where: study!=7, trend: study}
  least: {file: example.csv, synthetic: true, omega: 1, grid: paper}
  sized: {file: example.csv, d: 2, sizes: "3,4"}
  counted: {file: example.csv, cells: "1,2,3,4"}
  spread: {file: example.csv, estimate: 2, se: 3, spread: se}
sources:
  cochrane:
    url: https://example.org/CochraneEffects.csv
    mirrors: ['https://example.net/CochraneEffects.csv']
  score: {url: 'https://example.org/score.RData'}
butterflies:
  species: [118, 74, 44, 24, 29, 22, 20, 19, 20, 15, 12, 14, 6, 12, 6, 9, 9, 6, 10, 10, 11, 5, 3, 3]
  atoms: {first: 0.01, last: 25, count: 500}
simulation:
  latent_studies: 10000
  resamples: 1000
  z_step: 0.1
  scenarios:
    G1:
      truth:
        weights: [0.16, 0.59, 0.03, 0.12, 0.1]
        means: [1, 2, 4, 5, 6]
        sds: [0]
      prior: zcurve
      cutoff: 1.96
      upper_cutoff: 6
      estimand: normalized-density
      z_max: 6
      methods: [floc, amari, bootstrap, zcurve]
      pilot_alpha: 0.005
    G2:
      truth:
        weights: [0.25, 0.75]
        means: [0, 4]
        sds: [0]
      prior: zcurve
      cutoff: 1.96
      upper_cutoff: 6
      estimand: normalized-density
      z_max: 6
      methods: [floc, amari, bootstrap, zcurve]
      pilot_alpha: 0.005
    G3:
      truth:
        weights: [0.93, 0.07]
        means: [0]
        sds: [1.6, 6.5]
      prior: normal-scale
      cutoff: 2.1
      estimand: sign-agreement
      z_max: 5
      methods: [floc, amari, bootstrap]
      pilot_alpha: 0.01
crosscheck:
  solver: clarabel
  priors: [normal-scale, unimodal]
  floc: 12
  amari: 4
  likelihood: 4
coverage_map:
  replicates: 100
  worst: 3
  reruns: 1000
  worlds: []
