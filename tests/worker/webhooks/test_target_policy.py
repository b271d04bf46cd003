"""Where webhooks may go.

Foreign addresses are only ever judged as values. What sends has a resolver that looks nothing up and
answers only with the address of our own receiver.
"""

import asyncio
import base64
import shutil
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from ipaddress import ip_address

import pytest

from tests.support.receiver import Receiver
from wattshop_store.webhooks import Delivery
from wattshop_worker.config import Config
from wattshop_worker.webhooks.sender import Sender
from wattshop_worker.webhooks.target_policy import RefusedError, TargetPolicy

NOT_PUBLIC = [
    *(
        "10.1.2.3",
        "172.16.0.9",
        "192.168.1.1",
        "169.254.7.7",
        "100.64.0.1",
        "0.0.0.0",
        "224.0.0.1",
        "240.0.0.1",
    ),
    *("192.0.0.8", "127.0.0.1", "::1", "::", "fe80::1", "fd00::1", "fec0::1", "ff02::1"),
    *("::ffff:10.1.2.3", "::ffff:127.0.0.1", "64:ff9b::10.1.2.3", "2002:a01:203::1", "::10.1.2.3"),
]
PUBLIC = [ip_address("11.22.33.44"), ip_address("2a00:1:2::3")]


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_an_address_that_is_not_public_is_never_kept(address):
    policy = TargetPolicy([], loopback=False)
    assert policy.permitted("mes.test", [ip_address(address), *PUBLIC]) == PUBLIC
    with pytest.raises(RefusedError, match="WATTSHOP_WEBHOOK_ALLOW"):
        policy.check_url(f"http://[{address}]/" if ":" in address else f"http://{address}/")


@pytest.mark.parametrize(
    "url",
    [
        *(
            "http://127.1/",
            "http://0x7f000001/",
            "http://2130706433/",
            "http://LOCALHOST./",
            "http://x@127.0.0.1/",
        ),
        *(
            "file:///hook",
            "mes.test/hook",
            "http://",
            "http://mes.test:99999/",
            "http://a..b/",
            "http://x/\n",
            "",
        ),
    ],
)
def test_odd_urls_are_refused_at_submission(url):
    with pytest.raises(RefusedError):
        TargetPolicy([], loopback=False).check_url(url)


def test_the_allow_list_opens_what_it_names_and_no_more():
    policy = TargetPolicy(["10.20.0.0/16", "mes.test", "*.plant.test"], loopback=False)
    inside, outside = [ip_address("10.20.3.4")], [ip_address("10.21.3.4")]
    assert policy.permitted("any.test", inside + outside) == inside
    for host in ("MES.test.", "line1.plant.test"):
        assert policy.permitted(host, outside) == outside
    for host in ("notmes.test", "otherplant.test", "mes.test.other.test"):
        with pytest.raises(RefusedError):
            policy.permitted(host, outside)


def send(url, *, loopback=True, **settings):
    asked = []

    def resolver(host):
        asked.append(host)
        return [ip_address("127.0.0.1")]

    secret = "whsec_" + base64.b64encode(bytes(32)).decode()
    delivery = Delivery("msg_1", "run_1", 1, 0, loopback, "{}", url, [secret])
    with ThreadPoolExecutor(1) as lookups:
        attempt, retry_after_s = asyncio.run(Sender(Config(**settings), lookups, resolver).send(delivery))
    assert len(asked) == 1
    return attempt, retry_after_s


def test_a_name_is_judged_by_the_address_that_it_leads_to(receiver):
    url = f"http://mes.test:{receiver.port}/hook"
    attempt, _ = send(url, loopback=False)
    assert "not public" in attempt.error
    assert receiver.received == []
    attempt, _ = send(url, loopback=False, webhook_allow="127.0.0.1")
    assert attempt.error is None
    assert receiver.received[0].headers["host"] == f"mes.test:{receiver.port}"


def test_a_proxy_in_the_environment_is_not_used(receiver, monkeypatch):
    with Receiver() as proxy:
        monkeypatch.setenv("http_proxy", f"http://127.0.0.1:{proxy.port}")
        monkeypatch.setenv("no_proxy", "")
        send(receiver.url)
        assert (len(receiver.received), len(proxy.received)) == (1, 0)


def test_a_dripping_answer_is_cut_off(receiver):
    def drip(handler):
        handler.wfile.write(b"HTTP/1.1 200 OK\r\nx-slow: ")
        while not receiver.closing.wait(0.05):
            handler.wfile.write(b"z")

    receiver.answers = [drip]
    assert send(receiver.url, webhook_timeout_s=0.3)[0].error == "No answer within 0.3 s."


def test_credentials_in_the_url_and_retry_after_are_honoured(receiver):
    receiver.answers = [lambda handler: handler.answer(429, retry_after="17")]
    assert send(receiver.url.replace("//", "//mes:pass@"))[1] == 17
    assert receiver.received[0].headers["authorization"] == "Basic " + base64.b64encode(b"mes:pass").decode()


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
def test_a_certificate_is_checked_against_the_name_in_the_url(tmp_path, monkeypatch):
    options = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=mes.test"
    command = ["openssl", *options.split(), "-addext", "subjectAltName=DNS:mes.test"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    with Receiver(tls) as receiver:
        assert "CERTIFICATE_VERIFY_FAILED" in send(f"https://mes.test:{receiver.port}/")[0].error
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert.pem"))
        assert "mismatch" in send(f"https://erp.test:{receiver.port}/")[0].error
        assert send(f"https://mes.test:{receiver.port}/")[0].error is None
