"""Draws events of every kind for a plan. Some are refused, such as a pin that fits nowhere."""

from tests.support.random_problems import PER_HOUR
from wattshop import Events
from wattshop.model.parse import parse
from wattshop.model.problem import routes_of
from wattshop.shop.resolve import resolve

_PHYSICAL_KINDS = {"progress": 0.6, "stock": 0.25, "job_changes": 0.2}


def random_events(rng, problem, plan, now=None, *, physical=False):
    """With `physical` they are about stock, scrap, lots and orders too."""
    draw = (_PhysicalDraw if physical else _Draw)(rng, problem, plan, now)
    density = rng.choice([0.05, 0.15, 0.35])
    kinds = [name for name in vars(_Draw) if name in Events.model_fields and rng.random() < density]
    kinds += [name for name, share in _PHYSICAL_KINDS.items() if physical and rng.random() < share]
    news = {name: value for name in kinds if (value := getattr(draw, name)()) is not None}
    return parse(Events, {"now": draw.at, **news})


def random_news(rng, problem, plan, now, kind):
    """The entries for one field of the events, or None."""
    return getattr(_PhysicalDraw(rng, problem, plan, now), kind)()


def new_job(rng, problem, name):
    """With the route of one in the problem."""
    like, route = rng.choice(list(zip(problem.jobs, routes_of(problem), strict=True)))
    own = {
        "actual",
        "record",
        "pinned",
        "setup_begun",
        "release",
        "quantity_before_cut",
        "scrap_so_far",
        "remade_so_far",
    }
    steps = [step.model_dump(exclude=own, exclude_defaults=True) for step in route]
    return {"id": name, "quantity": like.quantity, "operations": steps}


class _Draw:
    def __init__(self, rng, problem, plan, now):
        self.rng, self.problem, self.hour = rng, problem, PER_HOUR[problem.time_unit]
        shop, row = resolve(problem), rng.choice(plan.operations)
        self.at = max(shop.now / shop.clock.unit_ms, rng.choice([row.start, (row.start + row.end) / 2, 0]))
        self.at = self.at if now is None else now
        self.running = [row for row in plan.operations if row.start < self.at < row.end]
        self.to_come = [row for row in plan.operations if row.start >= self.at and row.fixed != "actual"]

    def soon(self, least=0, most=8):
        return self.at + self.rng.randint(4 * least, 4 * most) / 4 * self.hour

    def owner(self):
        if self.problem.resources and self.rng.random() < 0.5:
            return {"resource": self.rng.choice(self.problem.resources).id}
        return {"machine": self.rng.choice(self.problem.machines).id}

    def job_name(self):
        return self.rng.choice(self.problem.jobs).id

    def one_of(self, rows, more=lambda row: {}):
        row = rows and self.rng.choice(rows)
        return [{"job": row.job, "operation": row.operation, **more(row)}] if row else None

    def breakdowns(self):
        owner = self.owner()
        part = {"amount": 1} if "resource" in owner and self.rng.random() < 0.5 else {}
        return [owner | part | {"start": self.soon(0, 1), "end": self.soon(2)}]

    def repairs(self):
        return [self.owner()]

    def overtime(self):
        return [self.owner() | {"start": self.soon(0, 3), "end": self.soon(4, 12)}]

    def progress(self):
        reports = [
            {"end": self.soon()},
            {"paused": True},
            {"done_quantity": 0.5},
            {"ready": self.soon(20, 24)},
        ]
        return self.one_of(self.running, lambda _: self.rng.choice(reports))

    def rush_jobs(self):
        return [new_job(self.rng, self.problem, f"R{self.rng.getrandbits(20)}") | {"due": self.soon()}]

    def cancelled_jobs(self):
        return [self.job_name()]

    def job_changes(self):
        route = new_job(self.rng, self.problem, "")["operations"]
        changes = {
            "quantity": self.rng.choice([1, 3, 6]),
            "release": self.soon(),
            "due": self.soon(),
            "latest_end": self.soon(4, 30),
            "weight": 2,
            "operations": [step | {"id": f"new {number}"} for number, step in enumerate(route)],
        }
        return [{"job": self.job_name(), **dict(self.rng.sample([*changes.items()], 2))}]

    def pins(self):
        def place(row):
            start = self.rng.choice([row.start, row.start + 6 * self.hour, self.soon(0, 24)])
            return {"machine": row.machine, "option": row.option, "start": start}

        return self.one_of(self.to_come, place)

    def unpins(self):
        return self.one_of([row for row in self.to_come if row.fixed])

    def price(self):
        steps = [{"start": self.soon(0, 2), "value": 0.9}]
        return self.problem.energy.price and {"steps": steps, "end": self.rng.choice([None, self.soon(3)])}

    def generation_kw(self):
        return self.rng.choice([0, 12])

    def freeze_until(self):
        return self.soon(1)

    def improve(self):
        return True


