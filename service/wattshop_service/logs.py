"""Log lines: JSON for machines, text for a terminal, and no secret in either."""

import json
import logging
import re
import sys
from datetime import UTC, datetime
from urllib.parse import unquote

from wattshop_worker.config import Config

_OUR_PACKAGES = ("wattshop", "wattshop_service", "wattshop_worker", "wattshop_store")
_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}
_KEYS = re.compile(r"(wsk_|whsec_)[\w+/=]{16,}")
_URL_PASSWORD = re.compile(r"(?<=://)([^\s/:@]*:)[^\s/]+(?=@)")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


class Formatter(logging.Formatter):
    def __init__(self, config: Config, *, as_json: bool) -> None:
        super().__init__()
        self._as_json = as_json
        urls = [url.get_secret_value() for url in (config.database_url, config.broker_url) if url]
        given = [found for url in urls for found in re.findall(r"://[^:/]*:(.+)@|password=([^&]+)", url)]
        passwords = {form for pair in given for text in pair for form in (text, unquote(text))}
        # Blanking a password such as "db" everywhere would garble the log, and so give it away.
        self._passwords = sorted((text for text in passwords if len(text) >= 12), key=len, reverse=True)

    def format(self, record: logging.LogRecord) -> str:
        moment = datetime.fromtimestamp(record.created, UTC)
        message = self._hidden(record.getMessage())
        extra = {name: value for name, value in vars(record).items() if name not in _STANDARD and value != ""}
        if record.exc_info:
            extra["trace"] = self.formatException(record.exc_info)
        extra = {
            name: value if isinstance(value, int | float | None) else self._hidden(str(value))
            for name, value in extra.items()
        }
        level = record.levelname.lower()
        if self._as_json:
            time = moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
            return json.dumps(
                {"time": time, "level": level, "logger": record.name, "message": message} | extra
            )
        trace = extra.pop("trace", None)
        line = " ".join([message, *(f"{name}={value}" for name, value in extra.items())])
        line = _CONTROL.sub(lambda found: ascii(found[0])[1:-1], line)  # Users' text cannot forge a line.
        return f"{moment.astimezone():%H:%M:%S} {level:<7} {line}" + (f"\n{trace}" if trace else "")

    def _hidden(self, text: str) -> str:
        for password in self._passwords:
            text = text.replace(password, "***")
        return _URL_PASSWORD.sub(r"\1***", _KEYS.sub(r"\1***", text))


def configure(config: Config) -> None:
    as_json = config.log_format == "json" or (config.log_format == "auto" and not sys.stderr.isatty())
    handler = logging.StreamHandler()
    handler.setFormatter(Formatter(config, as_json=as_json))
    # Libraries stay at warning whatever the level: httpx would log webhook URLs, which may hold tokens.
    logging.basicConfig(level=max(logging.WARNING, _level(config)), handlers=[handler], force=True)
    for package in _OUR_PACKAGES:
        logging.getLogger(package).setLevel(_level(config))
    logging.captureWarnings(True)


def _level(config: Config) -> int:
    return logging.getLevelNamesMapping()[config.log_level.upper()]
