"""Draws small valid problems that mix every rule."""

import random
from datetime import datetime, timedelta

from wattshop.model.faults import InputError
from wattshop.model.parse import parse_problem
from wattshop.validation.checks import validate

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
PER_HOUR = {"second": 3600, "minute": 60, "hour": 1}
FAMILIES = ["red", "green", "blue"]
# Most lie just before a clock change.
STARTS = [
    ("2027-03-27T18:00:00", "Europe/Berlin"),
    ("2027-10-30T14:00:00+02:00", "Europe/Berlin"),
    ("2027-03-13T22:00:00Z", "America/New_York"),
    ("2027-10-02T12:00:00", "Australia/Lord_Howe"),
    ("2027-06-07T06:00:00+05:30", None),
]
SHIFTS = [("06:00", "14:00"), ("06:00", "22:00"), ("22:00", "06:00"), ("02:30", "12:00"), ("16:00", "24:00")]
SHIFTS += [("18:00", "02:15"), ("08:00", "08:00")]


def random_problem(seed: int) -> dict:
    """Each rule is in some of the problems, so that plain ones and crowded ones both come up."""
    rng = random.Random(seed)
    while True:
        problem = _Draw(rng).problem()
        try:
            validate(parse_problem(problem))
        except InputError:
            continue  # pins that clash, or an operation that fits no shift
        return problem


def every_objective(problem):
    series = {"price": "cost", "carbon": "carbon_kg"}
    energy = problem.get("energy", {})
    return ["makespan", "tardiness", "energy_kwh", *(name for key, name in series.items() if energy.get(key))]


