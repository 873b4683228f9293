"""Talks to a running pipeline with Debian's Avro and Confluent clients, and prints what comes back.

Arguments: bootstrap servers, pipeline name, registry URL, writer's schema file.
"""

import io
import json
import struct
import sys
import uuid
from decimal import Decimal

import avro.io
import avro.schema
from confluent_kafka import OFFSET_BEGINNING, Consumer, Producer, TopicPartition
from confluent_kafka.avro import CachedSchemaRegistryClient, MessageSerializer

servers, name, registry_url, schema_file = sys.argv[1:]
with open(schema_file, encoding="utf-8") as file:
    schema = avro.schema.parse(file.read())
reading = {"b": Decimal("2.25"), "a": 1.5}
confluent = MessageSerializer(CachedSchemaRegistryClient({"url": registry_url}))


def body():
    out = io.BytesIO()
    avro.io.DatumWriter(schema).write(reading, avro.io.BinaryEncoder(out))
    return out.getvalue()


def fingerprint(of):
    """CRC-64-AVRO, which this release of the library lacks."""
    empty = crc = 0xC15D213AA4D7A795
    for byte in of.canonical_form.encode():
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (empty if crc & 1 else 0)
    return struct.pack("<Q", crc)


features = f"{name}.features"
producer = Producer({"bootstrap.servers": servers})
producer.produce(features, key="json", value=json.dumps({"a": 1.5, "b": 2.25}))
producer.produce(features, key="single-object", value=b"\xc3\x01" + fingerprint(schema) + body())
producer.produce(features, key="id", value=confluent.encode_record_with_schema(features, schema, reading))
producer.produce(features, key="guid", value=body(), headers={"__value_schema_id": b"\x01" + uuid.UUID(int=7).bytes})
producer.produce(features, key="cut-off", value=b"\xc3\x01" + fingerprint(schema) + body()[:-1])
producer.flush()

consumer = Consumer({"bootstrap.servers": servers, "group.id": "python", "enable.auto.commit": False})
consumer.assign([TopicPartition(f"{name}.predictions", 0, OFFSET_BEGINNING)])
predictions = {}
while len(predictions) < 4:
    message = consumer.poll(90)
    assert message is not None, f"only {list(predictions)} were scored"
    assert not message.error(), message.error()
    assert not message.headers(), message.headers()
    predictions[message.key().decode()] = confluent.decode_message(message.value())
consumer.close()
print(json.dumps(predictions))
