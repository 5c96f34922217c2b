# The paper's settings. Override them with --config key=value or --configfile mine.yaml.
# Unknown keys are errors.

# published: the original data, downloaded. standin: synthetic data, offline.
data: published
# Every random draw derives from this seed and the name of its job.
seed: 2026
# Which row of each MEDLINE abstract is used. authors: theirs, replayed. seeded: drawn with `seed`.
medline_draw: authors
# The confidence level and the prior classes, as on the command line.
level: 0.95
priors: [normal-scale, unimodal, all]
# highs: our fast path. clarabel or mosek: the paper's formulations through cvxpy.
solver: highs
# Monte Carlo replicates in the coverage study. Raising it reuses what is done.
replicates: 500

# The eight panels of each analysis.
curves:
  method: floc
  z_max: 8
  z_step: 0.1

tables:
  power: 0.8
  example: {lower: 0.52, upper: 0.96}  # the hazard ratio of the paper's introduction
  pilot_alpha: null  # of AMARI's pilot band; null is 0.01, or less at levels above 0.975

# Each takes cutoff, upper_cutoff, lump_below and, for MEDLINE, year. Titles follow your values,
# and the report lists what differs from the paper.
analyses:
  medline: {cutoff: 2.1}
  medline-half: {cutoff: 2.24}  # the half p-curve
  medline-2018: {cutoff: 2.1, year: 2018}
  cochrane: {cutoff: 2.1}
  # The real data heap at z = 0 and reject the model unless small values are lumped.
  cochrane-untruncated: {cutoff: 0, lump_below: 1}
  # As many trials as the truncated analysis uses.
  cochrane-subsample: {cutoff: 0, lump_below: 1}

# Your own data. `snakemake --cores 2 corpora` runs these alone, with no download.
#   corpora:
#     my-field: {file: my_results.csv, study: doi}
corpora: {}

# Another address (url), further ones to fall back on (mirrors) or another checksum (git_sha1).
# A url of yours drops our mirrors.
#   sources:
#     cochrane: {url: "https://example.org/CochraneEffects.csv"}
sources: {}

# Species that Corbet caught 1, 2, ..., 24 times (Fisher, Corbet and Williams 1943).
butterflies:
  species: [118, 74, 44, 24, 29, 22, 20, 19, 20, 15, 12, 14, 6, 12, 6, 9, 9, 6, 10, 10, 11, 5, 3, 3]
  atoms: {first: 0.01, last: 25, count: 500}

# The coverage study. Each truth is a mixture of normal distributions.
simulation:
  latent_studies: 10000
  resamples: 1000
  z_step: 0.1
  scenarios:
    G1:
      truth: {weights: [0.16, 0.59, 0.03, 0.12, 0.10], means: [1, 2, 4, 5, 6], sds: [0]}
      prior: zcurve
      cutoff: 1.96
      upper_cutoff: 6
      estimand: normalized-density
      z_max: 6
      methods: [floc, amari, bootstrap, zcurve]
      pilot_alpha: 0.005
    G2:
      truth: {weights: [0.25, 0.75], means: [0, 4], sds: [0]}
      prior: zcurve
      cutoff: 1.96
      upper_cutoff: 6
      estimand: normalized-density
      z_max: 6
      methods: [floc, amari, bootstrap, zcurve]
      pilot_alpha: 0.005
    G3:
      # The paper writes N(0, 1.6) and N(0, 6.5). We read these as standard deviations.
      truth: {weights: [0.93, 0.07], means: [0], sds: [1.6, 6.5]}
      prior: normal-scale
      cutoff: 2.1
      estimand: sign-agreement
      z_max: 5
      methods: [floc, amari, bootstrap]
      pilot_alpha: 0.01

# The target `crosscheck` recomputes this many intervals of each method with another solver.
crosscheck:
  solver: clarabel
  priors: [normal-scale, unimodal]  # Clarabel takes over ten minutes for one interval of `all`
  floc: 12
  amari: 4
  likelihood: 4  # the paper has none, so these are computed both ways

# The target `coverage_map` searches with `replicates` a case, then reruns the `worst` of the
# likelihood's cases, and a few others, `reruns` times. `worlds` may list some of them.
coverage_map:
  replicates: 100
  worst: 3
  reruns: 1000
  worlds: []
