"""Code that only our side studies use. The paper's rules import none of it."""
