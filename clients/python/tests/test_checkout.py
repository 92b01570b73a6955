import sys
import tempfile
import uuid

import ifcopenshell.api.pset
import ifcopenshell.api.root
import ifcsync
import pytest
from conftest import BUILDING
from ifcsync._transport import Transport

SOUTH = "01BCGp0Yocu5MSarxaIOll"
EAST = "0R54sswGWYpsRaJ1kXuVTt"


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path


def name_of(model, key):
    return model.entity(key)["attributes"]["Name"]


def changed(checkout):
    return {change["key"]: [field["path"] for field in change["fields"]] for change in checkout.commit["changes"]}


def rename(model, key, name):
    with model.edit() as edit:
        edit.set(key, "Name", name)


def building_with(client, *replacements):
    file = BUILDING.read_bytes()
    for old, new in replacements:
        assert old in file
        file = file.replace(old, new, 1)
    return client.import_model(f"messy-{uuid.uuid4().hex[:8]}", file)


def test_only_what_the_script_changed_is_in_the_commit(model, temporary):
    checkout = model.checkout("Rename")
    with checkout as f:
        f.by_guid(SOUTH).Name = "Süd 南墙 🧱, 'a' \\ b;\nnext"
    assert changed(checkout) == {SOUTH: [["Name"]]}
    assert (checkout.base, checkout.commit["revision"], checkout.commit["message"]) == (1, 2, "Rename")
    assert name_of(model, SOUTH) == "Süd 南墙 🧱, 'a' \\ b;\nnext"
    assert (checkout.proposal, checkout.path, list(temporary.iterdir())) == (None, None, [])


def test_a_block_that_changes_nothing_of_the_model_makes_no_commit(model, client_of):
    with client_of("reader", "viewer").model(model.name).checkout() as f:
        f.header.file_name.author = ("Someone",)
        f.by_guid(SOUTH).Name = f.by_guid(SOUTH).Name
    checkout = model.checkout()
    with checkout as f:
        f.by_type("IfcOwnerHistory")[0].CreationDate = 5
    assert (checkout.commit, checkout.proposal, model.revision(), model.branches()) == (None, None, 1, [])


def test_an_exception_sends_nothing(model):
    checkout = model.checkout()
    with pytest.raises(KeyError), checkout as f:
        f.by_guid(SOUTH).Name = "Half done"
        raise KeyError
    checkout.send()
    assert model.revision() == 1
    with pytest.raises(RuntimeError, match="one `with` block"), checkout:
        pass


@pytest.mark.parametrize(("prefer", "name"), [("file", "Mine"), ("server", "Theirs")])
def test_a_conflict_keeps_the_work_to_be_sent_again(model, colleague, caplog, prefer, name):
    with pytest.raises(ifcsync.ConflictError) as raised, model.checkout() as f:
        f.by_guid(SOUTH).Name = "Mine"
        f.by_guid(EAST).Name = "Mine too"
        rename(colleague, SOUTH, "Theirs")
    checkout = raised.value.checkout
    assert [(each["yours"], each["theirs"]) for each in raised.value.conflicts] == [("Mine", "Theirs")]
    assert str(checkout.path) in caplog.text
    assert ifcopenshell.open(checkout.path).by_guid(EAST).Name == "Mine too"
    checkout.send(prefer=prefer)
    assert (name_of(model, SOUTH), name_of(model, EAST), model.revision()) == (name, "Mine too", 3)


def test_new_errors_are_refused_with_their_findings(model):
    with pytest.raises(ifcsync.InvalidError) as raised, model.checkout() as f:
        f.by_type("IfcPropertySet")[0].HasProperties = ()
    assert raised.value.findings
    assert model.revision() == 1
    raised.value.checkout.send(accept_errors=True)
    assert model.revision() == 2


@pytest.mark.parametrize("propose", [None, "walls"])
def test_changes_whose_answer_was_lost_land_once(model, monkeypatch, propose):
    exchange = Transport.exchange

    def lose_answer(*arguments, **options):
        exchange(*arguments, **options)
        raise ifcsync.NoAnswerError

    walls = len(list(model.query("IfcWall")))
    checkout = model.checkout(propose=propose)
    with monkeypatch.context() as patch, pytest.raises(ifcsync.NoAnswerError), checkout as f:
        ifcopenshell.api.root.create_entity(f, ifc_class="IfcWall", name="New")
        patch.setattr(Transport, "exchange", lose_answer)
    checkout.send()
    target = model.branch(propose) if propose else model
    assert (target.revision(), len(list(target.query("IfcWall"))), checkout.proposal) == (2, walls + 1, propose)
    assert checkout.commit["revision"] == 2


