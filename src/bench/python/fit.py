"""Usage: fit.py TRAINING.csv TEST.csv JOBS. Prints the seconds of one fit, and its test error."""

import sys
import time

from stack import read, stack

_, features, labels = read(sys.argv[1])
_, test_features, test_labels = read(sys.argv[2])
jobs = int(sys.argv[3])

stack(features[:200], jobs).fit(features[:200], labels[:200])  # starts the worker processes
start = time.perf_counter()
model = stack(features, jobs).fit(features, labels)
seconds = time.perf_counter() - start
print(seconds, ((model.predict(test_features) - test_labels) ** 2).mean())
