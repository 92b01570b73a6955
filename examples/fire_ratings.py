"""Gives every door that has no fire rating one, on a branch, and merges it after a look at the review.

Start a server with `npm start`, install the client with `pip install ./clients/python`, then:
    IFCSYNC_TOKEN=<its token> python examples/fire_ratings.py [model]
"""

import sys
import uuid

import ifcsync

model = ifcsync.Client(application="Fire ratings").model(sys.argv[1] if len(sys.argv) > 1 else "example")

doors = list(model.query("IfcDoor, Pset_DoorCommon.FireRating=NULL"))
if doors:
    branch = model.fork(f"fire-{uuid.uuid4().hex[:6]}")
    with branch.edit("Rate the doors") as edit:
        for door in doors:
            edit.set_property(door["key"], "Pset_DoorCommon", "FireRating", "EI 30")
    print(f"The branch changes {len(branch.review()['changes'])} entities.")
    print(f"Merged as revision {branch.merge()['revision']}.")

rows = model.table("IfcDoor", ["Name", "Pset_DoorCommon.FireRating"], sort="Name")
for row in rows:
    print(f"{row['Name']}: {row['Pset_DoorCommon.FireRating']}")

try:
    with model.edit() as edit:
        edit.set(next(model.query("IfcDoor"))["key"], "OverallWidth", -1)
except ifcsync.InvalidError as refused:
    print("Refused:", refused.findings[0]["message"])
