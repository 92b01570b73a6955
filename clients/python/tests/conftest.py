"""The tests use the server at IFCSYNC_SERVER, with the admin's token in IFCSYNC_TOKEN. `npm test` starts one."""

import json
import os
import uuid
from urllib.request import Request, urlopen

import ifcsync
import pytest
from building import BUILDING
from proxy import Proxy


@pytest.fixture(scope="session")
def admin():
    """Calls a route that the package has no method for."""

    def call(method, path, body=None):
        headers = {"Authorization": f"Bearer {os.environ['IFCSYNC_TOKEN']}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        with urlopen(Request(os.environ["IFCSYNC_SERVER"] + path, data, headers, method=method)) as response:
            return json.loads(response.read() or "null")

    return call


@pytest.fixture(scope="session")
def client():
    return ifcsync.Client()


@pytest.fixture(scope="session")
def client_of(admin):
    def make(user, role="editor"):
        return ifcsync.Client(token=admin("POST", "/v1/tokens", {"user": user, "role": role})["token"])

    return make


@pytest.fixture
def model(client):
    """The example building, new, in a project of its own."""
    name = f"building-{uuid.uuid4().hex[:8]}"
    return client.import_model(name, BUILDING, project=f"project-{name}")


@pytest.fixture
def colleague(client_of, model):
    """The same model, as another user."""
    return client_of("colleague").model(model.name)


@pytest.fixture
def proxy():
    with Proxy(os.environ["IFCSYNC_SERVER"]) as running:
        yield running


@pytest.fixture
def through_proxy(proxy, model):
    """The same model, by way of the proxy."""
    return ifcsync.Client(proxy.url).model(model.name)
