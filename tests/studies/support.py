"""Small studies. Every run in them is audited."""

from station_abm.files.source import Uploads
from station_abm.scenario import Draft
from station_abm.studies.runner import Runner
from station_abm.studies.study import replicate
from station_abm.studies.sweep import Axis, swept
from station_abm.studies.variants import VariantWording, compared
from tests.support import file, scenario_files

GOAL = {"2": ["N"], "3": ["S"], "4": ["P"]}
TRAIN = {"random": {"count": 12, "cuts": 6, "track": 1}}


def draft(wagons=TRAIN, **keys):
    return Draft.read(Uploads(scenario_files(wagons, **{"goal": GOAL} | keys)).read("sort.yaml"))


def variants(*changes, layouts=None, of=None):
    files = [file(content, f"{name}.yaml") for name, content in (layouts or {}).items()]
    return compared(of or draft(), files, [*map(VariantWording.read, changes)])


def points(*ranges, of=None):
    return swept(of or draft(), [*map(Axis.read, ranges)])


def study(found, replications=4, runner=None, on_progress=None, **options):
    done = replicate(found, replications, runner or Runner(), on_progress, audit=True, **options)
    assert [finding for sample in done.samples for finding in sample.findings] == []
    return done


def figures(done):
    return [[(outcome.kpis, outcome.failure) for outcome in sample.outcomes] for sample in done.samples]
