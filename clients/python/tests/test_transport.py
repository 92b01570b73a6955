import json
import os
import time
import traceback
from email.utils import formatdate

import ifcsync
import pytest
from building import WALL, rename
from proxy import Proxy

TOKEN = os.environ["IFCSYNC_TOKEN"]


def problem(status, code, retry_after):
    body = {"type": "", "title": "", "status": status, "code": code, "detail": "Not now."}
    return status, {"Retry-After": retry_after}, json.dumps(body).encode()


def test_a_commit_whose_answers_are_lost_lands_once(model, proxy, through_proxy):
    proxy.faults = ["drop", "cut", (502, {}, b"<h1>Bad Gateway</h1>")]
    with through_proxy.edit() as edit:
        edit.move(WALL, (1, 0, 0))
    assert len(proxy.times("POST")) == 4
    assert edit.commit["revision"] == model.revision() == 2


def test_an_edit_can_be_sent_again_after_the_client_gave_up(model, proxy):
    impatient = ifcsync.Client(proxy.url, retry_for=0).model(model.name)
    proxy.faults = ["drop"]
    with pytest.raises(ifcsync.NoAnswerError, match="may have been carried out"), impatient.edit() as edit:
        edit.move(WALL, (1, 0, 0))
    assert edit.send()["revision"] == model.revision() == 2


def test_a_refusal_to_try_again_does_not_hide_a_lost_answer(proxy, through_proxy):
    proxy.faults = ["drop", problem(429, "rate-limited", "3600")]
    with pytest.raises(ifcsync.NoAnswerError, match="may have been carried out"):
        rename(through_proxy, WALL, "Landed")


def test_a_push_an_issue_and_a_comment_whose_answers_are_lost_land_once(model, proxy, through_proxy):
    proxy.faults = ["drop", None, "drop", None, "drop"]
    assert through_proxy.push(model.export().replace(b"'Door 1'", b"'Entrance'"))["revision"] == 2
    issues = ifcsync.Client(proxy.url).issues(model.project)
    issues.comment(issues.create(title="Once")["id"], "Once")
    assert [issue["commentCount"] for issue in issues.find()] == [1]
    assert (len(proxy.times("POST")), model.revision()) == (6, 2)


def test_a_merge_whose_answer_is_lost_is_not_sent_again(model, proxy, through_proxy):
    branch = through_proxy.fork("fire")
    rename(branch, WALL, "Merged")
    proxy.faults = [problem(429, "rate-limited", "0"), "drop"]
    with pytest.raises(ifcsync.NoAnswerError, match="may have been carried out"):
        branch.merge()
    assert model.revision() == 2


@pytest.mark.parametrize(("status", "code"), [(429, "rate-limited"), (503, "unavailable")])
def test_retry_after_is_waited_for(proxy, through_proxy, status, code):
    proxy.faults = [problem(status, code, "1")]
    assert rename(through_proxy, WALL, "Later")["revision"] == 2
    first, second = proxy.times("POST")
    assert second - first >= 1


@pytest.mark.parametrize("retry_after", ["3600", formatdate(time.time() + 3600, usegmt=True)], ids=["seconds", "date"])
def test_a_wait_beyond_the_clients_patience_is_raised_at_once(proxy, through_proxy, retry_after):
    proxy.faults = [problem(429, "rate-limited", retry_after)]
    with pytest.raises(ifcsync.RateLimitedError):
        rename(through_proxy, WALL, "Later")
    assert len(proxy.times("POST")) == 1


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_no_redirect_is_followed(proxy, status):
    with Proxy(os.environ["IFCSYNC_SERVER"]) as elsewhere:
        proxy.spoils = "GET"
        proxy.faults = [(status, {"Location": f"{elsewhere.url}/v1/models"}, b"")]
        with pytest.raises(ifcsync.IfcsyncError, match=f"redirects to {elsewhere.url}"):
            ifcsync.Client(proxy.url).models()
        assert elsewhere.seen == []


def test_the_token_is_in_no_repr_or_error(client, model, proxy):
    shown = [repr(vars(thing)) + repr(thing) for thing in (client, model, model.fork("b"), model.edit())]
    proxy.spoils = "GET"
    proxy.faults = [
        (302, {"Location": f"/sign-in?token={TOKEN}"}, b""),
        (400, {}, json.dumps({"status": 400, "code": "gateway", "detail": f"Bearer {TOKEN}"}).encode()),
        (200, {}, f"<p>{TOKEN}</p>".encode()),
    ]
    wrong = [(proxy.url, f"{TOKEN}\nx"), (proxy.url, f"{TOKEN}x"), (proxy.url.replace("//", f"//me:{TOKEN}@"), TOKEN)]
    for url, token in [(proxy.url, TOKEN)] * 3 + wrong + [(TOKEN, proxy.url)]:
        with pytest.raises((ifcsync.IfcsyncError, ValueError)) as raised:
            ifcsync.Client(url, token).models()
        shown += [repr(raised.value), *traceback.format_exception(raised.value)]
    assert TOKEN not in "".join(shown)
