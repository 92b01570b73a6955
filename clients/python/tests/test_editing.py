import pickle

import ifcsync
import pytest
from building import DOOR, STOREY, WALL, name_of, rename


def test_a_block_is_one_commit(model):
    with model.edit("Fit out") as edit:
        edit.set_property(WALL, "Pset_WallCommon", "FireRating", "EI 120")
        desk = edit.create("IfcFurniture", attributes={"Name": "Desk"}, container=STOREY)
        edit.classify(desk, "Uniclass", "Pr_40")
        assert model.revision() == 1
    assert edit.commit["message"] == "Fit out"
    assert edit.commit["application"] == "ifcsync for Python"
    assert list(model.commits(after=1)) == [edit.commit]
    assert model.entity(WALL)["properties"]["Pset_WallCommon"]["FireRating"] == "EI 120"
    assert model.entity(desk)["container"] == STOREY
    assert model.entity(desk)["classifications"][0]["code"] == "Pr_40"


def test_none_is_sent_where_it_means_something(model):
    with model.edit() as edit:
        edit.assign(DOOR, material="Oak")
        edit.set(DOOR, "Name", None)
    door = model.entity(DOOR)
    assert (name_of(model, door["material"]), door["attributes"]["Name"]) == ("Oak", None)
    assert door["definedBy"] is not None
    with model.edit() as edit:
        edit.assign(DOOR, defined_by=None)
    door = model.entity(DOOR)
    assert (name_of(model, door["material"]), door["definedBy"]) == ("Oak", None)


def test_a_block_that_raises_or_is_empty_sends_nothing(model):
    with pytest.raises(KeyboardInterrupt), model.edit() as edit:
        edit.set(WALL, "Name", "Half done")
        raise KeyboardInterrupt
    assert edit.send() is None
    with model.edit() as empty:
        pass
    assert (empty.commit, model.revision()) == (None, 1)
    with pytest.raises(RuntimeError, match="has ended"):
        empty.set(WALL, "Name", "Too late")


def test_a_bad_value_fails_at_its_line_and_a_good_one_is_copied(model):
    with model.edit() as edit:
        with pytest.raises(ValueError, match="NaN"):
            edit.set(DOOR, "OverallWidth", float("nan"))
        with pytest.raises(TypeError, match="object"):
            edit.set(DOOR, "Name", object())
        with pytest.raises(TypeError, match="key"):
            edit.delete(model.entity(DOOR))
        attributes = {}
        for name in "AB":
            attributes["Name"] = name
            edit.create("IfcFurniture", attributes=attributes, container=STOREY)
    assert len(list(model.query("IfcFurniture, Name=A + IfcFurniture, Name=B"))) == 2
    assert len(list(model.query("IfcFurniture, Name=A"))) == 1


def test_a_second_run_with_the_same_id_lands_once(model):
    def run(name):
        with model.edit(id="nightly-7") as edit:
            edit.create("IfcFurniture", attributes={"Name": name}, container=STOREY)
        return edit.commit

    assert run("Desk") == run("Desk")
    with pytest.raises(ifcsync.RefusedError) as refused:
        run("Chair")
    assert (refused.value.code, model.revision()) == ("id-reused", 2)


def test_an_invalid_commit_carries_its_findings(model):
    with pytest.raises(ifcsync.InvalidError) as refused, model.edit() as edit:
        edit.set(WALL, "Name", "Fine")
        edit.set(DOOR, "OverallWidth", -1)
    (finding,) = refused.value.findings
    assert finding["globalId"] == DOOR
    assert finding["message"] in str(refused.value)
    assert pickle.loads(pickle.dumps(refused.value)).findings == [finding]
    assert model.revision() == 1


def test_a_colleagues_edit_during_the_block_is_a_conflict(model, colleague):
    with pytest.raises(ifcsync.ConflictError) as refused, model.edit() as edit:
        rename(colleague, WALL, "Theirs")
        edit.set(WALL, "Name", "Mine")
    (conflict,) = refused.value.conflicts
    assert (conflict["user"], conflict["theirs"], conflict["yours"]) == ("colleague", "Theirs", "Mine")
    with model.edit(base=1, overwrite=True) as edit:
        edit.set(WALL, "Name", "Mine")
    assert name_of(model, WALL) == "Mine"


def test_a_lock_and_a_role_refuse(client_of, model, colleague):
    with colleague.edit() as edit:
        edit.lock(STOREY, reason="Fire review")
    with pytest.raises(ifcsync.LockedError) as refused:
        rename(model, WALL, "Mine")
    assert [(lock["holder"], lock["reason"]) for lock in refused.value.locks] == [("colleague", "Fire review")]
    with pytest.raises(ifcsync.ForbiddenError):
        rename(client_of("guest", "viewer").model(model.name), WALL, "Mine")


def test_an_edited_export_is_pushed(model, colleague, tmp_path):
    file = tmp_path / "edited.ifc"
    file.write_bytes(model.export().replace(b"'Door 1'", b"'Entrance'"))
    rename(colleague, WALL, "Theirs")
    assert "revision" not in model.push(file, dry_run=True)
    assert model.push(file)["revision"] == 3
    assert (name_of(model, DOOR), name_of(model, WALL)) == ("Entrance", "Theirs")


def test_a_large_upload_that_is_refused_says_why(client_of, model):
    guest = client_of("guest", "viewer").model(model.name)
    with pytest.raises(ifcsync.ForbiddenError):
        guest.push(b" " * 40_000_000)
