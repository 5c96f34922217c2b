# snakemake --profile workflow/profiles/slurm
# Memory, threads and run time come from each rule. Downloads run on the submit host.
executor: slurm
jobs: 50
retries: 2
latency-wait: 30
# The executor runs a group's jobs one after another, so a second core would idle.
cores: 1
local-cores: 2

# Most jobs take about a second, so many go into one submission.
groups:
  compute_intervals: intervals
  simulate_batch: simulations
  search_coverage: map
  draw_standin: data
  extract_scores: data
  read_corpus: data
  truncate_scores: data
  plot_histogram: figures
  plot_selection: figures
  plot_panels: figures
  plot_cochrane: figures
  plot_tilting: figures
  plot_butterflies: figures
  plot_comparison: figures
group-components:
  intervals: 36
  simulations: 6
  figures: 6
  map: 4

# Your site may need these:
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
