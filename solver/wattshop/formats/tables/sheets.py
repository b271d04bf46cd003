"""The sheets and columns that carry a problem. The reader, the writer and the template all follow this."""

from wattshop.formats.tables.fields import Field, Kind, Sheet
from wattshop.formats.tables.stock_sheets import COMPONENTS, ITEMS, RECEIPTS, STOCK, TOOL_NAMES, TOOLS

# Written on the Problem sheet. With it, text is taken exactly, and text in double quotes is a JSON string.
FORMAT = 3
FORMAT_WITH_ADDED = 3  # from this one on, the fields and sheets that say `is_added` are read
EVERY_MACHINE = "*"


def _loose(name: str, kind: Kind, help: str, path: str = "") -> Field:
    return Field(name, kind, help, path=path, is_loose=True)


def _added(
    name: str, kind: Kind, help: str, synonyms: str = "", path: str = "", loose: bool = False
) -> Field:
    return Field(name, kind, help, synonyms, path, is_loose=loose, is_added=True)


def _recorded(name: str, kind: Kind, help: str) -> Field:
    return _added(f"record_{name}", kind, help, path=f"record.{name}")


def _numbered(names: str) -> str:
    endings = ("", " id", " no", " nr", " number", " nummer", " name", " code")
    return ",".join(name + ending for name in names.split(",") for ending in endings)


_JOB = _numbered(
    "job,order,work order,works order,production order,prod order,shop order,manufacturing order,wo,mo,"
    "auftrag,auftrags,fertigungsauftrag,ordre,commande,orden"
)
_CENTRE = _numbered("work centre,work center,wc,arbeitsplatz")
_ONE_MACHINE = _numbered("machine,workstation,station,equipment,maschine,maschinen,anlage,poste,maquina")
_MACHINE = f"{_ONE_MACHINE},{_CENTRE}"
_DURATION = (
    "time,processing time,process time,proc time,run time,operation time,op time,machine time,dauer,zeit,"
    "bearbeitungszeit,laufzeit,duree,duracion,seconds,minutes,hours,min,mins,hrs,minuten,stunden"
)
_METADATA = Field("metadata", "json", 'Your own data as a JSON object, such as {"customer": "Arden"}.')
JOB_FIELDS = (
    Field(
        "release",
        "moment",
        "The earliest start: a number of time units, or a date and time.",
        "release date,release time,released,earliest start,earliest start date,ready,ready date,ready time,"
        "available from,arrival,arrival time,freigabe,freigabedatum,fruhester start",
    ),
    Field(
        "due",
        "moment",
        "When the job should be done. A date alone means the end of that day.",
        "due date,due time,due at,due by,date due,deadline,delivery date,delivery,need date,required date,"
        "promise date,termin,liefertermin,lieferdatum,fallig,falligkeit,endtermin,echeance",
    ),
    # Not "priority": there 1 is usually the most urgent.
    Field("weight", "number", "Multiplies the job's tardiness. Default: 1.", "tardiness weight,gewichtung"),
    Field("after", "ids", "Jobs that must end first, such as: WO-1, WO-2.", "after jobs"),
    _loose("latest_end", "moment", "A deadline that is never traded. It is read like due."),
    _loose("quantity", "quantity", "How many units it makes. Default: 1."),
    _added("order", "id", "Jobs of one order ship together.", loose=True),
    _added("lot_size", "quantity", "A larger job is split into lots of this size.", "losgrosse", loose=True),
    _added(
        "job_max_wait",
        "duration",
        "It starts at most this long after each job in after ends.",
        "max wait",
        "max_wait",
    ),
)
_KW_PROFILE = _added(
    "kw_profile",
    "profile",
    "What the first stretches of work draw, such as: 15 min at 400 kW; 30 min at 250 kW. [] is none.",
    "power curve,power profile,load profile,lastprofil,leistungskurve",
)
MACHINE_FIELDS = (
    Field(
        "processing_kw",
        "power",
        "The machine's power while working.",
        "processing,processing power,power,working power,run power,running power,machine power,leistung",
    ),
    Field(
        "idle_kw",
        "power",
        "Its power while on with nothing to do.",
        "idle,idle power,standby,standby power,leerlauf",
    ),
    Field("setup_kw", "power", "Its power during a changeover. Default: idle_kw.", "setup power"),
)

