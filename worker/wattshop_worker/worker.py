"""The threads that make a process a worker: solving, housekeeping and delivering webhooks."""

import threading

from wattshop_store.database import Database
from wattshop_worker.config import Config
from wattshop_worker.housekeeping import Housekeeper
from wattshop_worker.runner import Runner
from wattshop_worker.webhooks.dispatcher import WebhookDispatcher

_LOOK_S = 0.5


class Worker:
    def __init__(self, config: Config, database: Database) -> None:
        self.closing = threading.Event()
        self._config = config
        self._queued = threading.Event()
        self._dispatcher = WebhookDispatcher(config, database)
        self.runner = Runner(config, database, self.closing, on_run_ended=self._dispatcher.wake)
        self._housekeeper = Housekeeper(config, database, self.ready_slots, on_recovered=self.wake)
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        self._threads = [
            threading.Thread(target=self._dispatcher.run, args=(self.closing,), name="webhooks", daemon=True),
            threading.Thread(
                target=self._housekeeper.run, args=(self.closing,), name="housekeeping", daemon=True
            ),
            *(
                threading.Thread(target=self._take_waiting_runs, name="runner", daemon=True)
                for _ in range(self._config.concurrency)
            ),
        ]
        for thread in self._threads:
            thread.start()

    def wake(self) -> None:
        """Look for queued runs and owed webhooks now."""
        self._queued.set()
        self._dispatcher.wake()

    def ready_slots(self) -> int:
        return sum(solver.ready and solver.alive for solver in self.runner.solvers)

    def close(self) -> None:
        self.closing.set()
        self.wake()
        self.runner.close()
        for thread in self._threads:
            thread.join()

    def _take_waiting_runs(self) -> None:
        # With a broker, messages start the runs. This then picks up those whose message was lost, was
        # never sent or was used up by an earlier attempt, and it needs no Redis to do so.
        waited_s = self._config.lost_message_s if self._config.broker_url else 0
        while not self.closing.is_set():
            self._queued.clear()
            if not self.runner.claim_and_run(waited_s=waited_s):
                self._queued.wait(_LOOK_S)
