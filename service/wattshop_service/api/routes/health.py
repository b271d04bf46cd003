"""Liveness, readiness and metrics."""

from collections.abc import Iterator
from itertools import accumulate

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from wattshop_service.api.errors import documented
from wattshop_service.api.schemas import Health, Readiness
from wattshop_service.api.service import Service, ServiceDep
from wattshop_store import counters, runs, workers

router = APIRouter(tags=["operations"])

_REASONS = ("lease_lapsed", "solver_died", "shutdown", "gave_way")
_TOTALS = {
    "submitted": ("runs_submitted", "Runs accepted."),
    "dropped_plans": ("dropped_plans", "Plans left out of results because they broke a rule."),
}
# Stored name: metric, help, label, and the label's values, which are reported from the start.
_COUNTERS = {
    "finished": ("runs_finished", "Runs that ended.", "status", ("succeeded", "failed", "cancelled")),
    "requeued": ("run_retries", "Runs queued again.", "reason", _REASONS),
    "webhook_attempts": ("webhook_attempts", "Webhook tries.", "outcome", ("delivered", "retry", "given_up")),
}
_HISTOGRAMS = {"queue_wait": "Time from queued to running.", "run_time": "Time from running to ended."}


@router.head("/healthz", include_in_schema=False)  # some load balancers probe with HEAD
@router.get("/healthz")
async def get_health() -> Health:
    """Answers as long as the process does, whatever the state of the database."""
    return Health(status="ok")


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses=documented(503))
def get_readiness(service: ServiceDep) -> Readiness:
    """200 while runs can be accepted, which takes only a database that can be written to."""
    runs.check_writable(service.database)
    publisher = service.publisher
    return Readiness(
        status="ready",
        broker="none" if publisher is None else "ok" if publisher.reachable else "unreachable",
        solver_slots=workers.ready_slots(service.database),
    )


@router.get("/metrics", response_class=PlainTextResponse, responses=documented(503))
def get_metrics(service: ServiceDep) -> Response:
    """Prometheus metrics of the whole deployment. Every API process reports the same figures."""
    return Response(generate_latest(_Metrics(service)), media_type=CONTENT_TYPE_PLAIN_0_0_4)


class _Metrics(Collector):
    def __init__(self, service: Service) -> None:
        self._service = service

    def collect(self) -> Iterator[Metric]:
        state = counters.snapshot(self._service.database)
        gauges = [
            ("runs_queued", "Runs waiting for a worker.", state.unfinished["queued"]),
            ("runs_running", "Runs being solved.", state.unfinished["running"]),
            ("oldest_queued_seconds", "How long the oldest queued run has waited.", state.oldest_queued_s),
            ("webhooks_pending", "Webhooks still owed.", state.pending_webhooks),
            ("solver_slots", "Runs that can be solved at once.", workers.ready_slots(self._service.database)),
        ]
        if publisher := self._service.publisher:
            gauges.append(("broker_up", "Whether this process reaches Redis.", publisher.reachable))
        for name, text, value in gauges:
            yield GaugeMetricFamily(f"wattshop_{name}", text, value)
        for stored, (name, text) in _TOTALS.items():
            yield CounterMetricFamily(f"wattshop_{name}", text, state.totals[stored].get("", 0))
        for stored, (name, text, label, values) in _COUNTERS.items():
            family = CounterMetricFamily(f"wattshop_{name}", text, labels=[label])
            for label_value in values:
                family.add_metric([label_value], state.totals[stored].get(label_value, 0))
            yield family
        for stored, text in _HISTOGRAMS.items():
            totals = state.totals[stored]
            counts = accumulate(totals.get(str(bound), 0) for bound in counters.BUCKETS_S)
            bounds = (str(float(bound)).replace("inf", "+Inf") for bound in counters.BUCKETS_S)
            buckets = list(zip(bounds, counts, strict=True))
            yield HistogramMetricFamily(f"wattshop_{stored}_seconds", text, buckets, totals.get("sum", 0))
