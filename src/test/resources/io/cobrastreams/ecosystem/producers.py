"""Registers two versions of a schema in each form with Confluent's serializers.

Sends the row a = 2, b = 0 in the first version. Prints the row a = 2, b = 3 in the second, which
has a field more, for the test to send while the registry is down.
"""
import json
import sys

from confluent_kafka import Producer, avro
from confluent_kafka.avro.serializer.message_serializer import MessageSerializer
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.json_schema import JSONSerializer
from confluent_kafka.schema_registry.protobuf import ProtobufSerializer
from confluent_kafka.serialization import MessageField, SerializationContext
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

servers, url = sys.argv[1:]
registry = SchemaRegistryClient({"url": url})


def as_avro(topic, row):
    fields = [{"name": name, "type": "double", "default": 0} for name in row]
    schema = avro.loads(json.dumps({"type": "record", "name": "Reading", "fields": fields}))
    serializer = MessageSerializer(avro.CachedSchemaRegistryClient({"url": url}))
    return serializer.encode_record_with_schema(topic, schema, row)


def as_json(topic, row):
    schema = {"title": "Reading", "type": "object", "properties": {name: {"type": "number"} for name in row}}
    return JSONSerializer(json.dumps(schema), registry)(row, SerializationContext(topic, MessageField.VALUE))


def as_protobuf(topic, row):
    file = descriptor_pb2.FileDescriptorProto(name="reading.proto", package="plant", syntax="proto3")
    message = file.message_type.add(name="Reading")
    for name in row:
        message.field.add(name=name, number="abc".index(name) + 1, type=1, label=1)
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    reading = message_factory.MessageFactory(pool).GetPrototype(pool.FindMessageTypeByName("plant.Reading"))
    return ProtobufSerializer(reading, registry)(reading(**row), SerializationContext(topic, MessageField.VALUE))


producer = Producer({"bootstrap.servers": servers})
for name, serialize in {"confluent": as_avro, "confluent-json": as_json, "confluent-protobuf": as_protobuf}.items():
    topic = name + ".features"
    producer.produce(topic, serialize(topic, {"a": 2.0, "b": 0.0}))
    print(name, serialize(topic, {"c": 9.0, "b": 3.0, "a": 2.0}).hex())
sys.exit(producer.flush(60))