class _Draw:
    def __init__(self, rng):
        self.rng = rng
        self.density = rng.choice([0.1, 0.5, 0.6, 0.9])
        self.rules = {}
        self.unit = rng.choice(list(PER_HOUR))
        self.start, self.zone = rng.choice(STARTS) if self.uses("start") else (None, None)
        self.machine_ids = [f"M{n}" for n in range(rng.randint(1, 4))]
        self.resources = []
        self.now = rng.randint(0, 20) / 2 if self.uses("now") else 0

    def uses(self, rule, share=1.0):
        """Whether this problem has the rule, and then whether this one of its parts does."""
        return self.rules.setdefault(rule, self.rng.random() < self.density) and self.rng.random() < share

    def time(self, hours):
        return hours * PER_HOUR[self.unit]

    def duration(self, most_hours):
        if self.uses("decimals", 0.3):
            return round(self.time(self.rng.uniform(0.01, most_hours)), 4)
        return self.time(self.rng.randint(1, int(most_hours * 4)) / 4)

    def moment(self, hours):
        if self.start and self.rng.random() < 0.3:
            start = datetime.fromisoformat(self.start)
            if start.tzinfo:
                return (start + timedelta(hours=hours)).isoformat()
        return self.time(hours)

    def problem(self):
        rng = self.rng
        problem = {"time_unit": self.unit}
        problem |= {"start": self.start} if self.start else {}
        problem |= {"timezone": self.zone} if self.zone else {}
        problem |= {"now": self.moment(self.now)} if self.now else {}
        problem |= {"horizon": self.moment(rng.randint(5, 80))} if self.uses("horizon", 0.5) else {}
        problem["machines"] = [self.machine(name) for name in self.machine_ids]
        if self.uses("resources"):
            self.resources = [
                {"id": f"R{n}", "capacity": rng.choice([1, 1, 2, 2.5]), **self.calendar()}
                for n in range(rng.randint(1, 2))
            ]
            problem["resources"] = self.resources
        pairs = [(a, b) for a in self.machine_ids for b in self.machine_ids if self.uses("transport", 0.6)]
        problem |= {"transport": [self.leg(a, b) for a, b in pairs]} if pairs else {}
        jobs = []
        for number in range(rng.randint(1, 6)):
            jobs.append(self.job(f"J{number}", jobs))
        rng.shuffle(jobs)
        return problem | {"jobs": jobs, "energy": self.energy()}

    def calendar(self):
        rng, calendar = self.rng, {}
        if self.start and self.uses("shifts", 0.6):
            calendar["shifts"] = [
                {"start": start, "end": end}
                | ({"days": rng.sample(DAYS, rng.randint(2, 6))} if rng.random() < 0.5 else {})
                for start, end in rng.sample(SHIFTS, rng.randint(1, 2))
            ]
        if self.uses("unavailable", 0.6):
            starts = [rng.randint(-4, 60) / 2 for _ in range(rng.randint(1, 3))]
            calendar["unavailable"] = [
                {"start": self.moment(at), "end": self.moment(at + rng.randint(1, 10) / 2)} for at in starts
            ]
        return calendar

    def machine(self, name):
        rng = self.rng
        machine = {
            "id": name,
            "processing_kw": rng.choice([0, 5, 7.5, 12]),
            "idle_kw": rng.choice([0, 1, 2.5]),
        }
        if self.uses("setups", 0.8):
            machine["setups"] = [
                {"to_family": target, "duration": self.duration(1.5)}
                | ({"from_family": source} if source else {})
                for source in [None, *FAMILIES]
                for target in FAMILIES
                if rng.random() < (0.1 if source == target else 0.6)
            ]
            machine |= {"initial_family": rng.choice(FAMILIES)} if rng.random() < 0.5 else {}
            machine |= {"setup_kw": rng.choice([0, 4])} if rng.random() < 0.5 else {}
        if self.uses("switch_off", 0.7):
            machine["switch_off"] = {"restart_kwh": rng.choice([0, 1, 2.5, 6])}
            machine["switch_off"] |= {"min_off": self.duration(3)} if rng.random() < 0.7 else {}
        return machine | self.calendar()

    def leg(self, source, target):
        leg = {"from_machine": source, "to_machine": target, "duration": self.duration(1)}
        return leg | ({"kwh": self.rng.choice([0, 0.7])} if self.rng.random() < 0.5 else {})

    def job(self, name, earlier):
        rng = self.rng
        job = {"id": name, "operations": [self.operation(str(10 * n + 10)) for n in range(rng.randint(1, 4))]}
        job |= {"release": self.moment(rng.randint(-2, 12))} if self.uses("release", 0.5) else {}
        job |= {"weight": rng.choice([0, 0.5, 3])} if self.uses("weight", 0.5) else {}
        if rng.random() < 0.8:
            by_date = self.start and rng.random() < 0.2
            job["due"] = self.start[:10] if by_date else self.moment(rng.randint(-3, 30))
        parts = [other for other in earlier if self.uses("after", 0.25)]
        job |= {"after": [other["id"] for other in parts]} if parts else {}
        may_pin = all({"pinned", "actual"} & set(other["operations"][-1]) for other in parts)
        self.fix(job["operations"], may_pin)
        return job

    def fix(self, route, may_pin):
        """Makes some first steps actual, and some after them pinned."""
        rng, steps = self.rng, list(route)
        at = rng.randint(-6, 8) / 2
        while steps and self.uses("actual", 0.35):
            step, hours = steps.pop(0), rng.randint(0, 8) / 2
            if not steps:
                hours = max(hours, -at)  # keeps the makespan from falling below 0
            machine = rng.choice([option["machine"] for option in step["options"]] * 3 + self.machine_ids)
            step["actual"] = {"machine": machine, "start": self.moment(at), "end": self.moment(at + hours)}
            at, may_pin = at + hours + rng.randint(-1, 3) / 2, True
        at = max(at, self.now)
        while steps and may_pin and self.uses("pinned", 0.3):
            step, at = steps.pop(0), at + rng.randint(0, 24) / 2
            option = rng.choice(step["options"])
            step["pinned"] = {"machine": option["machine"], "start": self.moment(at)}
            step["pinned"] |= {"option": option["id"]} if "id" in option else {}
            at += 4

    def operation(self, name):
        rng, options = self.rng, []
        for machine in rng.sample(self.machine_ids, rng.randint(1, min(3, len(self.machine_ids)))):
            option = {"machine": machine, "duration": 0 if self.uses("zero", 0.1) else self.duration(4)}
            option |= {"kw": rng.choice([0, 3, 9.5])} if self.uses("kw", 0.3) else {}
            if self.uses("speeds", 0.2):
                option["id"] = "fast"
                options.append({"id": "eco", "machine": machine, "duration": self.duration(6), "kw": 2})
            options.append(option)
        operation = {"id": name, "options": options}
        operation |= {"family": rng.choice(FAMILIES)} if self.uses("setups", 0.8) else {}
        operation |= {"resumable": True} if self.uses("resumable", 0.5) else {}
        operation |= {"wait_after": self.duration(2)} if self.uses("wait_after", 0.3) else {}
        needs = {
            r["id"]: rng.choice([0, 0.5, 1, 1, r["capacity"]]) for r in self.resources if rng.random() < 0.4
        }
        return operation | ({"needs": needs} if needs else {})

    def series(self, values):
        rng = self.rng
        if self.start and rng.random() < 0.5:
            clock_times = rng.sample(
                ["00:00", "02:15", "02:45", "06:00", "17:30", "22:00"], rng.randint(1, 4)
            )
            return {"daily": [{"start": at, "value": rng.choice(values)} for at in clock_times]}
        hours = [rng.choice([0, -2]), *rng.sample(range(1, 50), rng.randint(0, 10))]
        rng.shuffle(hours)
        return {"steps": [{"start": self.moment(at), "value": rng.choice(values)} for at in hours]}

    def energy(self):
        rng = self.rng
        energy = {"facility_kw": rng.choice([0, 2, 30]), "transfer_kwh": rng.choice([0, 1.8])}
        if self.uses("idle"):
            energy["idle"] = rng.choice(["from_start", "whole_schedule"])
        if self.uses("price"):
            energy["price"] = self.series([-0.05, 0, 0.08, 0.21, 0.4])
        if self.uses("carbon"):
            energy["carbon"] = self.series([0.05, 0.3, 0.62])
        if self.uses("limit"):
            energy["processing_limit_kw"] = rng.choice([9.5, 12, 15, 20])
        return energy
