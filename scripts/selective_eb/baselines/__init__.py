"""The methods that the paper compares with (its Section 6.3). Neither has a coverage guarantee."""
