"""The version number, in a module of its own so that importing it imports nothing else."""

__version__ = "1.5.0"
