"""`wattshop serve`."""

import logging
import signal
import socket
import sys
from types import FrameType

import uvicorn

from wattshop_service.api.app import create_app
from wattshop_service.api.http_protocol import ParserChoice, is_worth_logging
from wattshop_service.api.service import Service
from wattshop_store import owners
from wattshop_store.database import Database
from wattshop_store.errors import SetupError
from wattshop_worker.config import Config
from wattshop_worker.start_up import end_start_up

log = logging.getLogger(__name__)


class _Server(uvicorn.Server):
    def __init__(self, settings: uvicorn.Config, service: Service) -> None:
        super().__init__(settings)
        self._service = service

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._service.closing.set()  # Hands runs back and ends event streams, which uvicorn waits for.
        super().handle_exit(sig, frame)


def serve(config: Config, database: Database) -> None:
    """Serve until SIGTERM or SIGINT."""
    if config.access == "auto" and not config.loopback_only and not owners.has_keys(database):
        raise SetupError(
            f"Without API keys, anyone who reaches {config.host} could read and delete every run. Make a key "
            "with `wattshop keys create NAME`, or set WATTSHOP_ACCESS=open if the network is trusted."
        )
    logging.getLogger("uvicorn.error").addFilter(is_worth_logging)
    app = create_app()
    listener = _listen(config)
    service = app.state.service = Service(config, database)
    try:
        settings = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            server_header=False,
            lifespan="off",
            http=ParserChoice,
            ws="none",
            timeout_keep_alive=75,  # Longer than the idle timeout of common proxies and clients.
            timeout_graceful_shutdown=5,
        )
        server = _Server(settings, service)
        for number in (signal.SIGTERM, signal.SIGINT):  # uvicorn raises the signal again when it is done.
            signal.signal(number, server.handle_exit)
        host, port = listener.getsockname()[:2]
        url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        log.info("Listening on %s, with the API's documentation at /docs.", url)
        if database.file:
            log.info("Runs are kept in %s.", database.file)
        end_start_up()
        # A thread that reads the database waits this long for the interpreter lock at each of its steps.
        sys.setswitchinterval(0.0005)
        server.run([listener])
    finally:
        service.close()


def _listen(config: Config) -> socket.socket:
    family = socket.AF_INET6 if ":" in config.host else socket.AF_INET
    try:
        listener = socket.create_server((config.host, config.port), family=family, backlog=2048)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise SetupError(f"Cannot listen on {config.host}, port {config.port}: {cause}.") from None
    # Inherited by connections. asyncio sets it only on sockets that it made itself.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
