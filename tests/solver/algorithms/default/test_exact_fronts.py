"""On tiny shops the default algorithm finds the whole front, as trying every whole-hour schedule gives it."""

import pytest

from tests.support.solving import no_worse, plain_shop, points, solved


def exact_front(problem):
    """Times are whole hours, so some schedule of whole hours reaches each point of the front."""
    machines = {machine["id"]: machine for machine in problem["machines"]}
    steps = [(job, index) for job in problem["jobs"] for index in range(len(job["operations"]))]
    found = set()

    def extend(placed):
        if len(placed) == len(steps):
            found.add(values_of(problem, machines, steps, placed))
            return
        job, index = steps[len(placed)]
        ready = placed[-1][2] if index else job["release"]
        for option in job["operations"][index]["options"]:
            machine, duration = option["machine"], option["duration"]
            for start in range(ready, last_end - duration + 1):
                if all(m != machine or e <= start or start + duration <= s for m, s, e in placed):
                    extend([*placed, (machine, start, start + duration)])

    longest = sum(max(o["duration"] for o in job["operations"][index]["options"]) for job, index in steps)
    last_end = longest + max(job["release"] for job in problem["jobs"])
    extend([])
    front = []
    for one in sorted(found):
        if not any(no_worse(other, one) for other in front):
            front.append(one)
    return front


def values_of(problem, machines, steps, placed):
    makespan = max(end for _, _, end in placed)
    tardiness, kwh = 0, problem["energy"]["facility_kw"] * makespan
    for at, ((job, index), (machine, start, end)) in enumerate(zip(steps, placed, strict=True)):
        kwh += (machines[machine]["processing_kw"] - machines[machine]["idle_kw"]) * (end - start)
        kwh += problem["energy"]["transfer_kwh"] * (index > 0 and placed[at - 1][0] != machine)
        if index == len(job["operations"]) - 1:
            tardiness += job["weight"] * max(0, end - job["due"])
    for machine, details in machines.items():
        if times := [time for m, *span in placed if m == machine for time in span]:
            kwh += details["idle_kw"] * (max(times) - min(times))
    return makespan, tardiness, round(kwh, 6)


def tiny_shop(seed):
    problem = plain_shop(seed, jobs=2 + seed % 2, steps=2, machines=3)
    for job in problem["jobs"]:
        job["due"], job["release"] = job["due"] // 4, job["release"] // 3
        for step in job["operations"]:
            del step["options"][2:]
            for option in step["options"]:
                option["duration"] = 1 + option["duration"] % (4 if len(problem["jobs"]) == 2 else 2)
    return problem


# Seeds whose schedules are few enough to list in a second or two.
@pytest.mark.parametrize("seed", [0, 2, 4, 5, 6, 7])
def test_the_whole_exact_front_is_found(seed):
    problem = tiny_shop(seed)
    assert sorted(points(solved(problem, generations=300))) == exact_front(problem)
