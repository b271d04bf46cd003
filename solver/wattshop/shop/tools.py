"""Refuses whatever would make a tool more or less than one thing, which is on one machine at a time."""

from collections.abc import Iterator, Mapping

from wattshop.model.fields import shown
from wattshop.model.places import Path
from wattshop.model.plant import Resource, for_a_resource
from wattshop.model.problem import Problem
from wattshop.shop.times import Times


def check_tools(problem: Problem, times: Times) -> None:
    tools = {each.id: each.id for each in problem.resources if each.tool}
    if not tools:
        return
    resources = {each.id for each in problem.resources}
    for index, resource in enumerate(problem.resources):
        if resource.tool:
            for path, cause in _own_faults(resource):
                times.report(("resources", index, *path), cause, code="conflict")
            for skill in set(resource.skills) - resources:
                tools.setdefault(skill, resource.id)
    for index, machine in enumerate(problem.machines):
        for name in (name for name in machine.setup_needs if tools.get(name) == name):
            cause = (
                f"its setups need resource {name!r}, which is a tool; put that in the `needs` of the "
                "operations, which hold it during their setups too"
            )
            times.report_once(("machines", index, "setup_needs", name), cause, code="conflict", resource=name)
    for path, needs in _all_needs(problem):
        for name in (name for name, amount in needs.items() if amount != 1 and name in tools):
            tool = tools[name]
            what = f"tool {tool!r}" if tool == name else f"the skill {name!r}, which tool {tool!r} has"
            cause = f"needs {shown(needs[name])} of {what}; a tool is taken whole, so the need must be 1"
            times.report_once((*path, "needs", name), cause, code="conflict", resource=tool)


def _own_faults(tool: Resource) -> Iterator[tuple[Path, str]]:
    if tool.capacity != 1:
        hint = "; list each copy as a tool of its own, and give them one skill" * (tool.capacity > 1)
        yield ("capacity",), f" must be 1 for a tool, not {shown(tool.capacity)}{hint}"
    for field in ("shifts", "available"):
        for row, hours in enumerate(for_a_resource(getattr(tool, field))):
            if hours.capacity not in (None, 1):
                yield (field, row, "capacity"), f" must be 1 for a tool, not {shown(hours.capacity)}"
    for row, absence in enumerate(for_a_resource(tool.unavailable)):
        if absence.amount is not None:
            yield ("unavailable", row, "amount"), " must be left out for a tool, which is away as a whole"


def _all_needs(problem: Problem) -> Iterator[tuple[Path, Mapping[str, float]]]:
    routes = {
        "products": [each.operations for each in problem.products],
        "jobs": [each.operations for each in problem.jobs],
    }
    for kind, own in routes.items():
        for index, route in enumerate(own):
            for position, step in enumerate(route):
                path = (kind, index, "operations", position)
                yield path, step.needs
                for number, option in enumerate(step.options):
                    if option.needs:
                        yield (*path, "options", number), option.needs
