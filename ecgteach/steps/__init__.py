"""The seven steps of `analyze`, to be run one at a time (lesson 11).

>>> import ecgteach
>>> from ecgteach import steps
>>> record = ecgteach.sample("mitdb-100").excerpt(0, 60)
>>> inspection = steps.inspect(record)
>>> cleaned = steps.clean(record, inspection)
>>> r = steps.find_beats(cleaned)
>>> heartbeats = steps.class_beats(cleaned, r)
>>> averages = steps.average(cleaned, heartbeats)
>>> measures = steps.measure(cleaned, heartbeats, averages)
>>> checks = steps.check(inspection, cleaned, heartbeats, measures)
>>> print(*[check for check in checks if check.code == "premature_beats"])
Premature beats: present. 1 of 74 beats, at 5.7 s.
"""

from ecgteach.inspection.recording import inspect
from ecgteach.steps.checking import check
from ecgteach.steps.cleaning import clean
from ecgteach.steps.heartbeats import class_beats, find_beats
from ecgteach.steps.measuring import average, measure

__all__ = ["average", "check", "class_beats", "clean", "find_beats", "inspect", "measure"]
