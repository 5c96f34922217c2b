"""The `selective-eb` command."""
