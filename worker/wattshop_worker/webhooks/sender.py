"""One attempt to deliver one webhook, signed as Standard Webhooks specifies."""

import asyncio
import ipaddress
import socket
import ssl
import time
from collections.abc import Callable
from concurrent.futures import Executor
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx
from standardwebhooks import Webhook

from wattshop_store.webhooks import Delivery, DeliveryAttempt
from wattshop_worker.config import Config
from wattshop_worker.webhooks.target_policy import Address, RefusedError, TargetPolicy

Resolver = Callable[[str], list[Address]]


def resolve(host: str) -> list[Address]:
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(ipaddress.ip_address(entry[4][0]) for entry in found))


class Sender:
    def __init__(self, config: Config, lookups: Executor, resolver: Resolver = resolve) -> None:
        self._config = config
        self._lookups = lookups
        self._resolver = resolver
        # The system's authorities and SSL_CERT_FILE, where a plant keeps its own.
        self._tls = ssl.create_default_context()

    async def send(self, delivery: Delivery) -> tuple[DeliveryAttempt, float]:
        """Return the attempt, and the seconds that the receiver asked us to wait before another."""
        started = time.monotonic()
        status, error, retry_after_s = None, None, 0.0
        try:
            # One deadline for all of it. Timeouts per read would let a dripping answer last for ever.
            async with asyncio.timeout(self._config.webhook_timeout_s):
                response = await self._post(delivery)
            status = response.status_code
            if not response.is_success:
                redirect = "; redirects are not followed" if response.is_redirect else ""
                error = f"The receiver answered {status}{redirect}."
                retry_after_s = _seconds(response.headers.get("retry-after", ""))
        except TimeoutError:
            error = f"No answer within {self._config.webhook_timeout_s:g} s."
        except RefusedError as refusal:
            error = f"Not sent: the URL {refusal}."
        except socket.gaierror as failure:
            error = f"The host name could not be resolved: {failure.strerror}."
        except (httpx.HTTPError, httpx.InvalidURL, OSError) as failure:
            error = f"{type(failure).__name__}: {failure}"[:300]
        return DeliveryAttempt(time.monotonic() - started, status, error), retry_after_s

    async def _post(self, delivery: Delivery) -> httpx.Response:
        policy = TargetPolicy(self._config.webhook_allow, loopback=delivery.loopback)
        url = policy.check_url(delivery.url)
        host = url.raw_host.decode()
        found = await asyncio.get_running_loop().run_in_executor(self._lookups, self._resolver, host)
        *others, last = policy.permitted(host, found)
        for address in others:
            try:
                return await self._post_to(address, url, delivery, self._config.webhook_timeout_s / 4)
            except (httpx.ConnectError, httpx.ConnectTimeout):
                continue
        return await self._post_to(last, url, delivery, None)

    async def _post_to(
        self, address: Address, url: httpx.URL, delivery: Delivery, connect_s: float | None
    ) -> httpx.Response:
        """Connect to the very address that was judged. A second look-up, or a proxy, could lead elsewhere."""
        moment = datetime.now(UTC)
        headers = {
            "host": url.netloc.decode(),
            "content-type": "application/json",
            "user-agent": "wattshop",
            "webhook-id": delivery.id,
            "webhook-timestamp": str(int(moment.timestamp())),
            "webhook-signature": " ".join(
                Webhook(secret).sign(delivery.id, moment, delivery.payload) for secret in delivery.secrets
            ),
        }
        async with (
            httpx.AsyncClient(
                verify=self._tls, trust_env=False, timeout=httpx.Timeout(None, connect=connect_s)
            ) as client,
            client.stream(
                "POST",
                url.copy_with(host=str(address)),
                content=delivery.payload,
                headers=headers,
                extensions={"sni_hostname": url.raw_host.decode()},
            ) as response,
        ):
            return response  # The body is never read: it may be endless, and is not ours to show.


def _seconds(retry_after: str) -> float:
    try:
        if retry_after.isdigit():
            return float(retry_after)
        return (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    except (ValueError, TypeError, OverflowError):
        return 0
