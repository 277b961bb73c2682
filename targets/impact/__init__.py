"""The effect of a draft dataset on the examples and on filed projects, and its review."""
