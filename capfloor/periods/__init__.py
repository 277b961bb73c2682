"""Filed periods, and the regulator's decisions on them."""
