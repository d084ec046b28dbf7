"""A line of stations under automatic block, with windows in which a track is closed.

**A part of any model.** `part.Line(model, plan, handover=None, asks=False, own_traffic=None)` puts a line
on the clock of a `core.model.Model`, and whoever owns the model advances it. A `PreparedLine` has `plan`.
The line begins at the model's present time, so it warms up only on a clock that starts at `plan.start_s`.

- `handover(train)` is called when a down `Train` (`name`, `length_m`, `category`) has stopped at the last
  station. It keeps its track until the returned `simpy.Event` fires. That wait is delay, of the cause `port`.
- `line.offer(direction, name, length_m)` puts a train on the line now. The returned train's event `entered`
  fires when its first station has room. A train that fits no track there raises `InputError`.
- `own_traffic` lists the directions in which the plan's own trains run: both, or with a handover `down`.
- `lone_runs` is a dict in which lines that differ only in their works share the trains' times alone.
- `line.record()` is all that has happened so far. `results`, `tables` and `audit` read nothing else.
  `scenario.line.LineRun(prepared, line)` wraps them, for a finished run or an unfinished one, and
  `report.line.animation(run, language)` draws it.

**Choices.** With `asks`, the model stops at each `core.decision.Decision`, of two or more `options`. The
clock stands still meanwhile. Its `state` is a `choices.Situation`, with the trains, the question in words and
the built-in rules' `advice`, which `choices.built_in` returns. No series of answers is unsafe or stops the
line for good. An answer that is not an option raises `InputError`.

| `kind` | asked when | `options` |
| --- | --- | --- |
| `send` | a train could enter a track that both directions share | `send:NAME` for each that could, `hold` |
| `couple` | two trains wait at a window, and `coupled_share` is above 0 | `couple`, `apart` |
| `divert` | a train at a junction faces a wait, and the parallel line has room | `divert`, `keep` |

**Who knows whom.** The `Line` makes the trains and the dispatcher. A train knows its dispatcher only by the
four calls of `train.TrainControl`. The dispatcher asks the interlocking for a route, and tells a train to
`go`. With overtaking, `overtaking.Overtaking` may keep a train back that has a route, after an
`outlook.Outlook` over the trains of higher priority. A train's `delays.DelayAccount` notes each
`roots.Holdup`, and `roots` follows those back.
"""
