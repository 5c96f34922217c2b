"""The figures of the workflow, the report and the commands, in one style."""