ROUTE_KEYS = (
    Field("job", "job", "Blank: as in the row above.", _JOB),
    Field(
        "operation",
        "id",
        "The step, such as 10. Blank: as in the row above.",
        "op,oper,operation id,op id,operation name,op name,operation code,task,task id,activity,process,"
        "vorgang,arbeitsgang,ag,avo,operacion",
    ),
    Field(
        "sequence",
        "number",
        "The step's place in the route. Default: by the operations' numbers, else by row.",
        "seq,seq no,sequence no,sequence number,step,step no,step number,op no,op nr,op number,op seq,"
        "operation no,operation nr,operation number,operation sequence,position,pos,schritt,reihenfolge,"
        "vorgangsnummer,vorgang nr,ag nr",
    ),
)
OPTION_FIELDS = (
    Field("machine", "machine", "One row for each machine that can do the step.", _MACHINE + ",resource"),
    Field("duration", "duration", "Working time on that machine.", _DURATION),
    Field("option", "id", "Tells apart two rows on one machine, such as fast and eco.", "option id", "id"),
    Field("kw", "power", "Power for this row. Default: the machine's processing_kw."),
    _loose(
        "any_machine_of", "id", "In place of a machine: a work_centre of the Machines sheet.", "work_centre"
    ),
    _loose(
        "duration_per_unit",
        "duration",
        "Working time for each unit of the job's quantity, on top of duration.",
    ),
    _loose("setup", "duration", "The changeover wherever the Setups sheet has no row that applies."),
    _loose("option_needs", "needs", "Replaces needs for this row. {} is nobody.", "needs"),
    _KW_PROFILE,
)
STEP_FIELDS = (
    Field(
        "family",
        "family",
        "What the machine must be set up for.",
        "setup family,product family,setup group,familie,rustfamilie",
    ),
    Field("resumable", "flag", "yes: it may pause while the machine is closed.", "interruptible"),
    Field(
        "wait_after",
        "duration",
        "Cooling or drying time afterwards.",
        "wait,wait time,cooling time,liegezeit",
    ),
    Field("needs", "needs", "Resources or skills that it takes, such as: operator: 1, crane: 1."),
    _loose("material_release", "moment", "When the material for this step arrives.", "release"),
    _loose("batch_size", "number", "The room that it takes on a batch machine. Default: the quantity."),
    _added("batch_size_per_unit", "number", "In place of batch_size: the room that one unit takes."),
    _added("consumes", "amounts", "What it takes from stock for each unit, such as: zinc: 0.4; insert: 2."),
    _added("produces", "amounts", "What it adds to stock for each unit."),
    _loose("transfer_quantity", "number", "The next step may start once this many units are done."),
    _loose("max_wait", "duration", "The next step starts at most this long after this one ends."),
    Field("pinned_machine", "machine", "Fixes the step on this machine.", path="pinned.machine"),
    Field("pinned_start", "moment", "Fixes its start.", path="pinned.start"),
    Field("pinned_option", "id", "Fixes its option.", path="pinned.option"),
    _loose(
        "pinned_assigned",
        "assigned",
        "Fixes who supplies its skills, such as: weld: cell 2.",
        "pinned.assigned",
    ),
    _loose("pinned_supporting", "flag", "yes: a replan pinned it for another pin.", "pinned.supporting"),
    Field("actual_machine", "machine", "Where it really ran.", path="actual.machine"),
    Field("actual_start", "moment", "When it really began.", path="actual.start"),
    Field("actual_end", "moment", "When it ended, or is expected to.", path="actual.end"),
    Field("actual_option", "id", "The option that it ran with.", path="actual.option"),
    _loose("actual_assigned", "assigned", "Who supplied its skills.", "actual.assigned"),
    _loose("actual_setup_start", "moment", "When its setup began, if it had one.", "actual.setup_start"),
    _recorded("assumed", "text", "What nobody has reported of it: all, times, start, end or unknown."),
    _recorded("planned_machine", "id", "Where the last plan before it began had it."),
    _recorded("planned_start", "moment", "When that plan had it start."),
    _recorded("standard_duration", "duration", "The routing's working time for the units that it worked on."),
    _recorded("kwh", "number", "The metered energy of its work, or of its whole load."),
    _recorded("kwh_at", "moment", "When that was read."),
    _loose("setup_begun_machine", "machine", "Where its setup is done or under way.", "setup_begun.machine"),
    _loose("setup_begun_start", "moment", "When that setup began.", "setup_begun.start"),
    _loose("quantity_before_cut", "number", "Units that earlier parts of a step that was cut off have made."),
    _loose("scrap_so_far", "number", "Units that a replan was told were lost in the step."),
    _loose("remade_so_far", "number", "How many of those units a replan has added jobs for."),
    _METADATA,
)

