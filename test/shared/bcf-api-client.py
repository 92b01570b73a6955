"""Signs in to a server with bcf-client, works on a topic, and prints what it reads back."""

import http.server
import json
import sys
import threading
import webbrowser

import requests
from bcf.v3.bcfapi import BcfClient, FoundationClient

address, user, password, viewpoint = sys.argv[1:]

# bcf-client would wait on port 8080 of every interface.
HTTPServer = http.server.HTTPServer
http.server.HTTPServer = lambda _, handler: HTTPServer(("127.0.0.1", 0), handler)


def act_as_browser(page):
    assert 'name="password"' in requests.get(page).text
    form = {"user": user, "password": password, "answer": "allow"}
    threading.Thread(target=requests.post, args=(page, form)).start()


webbrowser.open = act_as_browser

foundation = FoundationClient("bcf-client", "any secret", address + "/", "back")
foundation.set_auth_method(foundation.get_auth_methods()[0])
foundation.login()
client = BcfClient(foundation)
client.set_version(next(each for each in foundation.get_versions() if each["version_id"] == "3.0"))


def guid_of(answer):
    assert answer[0] in (200, 201), answer
    return json.loads(answer[1])["guid"]


project = client.get_projects()[0]["project_id"]
topic = guid_of(client.create_topic(project, json.dumps({"title": "Door"})))
view = guid_of(client.create_viewpoints(project, topic, viewpoint))
comment = guid_of(client.create_comments(project, topic, json.dumps({"comment": "Narrow", "viewpoint_guid": view})))
guid_of(client.update_topic(project, topic, json.dumps({"title": "Wide door", "topic_status": "Closed"})))
read = {
    "topic": client.get_topic(project, topic),
    "comment": client.get_comment(project, topic, comment),
    "viewpoint": client.get_viewpoint(project, topic, view),
}
print(json.dumps(read))
