"""The example building, and some of its entities."""

from pathlib import Path

REPOSITORY = Path(__file__).parents[3]
BUILDING = REPOSITORY / "examples" / "building.ifc"

STOREY = "2ToEPvwGtEWvtJ_i7NgKC_"
WALL = "2FSPbBygFk3cMc$kVgIOqY"
DOOR = "1s$_9XNF7DUZsWncK7NrSc"


def rename(model, key, name):
    with model.edit() as edit:
        edit.set(key, "Name", name)
    return edit.commit


def name_of(model, key):
    return model.entity(key)["attributes"]["Name"]