PRODUCT_KEYS = (
    Field("product", "product", "A routing that jobs refer to. Blank: as in the row above."),
    *ROUTE_KEYS[1:],
)
PRODUCT_STEP_FIELDS = tuple(
    field for field in STEP_FIELDS if not field.name.startswith(("pinned", "actual", "record", "setup_begun"))
)
PRODUCT_FIELDS = (Field("product_metadata", "json", "Your own data on the product.", path="metadata"),)

# Columns of exports, which the reader turns into the fields above.
_STATUS = Field("status", "text", "The order's state. Finished and cancelled ones are left out.")
_COUNT = Field("count", "number", "How many like machines the row stands for.")
_ALTERNATIVES = Field("alternatives", "text", "Other machines that can do the work in the same time.")
_TEARDOWN = Field("teardown", "duration", "Time to clear the machine, which is added to the setup.")
_ROUTE_EXTRAS = (
    Field("base_quantity", "quantity", "How many units the time is for."),
    Field("units_per_hour", "number", "The speed, in place of a time for each unit."),
    Field("fixed_time", "flag", "yes: this row's time is for the whole order, whatever the quantity."),
    Field("move_time", "duration", "Time on the way to the next step, which is added to wait_after."),
    _TEARDOWN,
    Field("kwh", "energy", "The energy used in the row's working time, in place of a power."),
    Field("time_unit", "unit", "The unit of the row's times, such as H or MIN."),
    Field("duration_unit", "unit", "The unit of its working time."),
    Field("setup_unit", "unit", "The unit of its setup."),
    Field("wait_unit", "unit", "The unit of its wait_after."),
    Field("move_unit", "unit", "The unit of its move_time."),
    _ALTERNATIVES,
    _COUNT,
    _STATUS,
    Field("step_status", "text", "The step's state. Finished and cancelled ones are left out."),
    Field("version", "text", "The routing's version. A product may have only one."),
    _added("tool", "id", "A die, mould or fixture that the step needs.", TOOL_NAMES, loose=True),
)
MACHINE_TIMES = (
    Field("setup", "duration", "The setup of each step that has none of its own."),
    _TEARDOWN,
    Field("efficiency", "quantity", "In per cent. At 50, work takes twice the routing's time."),
    Field("units_per_cycle", "number", "How many units it makes in the time for one."),
)

OPERATIONS = Sheet(
    "Operations",
    "routing,routings,routes,arbeitsplan,vorgange",
    (*ROUTE_KEYS, *OPTION_FIELDS, *STEP_FIELDS, *JOB_FIELDS, *MACHINE_FIELDS),
    (PRODUCT_KEYS[0], *PRODUCT_FIELDS, *_ROUTE_EXTRAS),
)
PRODUCTS = Sheet(
    "Products", "", (*PRODUCT_KEYS, *OPTION_FIELDS, *PRODUCT_STEP_FIELDS, *PRODUCT_FIELDS), _ROUTE_EXTRAS
)
_COST_PER_HOUR = _loose(
    "cost_per_hour", "number", "Money for each hour of use. One that changes goes on the Series sheet."
)
JOBS = Sheet(
    "Jobs",
    "orders,work orders,auftrage",
    (
        Field("job", "id", "The job's id.", _JOB + ",id", "id", required=True),
        *JOB_FIELDS,
        _loose("product", "product", "Its route on the Products sheet, in place of rows on Operations."),
        _added("lot_of", "id", "On a lot of a plan that was made anew: the job that was split."),
        _recorded("product", "id", "The product whose route it took, before a replan gave it a copy."),
        _recorded("first_completion", "moment", "When the first plan that had the job was to complete it."),
        _METADATA,
    ),
    (_STATUS,),
)
MACHINES = Sheet(
    "Machines",
    "work centres,work centers,maschinen,arbeitsplatze",
    (
        Field("machine", "id", "The machine's id.", _ONE_MACHINE + ",id", "id", required=True),
        *MACHINE_FIELDS,
        Field("initial_family", "family", "What it is set up for at the start."),
        Field(
            "restart_kwh",
            "energy",
            "Lets it be off in gaps, at this energy a restart.",
            "restart",
            "switch_off.restart_kwh",
        ),
        Field("min_off", "duration", "The shortest gap to switch off in.", path="switch_off.min_off"),
        Field("work_centre", "id", "A group of machines that can do the same work.", _CENTRE),
        _loose("batch_capacity", "number", "Makes it an oven or washer, which takes this much in one load."),
        _loose("setup_needs", "needs", "The setters that a changeover takes, such as: setter: 1."),
        _KW_PROFILE,
        _added(
            "warm_up_duration",
            "duration",
            "Makes it a furnace, which takes this long from cold to hot.",
            "warm up,warm up time,heat up time,aufheizzeit,aufwarmzeit",
            "warm_up.duration",
        ),
        _added(
            "warm_up_kw",
            "power",
            "Its power while it warms up.",
            "warm up power,heat up power,heat up kw,aufheizleistung,aufwarmleistung",
            "warm_up.kw",
        ),
        _added("warm_up_ready", "moment", "When it can first be hot: 0 if it is.", path="warm_up.ready"),
        _COST_PER_HOUR,
        _METADATA,
    ),
    (_COUNT, _ALTERNATIVES, *MACHINE_TIMES),
)
RESOURCES = Sheet(
    "Resources",
    "ressourcen",
    (
        Field(
            "resource",
            "id",
            "Operators, tools or fixtures.",
            _numbered("resource") + ",id",
            "id",
            required=True,
        ),
        Field("capacity", "number", "How many there are.", "count,kapazitat", required=True),
        _loose("skills", "ids", "What it can do, such as: weld, paint."),
        _COST_PER_HOUR,
        _added("tool", "flag", "yes: one die, mould or fixture, with a capacity of 1.", loose=True),
    ),
)

