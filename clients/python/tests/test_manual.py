import os
import re

from building import BUILDING, REPOSITORY


def test_the_manuals_examples_run_one_after_another(client, tmp_path, monkeypatch):
    manual = (REPOSITORY / "clients" / "python" / "README.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"^```python\n(.*?)^```", manual, re.DOTALL | re.MULTILINE))
    model = client.import_model("manual", BUILDING, project="manual")
    monkeypatch.chdir(tmp_path)
    code = code.replace("http://127.0.0.1:4380", client.url).replace('model("example")', 'model("manual")')
    exec(code, {"token": os.environ["IFCSYNC_TOKEN"]})  # noqa: S102
    assert "Raise the desk" in [commit["message"] for commit in model.commits()]
