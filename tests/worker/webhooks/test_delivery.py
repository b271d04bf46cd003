"""Deliveries from a live server to a receiver of our own."""

import base64
import hmac

import pytest
from standardwebhooks import Webhook

from tests.support.problems import shop
from tests.support.receiver import Receiver
from tests.support.waiting import until
from wattshop_service.api.schemas import WebhookEvent
from wattshop_store.webhooks import DeliveryAttempt
from wattshop_worker.webhooks.dispatcher import next_try_s


def settled(server, run_id, status):
    until(lambda: server.run(run_id)["webhook_status"] not in (None, "pending"))
    log = server.get(f"/v1/runs/{run_id}/webhook")
    assert log["status"] == status
    return [attempt["status_code"] for attempt in log["attempts"]]


def test_a_webhook_is_signed_and_describes_the_run(server, receiver):
    run_id = server.submit(shop(name="Größe"), receiver.url + "?line=2", generations=1)
    [message] = receiver.wait_for(run_id)
    secret, headers = server.get("/v1/webhook-secret")["secret"], message.headers
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + message.body
    digest = hmac.digest(base64.b64decode(secret.removeprefix("whsec_")), signed, "sha256")
    assert "v1," + base64.b64encode(digest).decode() in headers["webhook-signature"].split()
    assert WebhookEvent.model_validate_json(message.body).type == "run.succeeded"
    assert message.event["data"].items() <= server.run(run_id).items()
    assert message.path == "/hook?line=2"


def test_retries_give_up_and_redelivery_sends_the_same_message(server, receiver):
    receiver.answers = [500, lambda handler: handler.connection.close(), 404]
    run_id = server.submit(shop(), receiver.url, generations=1)
    assert settled(server, run_id, "failed") == [500, None, 404]
    assert server.http.post(f"/v1/runs/{run_id}/webhook/redeliver").status_code == 202
    assert settled(server, run_id, "delivered") == [500, None, 404, 204]
    assert len({(message.headers["webhook-id"], message.body) for message in receiver.received}) == 1


def test_a_redirect_is_not_followed_and_410_ends_the_retries(server, receiver):
    receiver.answers = [lambda handler: handler.answer(307, location=receiver.url + "/moved"), 410]
    assert settled(server, server.submit(shop(), receiver.url, generations=1), "failed") == [307, 410]
    assert [message.path for message in receiver.received] == ["/hook", "/hook"]


def test_a_stuck_receiver_and_a_long_solve_hold_up_nothing(server, receiver):
    with Receiver() as stuck:
        stuck.answers = [lambda handler: (stuck.closing.wait(), handler.answer(204))] * 3
        waiting = server.submit(shop(), stuck.url, generations=1)
        stuck.wait_for(waiting)
        long = server.submit(shop(), time_limit_s=3000)
        server.searching(long)
        cancelled = server.submit(shop(), receiver.url)
        server.http.post(f"/v1/runs/{cancelled}/cancel")
        assert receiver.wait_for(cancelled)[0].event["type"] == "run.cancelled"
        assert server.get(f"/v1/runs/{waiting}/webhook")["attempts"] == []
        assert server.run(long)["status"] == "running"
        server.stop(long)
    settled(server, waiting, "delivered")


def test_after_a_rotation_both_secrets_verify(server, receiver):
    old = server.get("/v1/webhook-secret")["secret"]
    new = server.deployment.command("keys", "secret", "--rotate")
    assert old != new == server.get("/v1/webhook-secret")["secret"]
    [message] = receiver.wait_for(server.submit(shop(), receiver.url, generations=1))
    for secret in (old, new):
        assert Webhook(secret).verify(message.body, message.headers) == message.event


@pytest.mark.parametrize(
    ("failures", "retry_after_s", "least", "most"),
    [(0, 0, 5, 6), (1, 0, 100, 120), (0, 40, 40, 40), (0, 1e9, 100, 100)],
)
def test_backoff_follows_the_schedule_and_a_bounded_retry_after(failures, retry_after_s, least, most):
    assert least <= next_try_s([5, 100], failures, DeliveryAttempt(0, 503, "busy"), retry_after_s) <= most
