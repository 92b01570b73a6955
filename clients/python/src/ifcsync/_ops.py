# Written by `npm run reference` from the OpenAPI document. Edit the server, and run that again.
# ruff: noqa: E501, I001, RUF100
# fmt: off
"""A method for each op."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from types import EllipsisType
from .api import Reference, Value


class Ops(ABC):
    """Each method returns the key of the entity that it names or makes. An argument of `...` is left out."""

    @abstractmethod
    def _add(self, op: dict[str, object]) -> str: ...

    def set(
        self,
        id: str,
        attribute: str | Sequence[str | int],
        value: Value,
        *,
        shared: bool | None = None,
    ) -> str:
        return self._add({
            "op": "set",
            "id": id,
            "attribute": attribute,
            "value": value,
            "shared": ... if shared is None else shared,
        })

    def set_property(
        self,
        id: str,
        pset: str,
        name: str,
        value: Value,
        *,
        shared: bool | None = None,
    ) -> str:
        return self._add({
            "op": "setProperty",
            "id": id,
            "pset": pset,
            "name": name,
            "shared": ... if shared is None else shared,
            "value": value,
        })

    def remove_property(
        self,
        id: str,
        pset: str,
        name: str,
        *,
        shared: bool | None = None,
    ) -> str:
        return self._add({
            "op": "removeProperty",
            "id": id,
            "pset": pset,
            "name": name,
            "shared": ... if shared is None else shared,
        })

    def create(
        self,
        type: str,
        *,
        global_id: str | None = None,
        attributes: Mapping[str, Value] | None = None,
        container: str | Reference | None = None,
    ) -> str:
        return self._add({
            "op": "create",
            "type": type,
            "globalId": ... if global_id is None else global_id,
            "attributes": ... if attributes is None else attributes,
            "container": ... if container is None else container,
        })

    def delete(
        self,
        id: str,
        *,
        cascade: bool | None = None,
    ) -> str:
        return self._add({
            "op": "delete",
            "id": id,
            "cascade": ... if cascade is None else cascade,
        })

    def contain(
        self,
        id: str,
        container: str | Reference,
    ) -> str:
        return self._add({
            "op": "contain",
            "id": id,
            "container": container,
        })

    def move(
        self,
        id: str,
        by: Sequence[float],
        *,
        with_: Sequence[str] | None = None,
    ) -> str:
        return self._add({
            "op": "move",
            "id": id,
            "by": by,
            "with": ... if with_ is None else with_,
        })

    def assign(
        self,
        id: str,
        *,
        defined_by: str | Reference | None | EllipsisType = ...,
        material: Value | EllipsisType = ...,
        group: str | Reference | None = None,
    ) -> str:
        return self._add({
            "op": "assign",
            "id": id,
            "definedBy": defined_by,
            "material": material,
            "group": ... if group is None else group,
        })

    def classify(
        self,
        id: str,
        system: str,
        code: str | None,
        *,
        name: str | None = None,
    ) -> str:
        return self._add({
            "op": "classify",
            "id": id,
            "system": system,
            "code": code,
            "name": ... if name is None else name,
        })

    def reclassify(
        self,
        id: str,
        type: str,
        *,
        attributes: Mapping[str, Value] | None = None,
    ) -> str:
        return self._add({
            "op": "reclassify",
            "id": id,
            "type": type,
            "attributes": ... if attributes is None else attributes,
        })

    def add(
        self,
        id: str,
        attribute: str | Sequence[str | int],
        values: Sequence[Value],
        *,
        shared: bool | None = None,
    ) -> str:
        return self._add({
            "op": "add",
            "id": id,
            "attribute": attribute,
            "values": values,
            "shared": ... if shared is None else shared,
        })

    def remove(
        self,
        id: str,
        attribute: str | Sequence[str | int],
        values: Sequence[Value],
        *,
        shared: bool | None = None,
    ) -> str:
        return self._add({
            "op": "remove",
            "id": id,
            "attribute": attribute,
            "values": values,
            "shared": ... if shared is None else shared,
        })

    def lock(
        self,
        id: str,
        *,
        expires: str | None = None,
        expires_in: float | None = None,
        reason: str | None = None,
    ) -> str:
        return self._add({
            "op": "lock",
            "id": id,
            "expires": ... if expires is None else expires,
            "expiresIn": ... if expires_in is None else expires_in,
            "reason": ... if reason is None else reason,
        })

    def unlock(
        self,
        id: str,
    ) -> str:
        return self._add({
            "op": "unlock",
            "id": id,
        })
