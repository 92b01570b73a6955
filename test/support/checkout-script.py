"""An ordinary IfcOpenShell script inside a checkout. It prints what it changed, and waits for a line before leaving."""

import json
import sys

import ifcopenshell.api.attribute
import ifcopenshell.api.geometry
import ifcopenshell.api.pset
import ifcopenshell.api.root
import ifcopenshell.api.spatial
import ifcopenshell.util.element
import ifcopenshell.util.placement
import ifcopenshell.util.representation
import ifcsync


def rework(f):
    walls = f.by_type("IfcWall")
    rated, renamed = walls[:2]
    pset = ifcopenshell.util.element.get_pset(rated, "Pset_WallCommon", should_inherit=False)
    ifcopenshell.api.pset.edit_pset(f, pset=f.by_id(pset["id"]), properties={"FireRating": "REI 120"})
    ifcopenshell.api.attribute.edit_attributes(f, product=renamed, attributes={"Name": "Außenwand 外墙 🧱"})

    added = ifcopenshell.api.root.create_entity(f, ifc_class="IfcWall", name="New wall")
    storey = ifcopenshell.util.element.get_container(rated)
    ifcopenshell.api.spatial.assign_container(f, products=[added], relating_structure=storey)
    ifcopenshell.api.geometry.edit_object_placement(f, product=added)
    context = ifcopenshell.util.representation.get_context(f, "Model")
    shape = ifcopenshell.api.geometry.add_wall_representation(f, context=context, length=4, height=3, thickness=0.2)
    shape.RepresentationIdentifier = "Body"
    ifcopenshell.api.geometry.assign_representation(f, product=added, representation=shape)

    moved, removed = f.by_type("IfcDoor")[:2]
    matrix = ifcopenshell.util.placement.get_local_placement(moved.ObjectPlacement)
    matrix[0][3] += 0.5
    ifcopenshell.api.geometry.edit_object_placement(f, product=moved, matrix=matrix, is_si=False)

    touched = {"rated": rated, "renamed": renamed, "added": added, "moved": moved, "removed": removed}
    keys = {what: element.GlobalId for what, element in touched.items()}
    ifcopenshell.api.root.remove_product(f, product=removed)
    f.header.file_description.description = ("Reworked",)
    return {**keys, "untouched": walls[2].GlobalId, "x": matrix[0][3]}


url, token, name = sys.argv[1:]
model = ifcsync.Client(url, token).model(name)
with model.checkout(message="Rework") as f:
    done = rework(f)
    print(json.dumps(done), flush=True)
    input()

with model.checkout() as f:
    x = ifcopenshell.util.placement.get_local_placement(f.by_guid(done["moved"]).ObjectPlacement)[0][3]
    assert abs(x - done["x"]) < 1e-6, f"The door is at {x}, and was moved to {done['x']}."
