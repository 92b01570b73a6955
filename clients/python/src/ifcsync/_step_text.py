"""Carries a STEP file to IfcOpenShell and a script's changes back, so that nothing else changes on the way.

IfcOpenShell drops what it cannot read: text past ASCII that is not escaped, unknown classes and enumeration items,
references to nothing. In a file that it wrote, each of those would count as an edit. So its writing is only compared
with its own earlier writing, and the attributes that differ are spliced into the server's export.
"""

import re
from collections.abc import Mapping

# Like the server, this takes an apostrophe as text unless a comma, a parenthesis or a comment follows.
_STRING = r"'[^']*(?:(?:''|'(?!'|\s*(?:[,)]|/\*)))[^']*)*'(?=\s*(?:[,)]|/\*))"
_COMMENT = r"/\*[^*]*(?:\*(?!/)[^*]*)*\*/"
_TEXT = re.compile(f"{_STRING}|{_COMMENT}")
_INSTANCE = re.compile(
    rf"#(\d+)\s*(?:{_COMMENT}\s*)*=([^'/;]*(?:(?:{_STRING}|{_COMMENT}|/(?!\*))[^'/;]*)*);|{_STRING}|{_COMMENT}"
)
_TOKEN = re.compile(f"{_STRING}|{_COMMENT}|[(),]")
_ESCAPE_OR_FAULT = re.compile(
    r"(''|\\\\|\\S\\(?:''|[ -&(-~])|\\P[A-I]\\|\\X\\[0-9A-F]{2}|\\X[24]\\(?:[0-9A-F]{4})+\\X0\\)"
    r"|(\\X\\[0-9A-Fa-f]{2}|\\X[24]\\(?:[0-9A-Fa-f]{4})+(?:\\X0\\)?)"
    r"|['\\]|[^\x00-\x7f]"
)
_REFERENCE = re.compile(r"#\d+")

# The names of the Encoding Standard that Python lacks, or gives to a smaller set of characters.
_CODECS = {
    "big5": "big5hkscs",
    "euc-kr": "cp949",
    "gbk": "gb18030",
    "iso-8859-8-i": "iso-8859-8",
    "shift_jis": "cp932",
    "windows-874": "cp874",
    "x-mac-cyrillic": "mac-cyrillic",
}


def with_standard_text(export: bytes, encoding: str) -> bytes:
    """The file with raw characters, lone apostrophes and backslashes, and loose escapes in their standard form."""
    text = export.decode(_CODECS.get(encoding, encoding), errors="replace")
    return _TEXT.sub(_standard_string, text).encode("ascii", errors="replace")


def _standard_string(match: re.Match[str]) -> str:
    text = match[0]
    return f"'{_ESCAPE_OR_FAULT.sub(_standard_escape, text[1:-1])}'" if text.startswith("'") else text


def _standard_escape(match: re.Match[str]) -> str:
    text = match[0]
    if match[1]:
        return text
    if match[2]:
        return text.upper() if text.startswith("\\X\\") or text.endswith("\\") else f"{text.upper()}\\X0\\"
    if text.isascii():
        return text * 2
    return f"\\X2\\{ord(text):04X}\\X0\\" if ord(text) <= 0xFFFF else f"\\X4\\{ord(text):08X}\\X0\\"


def highest_number(export: bytes) -> int:
    """Of the file's instances, with those that IfcOpenShell does not read."""
    return max((int(match[1]) for match in _INSTANCE.finditer(export.decode("latin-1")) if match[1]), default=0)


def splice_changes(export: bytes, before: str, after: str) -> bytes | None:
    """The export with what differs between two writings of IfcOpenShell, or None if no instance differs."""
    old_lines, new_lines = set(before.split("\n")), set(after.split("\n"))
    old, new = _by_number(old_lines - new_lines), _by_number(new_lines - old_lines)
    if not old and not new:
        return None
    # Latin-1 keeps every byte as it is, whatever the file's encoding.
    text = export.decode("latin-1")
    pieces: list[str] = []
    copied = end = 0
    unseen = set(old)
    for match in _INSTANCE.finditer(text):
        if not match[1]:
            continue
        number, end = int(match[1]), match.end()
        if number in old:
            unseen.discard(number)
            pieces.append(text[copied : match.start()])
            if number in new:
                pieces.append(f"#{number}={_merge_instance(match[2], old[number], new[number])};")
            copied = end
    if unseen:
        raise ValueError(f"The script changed #{min(unseen)}, which is malformed in the model's export.")
    added = (f"\n#{number}={new[number]};" for number in sorted(new.keys() - old.keys()))
    return "".join([*pieces, text[copied:end], *added, text[end:]]).encode("latin-1")


def _by_number(lines: set[str]) -> Mapping[int, str]:
    """IfcOpenShell writes each instance on one line."""
    instances = (line.rstrip().removesuffix(";").partition("=") for line in lines if line.startswith("#"))
    return {int(name[1:]): body for name, _, body in instances}


def _merge_instance(exported: str, before: str, after: str) -> str:
    (_, kept), (old_class, old), (new_class, new) = _split(exported), _split(before), _split(after)
    merged = [
        _merge_attribute(kept[at], old[at], value) if at < min(len(kept), len(old)) else value
        for at, value in enumerate(new)
    ]
    surplus = kept[len(new) :] if old_class == new_class else []
    return f"{new_class}({','.join(merged + surplus)})"


def _merge_attribute(exported: str, before: str, after: str) -> str:
    if before == after:
        return exported
    if not (after.startswith("(#") or after == "()"):
        return after
    # The script cannot have meant to take out members that it never saw.
    seen = set(_REFERENCE.findall(before + after))
    unseen = [member for member in _REFERENCE.findall(_TEXT.sub("", exported)) if member not in seen]
    return f"({','.join(_REFERENCE.findall(after) + unseen)})"


def _split(instance: str) -> tuple[str, list[str]]:
    """The class and the attributes of `CLASS(a,b)`."""
    name = ""
    attributes: list[str] = []
    depth = start = 0
    for token in _TOKEN.finditer(instance):
        if token[0] == "(":
            depth += 1
            if depth == 1:
                name, start = instance[: token.start()], token.end()
        elif token[0] in ",)":
            if depth == 1:
                attributes.append(instance[start : token.start()])
                start = token.end()
            depth -= token[0] == ")"
    return name, attributes
