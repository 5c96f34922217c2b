"""What the commands and the pipeline ask of an analysis: curves, headlines and answers."""
