"""Bodies of a given size that repeat one small thing, for every route that takes JSON."""

import json
from typing import Any, NamedTuple

_FORM_BYTES = 1000  # that an upload takes beside its file
_JOB = '{"id":"J","operations":[{"id":"10","options":[{"machine":"M0","duration":1}]}]}'
_LISTS = "[" * 15 + "]" * 15
_OBJECTS = '{"":' * 15 + "0" + "}" * 15


def _problem(machine: str = "", job: str = _JOB) -> str:
    return f'{{"machines":[{{"id":"M0"{machine}}}],"jobs":[{job}]}}'


def _body(machine: str = "", job: str = _JOB, rest: str = "") -> str:
    return f'{{"problem":{_problem(machine, job)}{rest}}}'


class Shape(NamedTuple):
    route: str
    name: str
    frame: str  # with @ where the items go
    item: str  # with # where a serial number goes
    answer: str = ""  # words of the refusal; none for a valid body

    def text(self, size: int) -> str:
        count = (size - _FORM_BYTES - len(self.frame)) // (len(self.item.replace("#", "0" * 6)) + 1)
        if "#" not in self.item:
            return self.frame.replace("@", ",".join([self.item] * count))
        return self.frame.replace("@", ",".join(self.item.replace("#", f"{n:06x}") for n in range(count)))

    def request(self, run_id: str, size: int) -> dict[str, Any]:
        """The arguments of `httpx.request`."""
        content = self.text(size).encode()
        if self.route == "import":
            files = {"file": ("problem.json", content)}
        elif self.route == "import CSV":
            files = {"file": ("orders.csv", content)}
        elif self.route == "import prices":
            problem = json.loads(_problem()) | {"start": "2027-03-01T00:00:00Z"}
            files = {"file": ("problem.json", json.dumps(problem)), "prices": ("prices.json", content)}
        else:
            paths = {"runs": "runs", "validate": "problems/validate", "evaluate": "schedules/evaluate"}
            url = "/v1/" + paths.get(self.route, f"runs/{run_id}/{self.route}")
            return {"method": "PUT" if self.route == "choice" else "POST", "url": url, "content": content}
        return {"method": "POST", "url": "/v1/problems/import", "files": files}


_SETUPS, _METADATA = ',"setups":[@]', ',"metadata":{"a":[@]}'
_CHANGEOVER = '{"from_family":"#","to_family":"t","duration":1}'
_MISNAMED = _CHANGEOVER.replace("from_family", "from")
_ASTRAY = _JOB.replace("M0", "M1")

SHAPES = [
    Shape("validate", "valid changeovers", _body(_SETUPS), _CHANGEOVER),
    Shape("validate", "valid windows", _body(',"unavailable":[@]'), '{"start":0,"end":1}'),
    Shape("validate", "valid `[]` in metadata", _body(_METADATA), "[]"),
    Shape("validate", "valid `0` in metadata", _body(_METADATA), "0"),
    Shape(
        "validate",
        "a wrong name in each row",
        _body(_SETUPS),
        _MISNAMED,
        "'from' in `setups[0]` is an unknown",
    ),
    Shape("validate", "`[]` as rows", _body(_SETUPS), "[]", "`setups[0]` must be an object, not a list"),
    Shape("validate", "`{}` as rows", _body(_SETUPS), "{}", "`setups[0].to_family` is required"),
    Shape("validate", "`0` as rows", _body(_SETUPS), "0", "`setups[0]` must be an object, not 0"),
    Shape("validate", "unknown keys", _body(",@"), '"#":0', "'000000' is an unknown field"),
    Shape("validate", "one key repeated", _body(",@"), '"":0', "given twice"),
    Shape(
        "validate", "nested lists in an unknown field", _body(',"x":[@]'), _LISTS, "'x' is an unknown field"
    ),
    Shape("validate", "nested objects for a number", _body(',"idle_kw":[@]'), _OBJECTS, "must be a number"),
    Shape("validate", "nested too deeply", _body(_METADATA), "[" * 40 + "]" * 40, "WATTSHOP_MAX_NESTING"),
    Shape(
        "validate", "`[]` in metadata, then NaN", _body(_METADATA.replace("@", "@,NaN")), "[]", "only JSON"
    ),
    Shape(
        "validate", "`[]` in metadata, cut short", _body(_METADATA).partition("@")[0] + "@", "[]", "not JSON"
    ),
    Shape(
        "runs", "nested metadata, and an unknown machine", _body(_METADATA, _ASTRAY), _LISTS, "not defined"
    ),
    Shape("runs", "`0` in metadata, and an unknown machine", _body(_METADATA, _ASTRAY), "0", "not defined"),
    Shape(
        "runs",
        "`10` as unknown jobs to wait for",
        _body(job=_JOB[:-1] + ',"after":[@]}'),
        "10",
        "not defined",
    ),
    Shape("runs", "unknown resources", _body(',"setup_needs":{@}'), '"#":1', "not defined"),
    Shape("runs", "one changeover repeated", _body(_SETUPS), '{"to_family":1,"duration":1}', "duplicate"),
    Shape(
        "runs",
        "windows that end too early",
        _body(',"unavailable":[@]'),
        '{"start":1,"end":0}',
        "before its start",
    ),
    Shape("evaluate", "`{}` as rows", _body(rest=',"operations":[@]'), "{}", "job` is required"),
    Shape("reschedule", "`{}` as rows", '{"now":0,"progress":[@]}', "{}", "job` is required"),
    Shape("reschedule", "`10` as unknown jobs", '{"now":0,"cancelled_jobs":[@]}', "10", "not defined"),
    Shape("preview", "nested lists as rows", '{"now":0,"pins":[@]}', _LISTS, "must be an object"),
    Shape("promise", "`[]` as rows", '{"jobs":[@]}', "[]", "must be an object"),
    Shape("promise", "too many jobs", '{"jobs":[@]}', '{"id":"#","product":"p"}', "WATTSHOP_MAX_OPERATIONS"),
    Shape("choice", "nested lists for a number", '{"index":[@]}', _LISTS, "must be a whole number"),
    Shape("import", "valid changeovers", _problem(_SETUPS), _CHANGEOVER),
    Shape("import", "`{}` as rows", _problem(_SETUPS), "{}", "`setups[0].to_family` is required"),
    Shape(
        "import", "nested metadata, and an unknown machine", _body(_METADATA, _ASTRAY), _LISTS, "not defined"
    ),
    Shape("import CSV", "short rows", "job,machine,duration\n@", "abc\nabc", "has no duration"),
    Shape("import prices", "`[]` as steps", '{"steps":[@]}', "[]", "steps[0]` must be an object"),
    Shape("import prices", "`[]` as entries", '{"data":[@]}', "[]", "has no list of times and values"),
    Shape("import prices", "text as entries", '{"data":[@]}', '"ab"', "has no list of times and values"),
]
