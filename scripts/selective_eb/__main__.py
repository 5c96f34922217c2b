"""Run the command line as ``python -m selective_eb``."""

from selective_eb_tools.main import run

if __name__ == "__main__":
    run()
