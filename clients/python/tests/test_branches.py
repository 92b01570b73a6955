import ifcsync
import pytest
from building import DOOR, WALL, name_of, rename


def test_fork_review_update_approve_and_merge(admin, model, colleague):
    branch = model.fork("fire", description="Ratings")
    assert branch.update() is None
    rename(branch, DOOR, "Fire door")
    rename(branch, DOOR, "Fire door 1")
    assert (branch.revision(), model.revision(), name_of(model, DOOR)) == (3, 1, "Door 1")
    assert branch.table(DOOR, ["Name"]) == [{"key": DOOR, "Name": "Fire door 1"}]

    rename(colleague, WALL, "Theirs")
    assert branch.update()["revision"] == 4
    assert name_of(branch, WALL) == "Theirs"
    admin("PUT", f"/v1/models/{model.name}/policy", {"approvals": 1})
    with pytest.raises(ifcsync.ForbiddenError):
        branch.merge()

    (theirs,) = colleague.branches()
    review = theirs.review()
    assert [change["key"] for change in review["changes"]] == [DOOR]
    assert theirs.reject("Why?")["approvals"][0]["decision"] == "reject"
    theirs.approve(revision=review["revisions"]["branch"])
    assert branch.merge("Fire doors")["revision"] == 4
    assert name_of(model, DOOR) == "Fire door 1"
    with pytest.raises(ifcsync.BranchEndedError):
        rename(branch, DOOR, "Late")


def test_a_conflict_is_settled_and_a_change_left_out(model, colleague):
    branch = model.fork("names")
    rename(branch, WALL, "Mine")
    rename(branch, DOOR, "Unwanted")
    rename(colleague, WALL, "Theirs")
    with pytest.raises(ifcsync.ConflictError) as refused:
        branch.merge()
    assert refused.value.conflicts[0]["key"] == WALL
    (conflict,) = branch.review()["conflicts"]
    branch.merge(resolutions=[{"conflict": conflict["id"], "take": "branch"}], leave_out=[{"key": DOOR}])
    assert (name_of(model, WALL), name_of(model, DOOR)) == ("Mine", "Door 1")


def test_a_review_has_the_changes_of_all_its_pages(model):
    branch = model.fork("many")
    with branch.edit() as edit:
        made = {edit.create("IfcGroup", attributes={"Name": str(number)}) for number in range(1050)}
    assert sorted(change["key"] for change in branch.review()["changes"]) == sorted(made)


def test_a_branch_is_not_mistaken_for_a_newer_one_of_its_name(model):
    old = model.fork("fire")
    old.close()
    rename(model.fork("fire"), WALL, "Newer")
    assert name_of(old, WALL) != "Newer"
    for act in (old.merge, old.close, old.approve):
        with pytest.raises(ifcsync.BranchEndedError):
            act()
    assert (len(model.branches()), len(model.branches("all"))) == (1, 2)
