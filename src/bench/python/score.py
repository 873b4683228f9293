"""Usage: score.py ROWS.csv SERVERS IN OUT. Scores JSON records in batches of 1,000, exactly once.

It does less than cobra-streams: it checks no field, and writes a prediction with no interval.
"""

import json
import operator
import sys
import time

import numpy as np
from confluent_kafka import Consumer, Producer

from stack import read, stack

BATCH = 1000
COMMIT_SECONDS = 0.1  # as Kafka Streams does under exactly-once

rows, servers, source, sink = sys.argv[1:]
names, features, labels = read(rows)
model = stack(features, jobs=1).fit(features, labels)
cells = operator.itemgetter(*names)

consumer = Consumer({
    "bootstrap.servers": servers,
    "group.id": source,
    "auto.offset.reset": "earliest",
    "enable.auto.commit": False,
    "isolation.level": "read_committed",
    # When its queue is full the client stops fetching for a second, and would then run dry.
    "queued.min.messages": 1_000_000,
    "queued.max.messages.kbytes": 1_000_000,
})
consumer.subscribe([source])
producer = Producer({"bootstrap.servers": servers, "transactional.id": sink})
producer.init_transactions()

began = None
while True:
    batch = [record for record in consumer.consume(BATCH, COMMIT_SECONDS) if not record.error()]
    if batch:
        if began is None:
            producer.begin_transaction()
            began = time.monotonic()
        predictions = model.predict(np.array([cells(json.loads(r.value())) for r in batch]))
        for record, prediction in zip(batch, predictions.tolist()):
            producer.produce(sink, f'{{"prediction":{prediction}}}', record.key())
    if began is not None and time.monotonic() - began >= COMMIT_SECONDS:
        producer.send_offsets_to_transaction(
            consumer.position(consumer.assignment()), consumer.consumer_group_metadata()
        )
        producer.commit_transaction()
        began = None