_OWNER = (
    Field("machine", "machine", f"The machine, or {EVERY_MACHINE} for all of them.", _MACHINE),
    Field("resource", "resource", "The resource, in place of a machine."),
)
SHIFTS = Sheet(
    "Shifts",
    "schichten",
    (
        *_OWNER,
        Field(
            "days",
            "days",
            "The days it begins on, such as mon-fri or sat, sun. Default: all.",
            "day,weekdays,tage",
        ),
        Field("start", "clock", "Such as 06:00.", "from,begin,start time,von", required=True),
        Field(
            "end",
            "clock",
            "An end at or before the start is on the next day.",
            "to,until,end time,bis",
            required=True,
        ),
        _loose("capacity", "number", "A resource's headcount in this shift. Default: its capacity."),
    ),
)
UNAVAILABLE = Sheet(
    "Unavailable",
    "closed,closures,downtime,maintenance,holidays",
    (
        *_OWNER,
        Field("start", "moment", "When it closes.", "from,begin,start date,von", required=True),
        Field(
            "end",
            "moment",
            "When it opens again. A date alone means 00:00.",
            "to,until,end date,bis",
            required=True,
        ),
        _loose("amount", "number", "How much of a resource is away. Default: it is closed."),
    ),
)
AVAILABLE = Sheet(
    "Available",
    "overtime",
    (
        *_OWNER,
        Field("start", "moment", "When overtime begins.", "from,begin,start date,von", required=True),
        Field(
            "end", "moment", "When it ends. A date alone means 00:00.", "to,until,end date,bis", required=True
        ),
        Field("capacity", "number", "A resource's headcount in it. Default: its capacity."),
    ),
)
SETUPS = Sheet(
    "Setups",
    "changeovers,rustzeiten",
    (
        _OWNER[0],
        Field("from_family", "family", "Blank: any other family, or none.", "from,von"),
        Field("to_family", "family", "The family of the step that follows.", "to,nach", required=True),
        Field("duration", "duration", "The changeover's time.", _DURATION + ",setup time", required=True),
    ),
)
TRANSPORT = Sheet(
    "Transport",
    "transports",
    (
        Field("from_machine", "machine", "One row for each direction.", "from,von", required=True),
        Field("to_machine", "machine", "Where the job goes.", "to,nach", required=True),
        Field("duration", "duration", "Time on the way.", _DURATION + ",transport time"),
        Field("kwh", "energy", "Energy of the move. Default: transfer_kwh.", "energy"),
    ),
)

