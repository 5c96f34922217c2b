"""What the rules and their scripts share. It is specific to the paper, and is not installed."""
