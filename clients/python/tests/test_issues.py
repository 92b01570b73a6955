import ifcsync
import pytest
from building import DOOR


def test_an_issue_is_raised_discussed_and_closed(client, model):
    issues = client.issues(model.project)
    issue = issues.create(title="Too narrow", description="By 10 cm", elements=[{"model": model.name, "key": DOOR}])
    for number in range(4):
        issues.create(title=f"Other {number}")
    assert [found["number"] for found in issues.find(page_size=2)] == [5, 4, 3, 2, 1]
    assert [found["id"] for found in issues.find(model=model.name, key=DOOR)] == [issue["id"]]

    issues.comment(issue["id"], "Widened")
    assert issues.update(1, status="Closed")["description"] == "By 10 cm"
    assert not issues.update(1, description=None)["description"]
    assert [comment["text"] for comment in issues.get(1)["comments"]] == ["Widened"]
    assert [found["number"] for found in issues.find(open=False)] == [1]
    with pytest.raises(ifcsync.NotFoundError):
        issues.get(99)
