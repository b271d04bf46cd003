"""Lets kernels pass a named tuple of arrays by its address.

numba would pass each array as seven numbers. With a few dozen arrays, that makes every call slow, and takes
most of the compiler's time. The tuple's fields can be read as usual, but it cannot be unpacked or returned.
"""

from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)

_passed_by_reference: set[type] = set()


class Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"&{target}{target.fields}")


def _tuple_type(value: Any, context: Any) -> Any:
    members = [
        _tuple_type(member, context) if type(member) in _passed_by_reference else typeof_impl(member, context)
        for member in value
    ]
    return types.NamedTuple(members, type(value))


def by_reference(cls: Class) -> Class:
    _passed_by_reference.add(cls)
    typeof_impl.register(cls)(lambda value, context: Reference(_tuple_type(value, context)))
    return cls


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


def _field_type(reference: Reference, name: str) -> Any:
    member = reference.target[reference.target.fields.index(name)]
    return Reference(member) if getattr(member, "instance_class", None) in _passed_by_reference else member


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return _field_type(reference, name) if name in reference.target.fields else None


def _load(builder: Any, address: Any, kind: Any) -> Any:
    """Number by number, each marked as unchanging, so that the compiler may keep it in a register."""
    if not isinstance(kind, ir.Aggregate):
        value = builder.load(address)
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value
    whole = ir.Constant(kind, ir.Undefined)
    for index, element in enumerate(kind.elements):
        part = _load(builder, cgutils.gep_inbounds(builder, address, 0, index), element)
        whole = builder.insert_value(whole, part, index)
    return whole


def _read_field(context: Any, builder: Any, reference: Reference, address: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, address, 0, reference.target.fields.index(name))
    member = _field_type(reference, name)
    return field if isinstance(member, Reference) else _load(builder, field, context.get_value_type(member))


def _unbox(reference: Reference, python_object: Any, call: Any) -> Any:
    """The tuple lives on the stack of the call from Python."""
    native = call.unbox(reference.target, python_object)
    address = cgutils.alloca_once_value(call.builder, native.value)
    return NativeValue(address, is_error=native.is_error, cleanup=native.cleanup)


register_model(Reference)(_Model)
infer_getattr(_Fields)
lower_getattr_generic(Reference)(_read_field)
unbox(Reference)(_unbox)
