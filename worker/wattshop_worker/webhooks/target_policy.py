"""Where webhooks may go. A submitter chooses the URL, and must not reach our own network with it."""

import ipaddress
import socket
from collections.abc import Iterable
from ipaddress import IPv4Address, IPv6Address

import httpx

Address = IPv4Address | IPv6Address

_NAT64 = ipaddress.ip_network("64:ff9b::/96")
# Python counts these as global before 3.11.10 and 3.12.4.
_PROTOCOL_ASSIGNMENTS = ipaddress.ip_network("192.0.0.0/24")


class RefusedError(ValueError):
    pass


class TargetPolicy:
    def __init__(self, allowed: Iterable[str], *, loopback: bool) -> None:
        """`allowed` holds host names, *.domain patterns, addresses and ranges."""
        self._loopback = loopback
        self._networks: list[ipaddress.IPv4Network | ipaddress.IPv6Network] = []
        self._names: list[str] = []
        for entry in allowed:
            try:
                self._networks.append(ipaddress.ip_network(entry, strict=False))
            except ValueError:
                self._names.append(entry)

    def check_url(self, text: str) -> httpx.URL:
        """Refuse what can be refused without a look-up. Names are judged at delivery, by `permitted`."""
        try:
            url = httpx.URL(text)
            host, port = url.host, url.port
            ascii_host = url.raw_host.decode()
            ascii_host.encode("idna")  # As the resolver will.
        except (httpx.InvalidURL, ValueError):
            raise RefusedError("is not a valid URL") from None
        if url.scheme not in ("http", "https") or not host:
            raise RefusedError("must start with http:// or https:// and name a host")
        if port is not None and not 0 < port < 65536:
            raise RefusedError("has a port outside 1 to 65535")
        if address := _literal(ascii_host):
            self.permitted(ascii_host, [address])
        elif "%" in ascii_host:
            raise RefusedError("is not a valid URL")
        return url

    def permitted(self, host: str, addresses: list[Address]) -> list[Address]:
        """Those of a host's addresses that may be connected to. Raises if there is none."""
        name = host.lower().rstrip(".")
        if any(
            name.endswith(entry[1:]) if entry.startswith("*.") else name == entry for entry in self._names
        ):
            return addresses
        if kept := [address for address in addresses if self._allows(_unwrapped(address))]:
            return kept
        raise RefusedError(
            "leads to an address that is not public; the operator can allow it in WATTSHOP_WEBHOOK_ALLOW"
        )

    def _allows(self, address: Address) -> bool:
        if any(address in network for network in self._networks):
            return True
        if address.is_loopback:
            return self._loopback
        if isinstance(address, IPv6Address) and (
            address.is_site_local or address.teredo or address.sixtofour
        ):
            return False
        return address.is_global and not (
            address.is_multicast or address.is_reserved or address in _PROTOCOL_ASSIGNMENTS
        )


def _literal(host: str) -> Address | None:
    if host.rstrip(".") == "localhost":
        return IPv4Address("127.0.0.1")
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        pass
    try:
        return IPv4Address(socket.inet_aton(host))  # Old spellings such as 127.1 and 0x7f000001.
    except (OSError, ValueError):
        return None


def _unwrapped(address: Address) -> Address:
    """The IPv4 address that an IPv6 address stands for, if it does."""
    if isinstance(address, IPv6Address):
        if address.ipv4_mapped:
            return address.ipv4_mapped
        if address in _NAT64 and not (inner := IPv4Address(address.packed[-4:])).is_loopback:
            return inner
    return address
