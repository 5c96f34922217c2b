"""The methods that the paper compares with. Neither has a guarantee."""
