"""What a reader calls each half-run model. In English, that is the name that a scenario gives."""

from station_abm.texts import Text

MODEL_LABELS = {
    "kinematic": Text("kinematic"),
    "official": Text("official"),
    "linear-brakes-on": Text("linear-brakes-on"),
    "linear-brakes-off": Text("linear-brakes-off"),
    "three-term": Text("three-term"),
    "factorial": Text("factorial"),
    "by-speed": Text("by-speed"),
    "front": Text("front"),
    "front-gauge": Text("front-gauge"),
    "official-table": Text("official-table"),
    "corrected-table": Text("corrected-table"),
}
