"""The messages of `proto/synthpop.proto`, read from that file, so that no generated code has to be kept in step."""

import re
from functools import cache
from typing import Any

import pyarrow as pa
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory
from google.protobuf.descriptor import FieldDescriptor

from spc_assets.schema.bundled import bundled

_Field = descriptor_pb2.FieldDescriptorProto
_ARROW_TYPES = {
    FieldDescriptor.TYPE_DOUBLE: pa.float64(),
    FieldDescriptor.TYPE_FLOAT: pa.float32(),
    FieldDescriptor.TYPE_INT64: pa.int64(),
    FieldDescriptor.TYPE_UINT64: pa.uint64(),
    FieldDescriptor.TYPE_INT32: pa.int32(),
    FieldDescriptor.TYPE_UINT32: pa.uint32(),
    FieldDescriptor.TYPE_ENUM: pa.int32(),
    FieldDescriptor.TYPE_BOOL: pa.bool_(),
    FieldDescriptor.TYPE_STRING: pa.large_string(),
}


def _add_field(message: Any, label: str, kind: str, name: str, number: int) -> None:
    field = message.field.add(name=name, number=number, label=getattr(_Field, f"LABEL_{label.upper()}"))
    if kind.islower():
        field.type = getattr(_Field, f"TYPE_{kind.upper()}")
    else:
        field.type_name = f".synthpop.{kind}"


@cache
def _pool() -> Any:
    text = re.sub(r"//.*", "", bundled("proto/synthpop.proto").read_text(encoding="utf-8"))
    file = descriptor_pb2.FileDescriptorProto(name="synthpop.proto", package="synthpop")
    for name, body in re.findall(r"enum (\w+) \{(.*?)\}", text, re.DOTALL):
        enum = file.enum_type.add(name=name)
        for label, number in re.findall(r"(\w+) = (\d+);", body):
            enum.value.add(name=label, number=int(number))
    for name, body in re.findall(r"message (\w+) \{(.*?)\}", text, re.DOTALL):
        message = file.message_type.add(name=name)
        for label, kind, key, value, field, number in re.findall(
            r"(?:(\w+) (\w+)|map<(\w+), (\w+)>) (\w+) = (\d+);", body
        ):
            if key:
                entry = message.nested_type.add(name=field.title().replace("_", "") + "Entry")
                entry.options.map_entry = True
                _add_field(entry, "optional", key, "key", 1)
                _add_field(entry, "optional", value, "value", 2)
                label, kind = "repeated", f"{name}.{entry.name}"
            _add_field(message, label, kind, field, int(number))
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    return pool


def descriptor(name: str) -> Any:
    return _pool().FindMessageTypeByName(f"synthpop.{name}")


def message_class(name: str) -> Any:
    """The stock protobuf class of a message."""
    return message_factory.GetMessageClass(descriptor(name))


def value_type(field: Any) -> pa.DataType:
    """The Arrow type of one of a field's values."""
    return pa.struct(arrow_schema(field.message_type)) if field.message_type else _ARROW_TYPES[field.type]


def arrow_schema(message: Any) -> pa.Schema:
    """A message as a table, with the types of SPC's Parquet files."""
    return pa.schema(
        pa.field(field.name, pa.large_list(pa.field("element", value_type(field), False)), False)
        if field.is_repeated
        else pa.field(field.name, value_type(field), not field.is_required)
        for field in message.fields
    )
