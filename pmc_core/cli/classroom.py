"""The address at which a room reaches this computer."""

import ipaddress
import sys
from collections.abc import Iterable

from pmc_core.cli.terminal import can_show, show
from pmc_core.errors import PmcError

# Tells the app which address to show.
VARIABLE = "PMC_CLASSROOM_URL"
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "tun", "utun", "tailscale", "wg")


def own_addresses() -> list[tuple[str, str]]:
    """Each adapter's name and IPv4 address, as the operating system lists them. Nothing is sent."""
    import ifaddr

    return [
        (adapter.nice_name, ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
    ]


def room_address(adapters: Iterable[tuple[str, str]]) -> str:
    """A real adapter before a virtual one, and a private address before a public one."""
    ranked = [
        (name.lower().startswith(_VIRTUAL) or "virtual" in name.lower(), not address.is_private, index, text)
        for index, (name, text) in enumerate(adapters)
        if not ((address := ipaddress.ip_address(text)).is_loopback or address.is_link_local)
    ]
    if not ranked:
        raise PmcError("This computer is on no network. Join the room's, or name an address with --host.")
    return min(ranked)[-1]


def announce(url: str) -> None:
    import segno

    show(f"Students open {url}\nAnyone on this network can, since there is no password.")
    # With no block characters, the code is drawn twice as large, in spaces of two colours.
    segno.make(url, micro=False).terminal(compact=can_show("▀▄█", sys.stdout))
