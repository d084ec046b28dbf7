import multiprocessing
import pickle
import shutil
import time

import pytest

from station_abm.files.source import Disk
from station_abm.scenario import Draft
from station_abm.studies.runner import Runner, outcome, run_all
from station_abm.studies.study import Variant
from station_abm.texts import say
from tests.studies.support import GOAL, draft, figures, study, variants
from tests.support import error_of, scenario_files, write


@pytest.mark.slow
def test_two_workers_give_the_same_numbers_even_if_one_is_killed():
    found, before, killed = variants("d0=20", "lead_m=25"), set(multiprocessing.active_children()), []

    def kill_one(share):
        if share > 0 and not killed:
            killed.append(next(iter(set(multiprocessing.active_children()) - before)))
            killed[0].kill()
        return True

    assert figures(study(found, 20, Runner(2), kill_one)) == figures(study(found, 20))
    assert killed


def test_a_stop_ends_the_workers_in_the_middle_of_long_runs():
    before, seen = set(multiprocessing.active_children()), set()
    endless = draft({"random": {"count": 50, "cuts": 30, "track": 1}}, method="best", effort=2000)

    def stop(_):
        seen.update(set(multiprocessing.active_children()) - before)
        return False

    assert run_all([endless] * 4, 2, stop) == []
    deadline = time.monotonic() + 60
    while any(worker.is_alive() for worker in seen) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(seen) == 2 and not any(worker.is_alive() for worker in seen)


def test_run_all_keeps_the_order_and_what_was_finished():
    drafts = [draft(seed=1), draft(parts=99, layout=None, goal={"9": ["N"]}), draft(seed=2)]
    first, failed, last = run_all(drafts)
    assert (first.kpis, failed.kpis, last.kpis) == (
        drafts[0].prepared().run().kpis,
        {},
        drafts[2].prepared().run().kpis,
    )
    assert run_all(drafts, on_progress=lambda share: share < 0.5) == [first, failed]
    assert "1 to 60 workers" in error_of(Runner, 0)


def test_a_packed_draft_needs_no_disk(tmp_path):
    (folder := tmp_path / "yard").mkdir()
    files = scenario_files({"1": "NS"}, goal=GOAL, method="../steps.csv")
    path = write(folder, files | {"../steps.csv": "action,track,wagons\npull,1,2\nset,3,1\nset,2,1"})
    own = Draft.read(Disk().read(path))
    broken = own.changed({"wagons": "lost.csv"})
    expected, sent = [outcome(own), outcome(broken)], pickle.dumps([own.packed(), broken.packed()])
    shutil.rmtree(tmp_path)
    assert [outcome(each) for each in pickle.loads(sent)] == expected
    assert expected[0].kpis["moves"] == 3 and "no such file" in expected[1].failure


def test_a_journal_gives_back_what_fits_and_nothing_stale(tmp_path):
    path = tmp_path / "runs.jsonl"
    first = study(variants("lead_m=25", "d0=2"), 3, Runner(journal=path))
    path.write_bytes(path.read_bytes()[:-40])  # as a kill leaves it
    longer = study(variants("lead_m=25", "d0=2"), 5, Runner(journal=path))
    assert (first.resumed, longer.resumed) == (0, 8)
    assert figures(longer) == figures(study(variants("lead_m=25", "d0=2"), 5))
    assert say(longer.samples[1].outcomes[0].failure, "ru") == say(first.samples[1].outcomes[0].failure, "ru")
    assert study(variants("lead_m=25", "d0=2"), 5, Runner(journal=path)).resumed == 15
    assert study(variants("lead_m=26", "d0=2"), 5, Runner(journal=path)).resumed == 10
    assert study(variants("d0=2", of=draft(seed=5)), 2, Runner(journal=path)).resumed == 0
    for wagons, resumed in ("NS", 0), ("SN", 0), ("NS", 1):
        assert study([Variant("", draft({"1": wagons}))], 1, Runner(journal=path)).resumed == resumed


def test_a_journals_line_with_a_changed_digit_is_run_again(tmp_path):
    path = tmp_path / "runs.jsonl"
    first = study(variants("lead_m=300"), 2, Runner(journal=path))
    path.write_text(path.read_text().replace('"time_s": ', '"time_s": 1', 1))
    runner = Runner(journal=path)
    again = study(variants("lead_m=300"), 2, runner)
    assert figures(again) == figures(first)
    assert again.resumed == 2 * len(again.samples) - 1
    assert "line 2 is damaged or changed" in runner.journal.warnings[0]


@pytest.mark.parametrize(
    "content", [b"kind: sorting\n", b'{"station_abm": "journal", "format": 2}', b"\xff" * 999]
)
def test_another_file_is_not_taken_for_a_journal(tmp_path, content):
    (path := tmp_path / "own").write_bytes(content)
    assert "not a journal" in error_of(Runner, journal=path)
    assert path.read_bytes() == content
    assert "can't be written" in error_of(Runner, journal=tmp_path)
