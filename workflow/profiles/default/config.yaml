# Applied to every run, through the link `profiles` beside the Snakefile.
rerun-incomplete: true
# The default scheduler solves an integer program each time a job ends, which costs more than
# most of our jobs do.
scheduler: greedy
