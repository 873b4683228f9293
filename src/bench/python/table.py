"""Usage: table.py TABLE.csv.gz TRAINING.csv LABEL regression|classification [IGNORED]...

Writes four rows in five of a table as they stand, and prints the seconds of CatBoost's default fit on them.
"""

import sys
import time

import catboost
import pandas

source, training, label, task, *ignored = sys.argv[1:]
cells = pandas.read_csv(source, dtype=str, keep_default_na=False).drop(columns=ignored)
cells[cells.index % 5 > 0].to_csv(training, index=False)

features = pandas.read_csv(training, na_values=[" "])
labels = features.pop(label)
if task == "regression":
    labels = pandas.to_numeric(labels, errors="coerce")
words = list(features.select_dtypes(exclude="number"))
features[words] = features[words].fillna("").astype(str)
kind = catboost.CatBoostRegressor if task == "regression" else catboost.CatBoostClassifier

start = time.perf_counter()
kind(silent=True, allow_writing_files=False, cat_features=words).fit(features[labels.notna()], labels.dropna())
print(time.perf_counter() - start)
