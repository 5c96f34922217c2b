"""The paper's two corpora: where they are, how z-scores come from them, and stand-ins."""
