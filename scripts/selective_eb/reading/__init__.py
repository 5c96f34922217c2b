"""From files and sentences, as people write them, to z-scores."""