def test_a_second_checkout_can_take_back_the_first(model):
    before = name_of(model, SOUTH)
    for name in ("First", before):
        with model.checkout() as f:
            f.by_guid(SOUTH).Name = name
        assert name_of(model, SOUTH) == name


def test_on_a_branch(model):
    branch = model.fork("study")
    rename(branch, EAST, "On the branch")
    rename(model, EAST, "On main")
    checkout = branch.checkout()
    with checkout as f:
        assert f.by_guid(EAST).Name == "On the branch"
        f.by_guid(SOUTH).Name = "Studied"
    assert (changed(checkout), checkout.proposal) == ({SOUTH: [["Name"]]}, None)
    assert (name_of(branch, SOUTH), model.revision()) == ("Studied", 2)


def test_changes_that_need_a_review_are_proposed(model, admin, client_of, caplog):
    grants = [{}, {"fields": ["Description"], "direct": True}]
    admin("PUT", f"/v1/projects/{model.project}/members/scripter", {"role": "editor", "write": grants})
    admin("PUT", f"/v1/models/{model.name}/policy", {"approvals": 1})
    as_member = client_of("scripter", "member").model(model.name)
    checkout = as_member.checkout()
    with checkout as f:
        f.by_guid(SOUTH).Name = "Proposed"
    assert checkout.proposal in caplog.text
    assert name_of(model, SOUTH) != "Proposed"

    direct = as_member.checkout()
    with direct as f:
        f.by_guid(SOUTH).Description = "Direct"
    assert direct.proposal is None

    proposal = model.branch(checkout.proposal)
    proposal.approve()
    proposal.merge()
    assert (name_of(model, SOUTH), model.entity(SOUTH)["attributes"]["Description"]) == ("Proposed", "Direct")


def test_a_viewer_is_refused_and_keeps_the_work(model, client_of):
    with (
        pytest.raises(ifcsync.ForbiddenError) as raised,
        client_of("reader", "viewer").model(model.name).checkout() as f,
    ):
        f.by_guid(SOUTH).Name = "Not allowed"
    model.push(raised.value.checkout.path)
    assert name_of(model, SOUTH) == "Not allowed"


def test_without_ifcopenshell_it_says_what_to_install(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "ifcopenshell", None)
    with pytest.raises(ImportError, match="pip install ifcopenshell"), model.checkout():
        pass


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Südwand 南墙 🧱".encode(), "Südwand 南墙 🧱"),
        ("首层南侧外墙，钢筋混凝土承重墙體淺".encode("gbk"), "首层南侧外墙，钢筋混凝土承重墙體淺"),
        ("Наружная стена первого этажа".encode("cp1251"), "Наружная стена первого этажа"),
        (rb"C:\temp, the owner's \X\e4 \X2\5899", "C:\\temp, the owner's ä 墙"),
    ],
)
def test_text_that_bends_the_standard_is_read_and_left_alone(client, written, name):
    model = building_with(client, (b"Ground floor south wall", written))
    checkout = model.checkout()
    with checkout as f:
        assert f.by_guid(SOUTH).Name == name_of(model, SOUTH) == name
        f.by_guid(SOUTH).Tag = "W1"
    assert changed(checkout) == {SOUTH: [["Tag"]]}
    assert name_of(model, SOUTH) == name


@pytest.mark.filterwarnings("ignore")
def test_what_ifcopenshell_cannot_read_survives(client):
    model = building_with(
        client,
        (b"$,$,#30,#45,$,$);", b"$,$,\n#30, /* the wall's shape; */ #45,$,.VENDOR.);"),
        (b"'Pset_WallCommon',$,(#54,", b"'Pset_WallCommon',$,(#9000,#54,"),
        (b"ENDSEC;\nEND-ISO", b"#9000=IFCVENDORPROPERTY('Kept');\nENDSEC;\nEND-ISO"),
    )
    checkout = model.checkout()
    with checkout as f:
        f.by_guid(SOUTH).Name = "Renamed"
        ifcopenshell.api.pset.edit_pset(f, pset=f.by_id(57), properties={"AcousticRating": "52 dB"})
        assert min(each.id() for each in f.by_id(57).HasProperties if each.Name == "AcousticRating") > 9000
    assert changed(checkout)[SOUTH] == [["Name"], ["Pset_WallCommon", "AcousticRating"]]
    export = model.export()
    assert all(kept in export for kept in (b".VENDOR.", b"#9000=IFCVENDORPROPERTY('Kept')"))
    assert export.count(b"#9000") == 2
