"""Find and announce the address at which a classroom's devices reach this computer."""

import ipaddress
import re
import sys
from collections.abc import Iterable

from pmc_core.cli.terminal import can_encode, show
from pmc_core.errors import PmcError

# Tells the app which address to show.
URL_VARIABLE = "PMC_CLASSROOM_URL"
# Adapters of virtual machines, containers and VPNs. Unix has short names, and Windows has descriptions.
_VIRTUAL = re.compile(
    r"^(br-|bridge\d|cali|cni|docker|feth|flannel|ham\d|incus|ipsec|lx[cd]|mpqemu|podman|ppp|tap|u?tun|vbox"
    r"|veth|virbr|vme?net|vnic|wg|zt)"
    r"|anyconnect|hamachi|loopback|nordlynx|tailscale|tunnel|virtual|vmware|vpn|wireguard|zerotier",
    re.IGNORECASE,
)


def adapter_addresses() -> list[tuple[str, str]]:
    """Return each adapter's name and IPv4 address, as the operating system lists them."""
    import ifaddr

    return [
        (adapter.nice_name, ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
    ]


def lan_address(adapters: Iterable[tuple[str, str]]) -> str:
    """Return the address of a real adapter before a virtual one's, and a private before a public one.

    An address that ends in .1 is usually that of a network which this computer made for its own guests.
    """
    ranked = [
        (bool(_VIRTUAL.search(name)), text.endswith(".1"), not address.is_private, index, text)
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
    segno.make(url, micro=False).terminal(compact=can_encode("▀▄█", sys.stdout))