_STEP_START = Field(
    "start", "step_start", "When it takes effect. Clock times alone repeat daily.", required=True
)
_STEP_DAYS = _loose(
    "days", "days", "For a clock time: the days on which it applies, such as mon-fri. Default: all."
)
_SEASON = (
    _added("months", "months", "For a clock time: the months in which it applies, such as jun-sep."),
    _added("timezone", "text", "The zone of the clock times, such as UTC. One row is enough."),
)
PRICES = Sheet(
    "Prices",
    "price,tariff,preise",
    (_STEP_START, Field("value", "number", "Money per kWh.", required=True), _STEP_DAYS, *_SEASON),
)
CARBON = Sheet(
    "Carbon",
    "co2",
    (_STEP_START, Field("value", "number", "kg CO2e per kWh.", required=True), _STEP_DAYS, *_SEASON),
)
SERIES = {"price": PRICES, "carbon": CARBON}
SITE_SERIES = ("base_load_kw", "generation_kw", "feed_in", "processing_limit_kw")
OTHER_SERIES = Sheet(
    "Series",
    "",
    (
        Field("series", "text", f"One of {', '.join(SITE_SERIES)} and cost_per_hour.", required=True),
        _OWNER[0]._replace(help=f"For cost_per_hour: the machine, or {EVERY_MACHINE} for all of them."),
        _OWNER[1],
        _STEP_START,
        Field("value", "number", "kW, money per kWh for feed_in, or money per hour.", required=True),
        _STEP_DAYS,
        *_SEASON,
    ),
)
PEAKS = Sheet(
    "Peaks",
    "peak windows,peak hours,demand windows,hochlastzeitfenster",
    (
        Field(
            "days", "days", "The days on which the demand charge counts. Default: all.", "day,weekdays,tage"
        ),
        Field("months", "months", "Such as nov-feb. Default: all.", "month,monate"),
        Field("start", "clock", "Such as 07:00.", "from,begin,start time,von", required=True),
        Field("end", "clock", "Such as 19:00.", "to,until,end time,bis", required=True),
    ),
    is_added=True,
)

# One setting a row: its name, then its value.
PROBLEM = Sheet(
    "Problem",
    "",
    (
        Field("format", "number", "The version of this workbook's layout. Leave it as it is."),
        Field("name", "text", "A label for people."),
        Field("time_unit", "text", "second, minute or hour: the unit of every duration."),
        Field("start", "moment", "Time 0. Needed for dates, shifts and daily prices."),
        Field("timezone", "text", "Such as Europe/Berlin."),
        Field("now", "moment", "Nothing new is planned before this."),
        Field("horizon", "moment", "How far work may be put off for cheaper or cleaner energy."),
        Field(
            "facility_kw",
            "power",
            "Power of the building until the last operation ends.",
            path="energy.facility_kw",
        ),
        Field(
            "transfer_kwh", "energy", "Energy of moving a job between machines.", path="energy.transfer_kwh"
        ),
        Field(
            "idle",
            "text",
            "When machines are on: between_operations, from_start or whole_schedule.",
            path="energy.idle",
        ),
        Field(
            "processing_limit_kw",
            "power",
            "The most that running operations may draw together.",
            path="energy.processing_limit_kw",
        ),
        _loose(
            "base_load_kw",
            "power",
            "What the rest of the site draws, if that never changes.",
            "energy.base_load_kw",
        ),
        _loose(
            "generation_kw",
            "power",
            "The site's own generation, if that never changes.",
            "energy.generation_kw",
        ),
        _loose(
            "demand_per_kw",
            "number",
            "The demand charge: money for each kW of peak.",
            "energy.demand_charge.per_kw",
        ),
        _loose(
            "demand_interval_minutes",
            "number",
            "Its metering interval. Default: 15.",
            "energy.demand_charge.interval_minutes",
        ),
        _loose(
            "demand_already_kw",
            "power",
            "The peak that this billing period has had.",
            "energy.demand_charge.already_kw",
        ),
        _loose(
            "due_buffer", "duration", "Work is not put off so as to end nearer than this to its due date."
        ),
    ),
)

OWNED_SHEETS = (SHIFTS, UNAVAILABLE, AVAILABLE, SETUPS)  # each row belongs to a machine or resource
SIDE_SHEETS = (
    PROBLEM,
    JOBS,
    PRODUCTS,
    MACHINES,
    RESOURCES,
    *OWNED_SHEETS,
    TRANSPORT,
    PRICES,
    CARBON,
    OTHER_SERIES,
)
STOCK_SHEETS = (ITEMS, STOCK, RECEIPTS, COMPONENTS, TOOLS)
ADDED_SHEETS = (*STOCK_SHEETS, PEAKS)
# These have no columns to choose: settings in rows, and series with options of their own.
FIXED_SHEETS = (PROBLEM, *SERIES.values())
HELP_SHEET = "Help"
