from itertools import islice

import ifcsync
import pandas
import pytest
from building import DOOR, WALL, name_of, rename


def test_a_query_fetches_pages_only_as_they_are_needed(model, proxy, through_proxy):
    proxy.seen.clear()
    walls = through_proxy.query("IfcWall", page_size=2)
    first = list(islice(walls, 3))
    assert len(proxy.seen) == 2
    assert [*first, *walls] == list(model.query("IfcWall"))


def test_a_loop_that_edits_what_it_selects_skips_nothing(model):
    count = len(list(model.query("IfcWall")))
    edited = [rename(model, wall["key"], "Done") for wall in model.query("IfcWall, Name!=Done", page_size=3)]
    assert len(edited) == count > 3


def test_an_entity_now_and_earlier_and_a_resource(model):
    rename(model, WALL, "北墙 & <more>")
    assert name_of(model, WALL) == "北墙 & <more>"
    assert [wall["key"] for wall in model.query('Name="北墙 & <more>" + Name=none')] == [WALL]
    assert model.entity(WALL, at=1)["attributes"]["Name"] == "Ground floor north wall"
    assert model.entity("#331")["type"] == "IfcLocalPlacement"
    with pytest.raises(ifcsync.NotFoundError):
        model.entity("../commits")


def test_a_mistake_in_a_query_names_what_is_near(model):
    with pytest.raises(ifcsync.BadRequestError) as refused:
        list(model.query("IfcWal"))
    assert "IfcWall" in refused.value.problem["mistake"]["near"]


def test_a_table_goes_into_pandas_and_its_values_come_back(model):
    table = model.table("IfcDoor", ["Name", "OverallWidth"], sort="-OverallWidth", at=1)
    assert (table.revision, table.units) == (1, {"OverallWidth": "m"})
    doors = pandas.DataFrame(table).set_index("key")
    assert doors["OverallWidth"].dtype == float
    assert doors.loc[DOOR].to_dict() == {"Name": "Door 1", "OverallWidth": 1.1}

    with model.edit() as edit:
        edit.set_property(DOOR, "Survey", "Doors", doors["Name"].count())
        edit.set_property(DOOR, "Survey", "Wide", (doors["OverallWidth"] > 1).any())
        edit.move(DOOR, doors["OverallWidth"].to_numpy()[:3])
    assert model.entity(DOOR)["properties"]["Survey"] == {"Doors": len(table), "Wide": True}


def test_a_misspelt_column_is_warned_of(model):
    with pytest.warns(UserWarning, match="IsExternal"):
        model.table("IfcWall", ["Pset_WallCommon.IsExternl"])


def test_a_model_stays_the_same_one_after_a_rename(client, admin, model):
    name = f"{model.name} 塔楼"
    admin("PATCH", f"/v1/models/{model.name}", {"name": name})
    other = client.import_model(model.name, model.export(), project=model.project)
    rename(model, WALL, "Mine")
    assert name_of(client.model(name), WALL) == "Mine"
    assert other.revision() == 1
    assert {found.id for found in client.models(project=model.project)} == {model.id, other.id}
