"""A station's day: trains come, are sorted, served at the fronts, made up and sent away; others run through.

The dispatcher puts three kinds of `Decision` to its policy, each with a `policies.View` as its state:

| kind | subjects | options |
| --- | --- | --- |
| `receive` | the train outside | receiving tracks, and `wait`; `refused` says why not the others |
| `job` | the idle locomotives | the keys of `View.offers`, and `wait`; `refused` has work that must wait |
| `make_up` | the destination | departure tracks; `refused` says why not the others |

No series of answers can deadlock the station. Wagons only ever move on towards a departure, `admission` lets
a train in only if all the work stays possible, and the interlocking grants only those routes after which
every job can still finish.
"""