class _PhysicalDraw(_Draw):
    def __init__(self, rng, problem, plan, now):
        super().__init__(rng, problem, plan, now)
        self.shop = resolve(problem)
        self.begun = [row for row in plan.operations if row.start < self.at]

    def job_name(self):
        job = self.rng.choice(self.problem.jobs)
        return self.rng.choice([job.id, job.lot_of or job.id, job.order or job.id])

    def progress(self):
        def scrap(row):
            (job,) = (each for each in self.shop.jobs if each.id == row.job)
            quantity = job.lot_quantity or self.problem.jobs[job.source].quantity
            told = {
                "scrap": quantity * self.rng.choice([0.1, 0.25, 0.5, 1]),
                "remake": self.rng.random() < 0.5,
            }
            return told | {"paused": row in self.running and self.rng.random() < 0.5}

        others = self.rng.choice([super().progress(), self.one_of(self.begun, lambda _: {"started": False})])
        return self.one_of(self.running or self.begun, scrap) if self.rng.random() < 0.6 else others

    def rush_jobs(self):
        (job,) = super().rush_jobs()
        return [job | self.rng.choice([{}, {"lot_size": job["quantity"] / 2}, {"after": [self.job_name()]}])]

    def job_changes(self):
        job = self.rng.choice(self.problem.jobs)
        name = job.lot_of or job.id
        total = sum(each.quantity for each in self.problem.jobs if name in (each.id, each.lot_of))
        resized = [{"job": name, "quantity": total * self.rng.choice([0.4, 0.9, 1.1, 1.6])}]
        return resized if self.rng.random() < 0.7 else super().job_changes()

    def price(self):
        if not (self.problem.start and self.problem.energy.price and self.rng.random() < 0.5):
            return super().price()
        daily = [{"start": "00:00", "value": 0.1}, {"start": "07:00", "value": 0.6, "months": [3, 10]}]
        return {"daily": daily, "timezone": self.rng.choice([None, "UTC"])}

    def stock(self):
        if not self.problem.items:
            return None
        item, unit = self.rng.choice(self.shop.items), self.shop.clock.unit_ms
        slipped = [
            {"at": self.soon(0, 24), "quantity": size} for at, size in item.receipts if at > self.at * unit
        ]
        counted = {"on_hand": item.on_hand * self.rng.choice([0.5, 1, 2])}
        return [
            {
                "item": item.id,
                **self.rng.choice([counted, {"receipts": slipped}, counted | {"receipts": slipped}]),
            }
        ]

    def deliveries(self):
        unit = self.shop.clock.unit_ms
        due = [(item.id, at / unit, size) for item in self.shop.items for at, size in item.receipts]
        if not due:
            return None
        item, at, size = self.rng.choice(due)
        return [
            {"item": item, "due": at} | self.rng.choice([{"at": self.soon(0, 2)}, {"quantity": 2 * size}])
        ]
