"""Gives every door that has no fire rating one, with IfcOpenShell, as one commit on the shared model.

Start a server with `npm start`, then:
    pip install ./clients/python ifcopenshell
    IFCSYNC_TOKEN=<its token> python examples/checkout.py [model]
"""

import sys

import ifcopenshell.api.pset
import ifcopenshell.util.element
import ifcsync

model = ifcsync.Client().model(sys.argv[1] if len(sys.argv) > 1 else "example")

checkout = model.checkout(message="Rate the doors")
with checkout as f:
    for door in f.by_type("IfcDoor"):
        if not ifcopenshell.util.element.get_pset(door, "Pset_DoorCommon", "FireRating"):
            pset = ifcopenshell.api.pset.add_pset(f, product=door, name="Pset_DoorCommon")
            ifcopenshell.api.pset.edit_pset(f, pset=pset, properties={"FireRating": "EI 30"})

if checkout.proposal:
    print(f"Proposed for review as {checkout.proposal}")
elif checkout.commit:
    print(f"Revision {checkout.commit['revision']}")
else:
    print("Every door has a rating")
