"""A project's yearly cap and floor."""

from dataclasses import dataclass

from linktarget.engine.incentive import share_of_cap


@dataclass(frozen=True)
class Money:
    """A year's cap and floor. Either may be unstated."""

    cap: float | None = None
    floor: float | None = None
    currency: str = ""

    def of_cap(self, pct: float | None) -> float | None:
        return None if self.cap is None or pct is None else share_of_cap(self.cap, pct)
