import json
import os
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice

import ifcsync
import pytest
from building import BUILDING, REPOSITORY, WALL, rename


def revisions(commits):
    return [commit["revision"] for commit in commits]


def test_following_begins_when_it_is_asked_for_and_waits_in_one_request(model, proxy, through_proxy):
    rename(model, WALL, "Before")
    commits = through_proxy.follow(idle=30)
    rename(model, WALL, "Between")
    assert next(commits)["revision"] == 3
    proxy.seen.clear()
    threading.Timer(0.5, rename, (model, WALL, "After")).start()
    assert next(commits)["revision"] == 4
    assert len(proxy.seen) == 1


def test_lost_answers_leave_no_gap(model, proxy, through_proxy):
    for name in "ABC":
        rename(model, WALL, name)
    proxy.spoils, proxy.faults = "GET", ["cut", "drop"]
    assert revisions(through_proxy.follow(after=0, idle=1)) == [1, 2, 3, 4]


def test_following_ends_with_the_branch(model):
    branch = model.fork("fire")
    with ThreadPoolExecutor() as pool:
        heard = pool.submit(revisions, branch.follow())
        rename(model, WALL, "On main")
        rename(branch, WALL, "On the branch")
        branch.close()
        assert heard.result(20) == [2]
    assert revisions(branch.follow(after=0)) == [1, 2]


def test_a_revision_beyond_the_log_is_refused(model):
    with pytest.raises(ifcsync.BadRequestError, match="the log ends at 1"):
        next(model.follow(after=5))


@contextmanager
def server(data, port=0):
    command = [os.environ.get("IFCSYNC_NODE", "node"), REPOSITORY / "bin" / "ifcsync.js", "serve", "--json"]
    options = ["--data", data, "--port", str(port), "--workers", "0"]
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, json.loads(process.stdout.readline())["url"]
        finally:
            process.kill()


def test_following_outlasts_a_stop_and_a_crash_of_the_server(tmp_path):
    with ThreadPoolExecutor() as pool:
        with server(tmp_path) as (process, url):
            model = ifcsync.Client(url).import_model("building", BUILDING)
            heard = pool.submit(revisions, islice(model.follow(idle=40), 4))
            rename(model, WALL, "A")
            process.terminate()
            assert process.wait(15) == 0
        port = url.rpartition(":")[2]
        with server(tmp_path, port):
            rename(model, WALL, "B")
            rename(model, WALL, "C")
        with pytest.raises(ifcsync.NoAnswerError):
            next(model.follow(after=4, idle=0))
        sent_meanwhile = pool.submit(rename, model, WALL, "D")
        with server(tmp_path, port):
            assert sent_meanwhile.result(40)["revision"] == 5
            assert heard.result(40) == [2, 3, 4, 5]
