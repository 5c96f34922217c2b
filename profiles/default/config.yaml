# Snakemake applies this profile to every run, as it lies beside the Snakefile.
rerun-incomplete: true
# The default scheduler solves an integer program each time a job ends, which costs more than
# most of our jobs do.
scheduler: greedy
# Each job that ends leaves the scheduler a timer that fires once per timespan from then on. At the
# default of one second, these take a third of a core. The run may linger this long at its end.
max-jobs-per-timespan: 1000/4s
