"""What differs between two networks, in words."""

from collections.abc import Iterator

from linktarget.engine.network import Network


def connections(network: Network | None) -> object:
    """Return all that decides the first transfer's flows, but for the ratings."""
    if network is None:
        return None
    legs = {key: {*leg.between} for key, leg in network.legs.items()}
    return (
        {*network.terminals},
        legs,
        {*network.transfers[0].sources},
        {*network.transfers[0].sinks},
    )


def network_differences(
    old: Network | None, new: Network | None, unit: str
) -> Iterator[tuple[str, str, str, str]]:
    """Yield each changed part's key, its label, and its description before and after.

    A transfer's key is empty.
    """
    before, after = (dict(_described(each, unit)) if each else {} for each in (old, new))
    for part in before | after:
        was, now = before.get(part, ("", "none")), after.get(part, ("", "removed"))
        if was != now:
            yield "" if part.startswith("#") else part[1:], now[0] or was[0], was[1], now[1]


def _described(network: Network, unit: str) -> Iterator[tuple[str, tuple[str, str]]]:
    for key, terminal in network.terminals.items():
        facts = terminal.name, terminal.country, f"{terminal.capacity_mw:,.15g} {unit}"
        words = ", ".join(filter(None, (*facts, "offshore" * terminal.offshore)))
        yield f"@{key}", (f"Terminal {key}", words)
    for key, leg in network.legs.items():
        facts = leg.name, f"between {' and '.join(leg.between)}", f"{leg.capacity_mw:,.15g} {unit}"
        yield f"@{key}", (f"Leg {key}", ", ".join(filter(None, facts)))
    for number, transfer in enumerate(network.transfers, start=1):
        ends = f"from {' and '.join(transfer.sources)} to {' and '.join(transfer.sinks)}"
        rating = f", {transfer.capacity_mw:,.15g} {unit}" if transfer.capacity_mw else ""
        yield f"#{number}", (f"Transfer {number}", f"{transfer.name}, {ends}{rating}")
