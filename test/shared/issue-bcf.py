"""Prints as JSON what bcf-client reads from each BCF file that is named."""

import dataclasses
import enum
import hashlib
import json
import sys
from datetime import timezone

from bcf.bcfxml import load
from xsdata.models.datatype import XmlDateTime


def plain(value):
    """Without what is empty, since BCF gives an empty list and a missing one the same meaning."""
    if isinstance(value, XmlDateTime):
        time = value.to_datetime()
        return (
            time.replace(tzinfo=time.tzinfo or timezone.utc).astimezone(timezone.utc).isoformat(timespec="milliseconds")
        )
    if isinstance(value, bytes):
        return hashlib.sha256(value).hexdigest()
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, list):
        return [plain(item) for item in value]
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        parts = {name: plain(part) for name, part in value.items()}
        return {name: part for name, part in parts.items() if part not in (None, "", [], {})}
    return value


def read(topic):
    return {
        "markup": topic.markup,
        "snippet": topic.bim_snippet,
        "files": topic.reference_files,
        "documents": getattr(topic, "document_references", None),
        "viewpoints": {
            name: {"view": each.visualization_info, "snapshot": each.snapshot}
            for name, each in topic.viewpoints.items()
        },
    }


def topics_of(path):
    with load(path) as file:
        # Not by folder, since one test case has a folder that is not named after its topic.
        return plain({topic.topic.guid: read(topic) for topic in file.topics.values()})


print(json.dumps([topics_of(path) for path in sys.argv[1:]]))
