"""Every write of the cap and floor pages."""

from targets.capfloor.actions.incentive import start_simulation

__all__ = ["start_simulation"]
