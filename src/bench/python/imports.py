"""Makes the models that the parts imports, stale-import and only-imports read.

imports.py speed FOLDER           saves models of 500 trees, and rows for them
imports.py time FOLDER MODEL      prints the library's microseconds a row, in batches on one thread
imports.py stale FOLDER FILE LABEL PERCENT   fits on a stream's oldest rows; prints its later error
imports.py several FOLDER FILE LABEL         fits four models on half of a table; saves the rest
"""

import sys
import time
from pathlib import Path

import lightgbm
import numpy as np
import pandas as pd
import xgboost

task, folder, *rest = sys.argv[1:]
folder = Path(folder)
BATCH = 1000


def table(categories):
    random = np.random.default_rng(1)
    x = pd.DataFrame(random.normal(size=(20_000, 20)), columns=[f"x{i}" for i in range(20)])
    y = x.x0 * x.x1 + np.sin(2 * x.x2) + x.iloc[:, 3:10].abs().sum(axis=1) + random.normal(size=len(x))
    x = x.mask(random.random(x.shape) < 0.05)
    for column in ["x18", "x19"] if categories else []:
        codes = random.integers(0, 30, len(x))
        x[column] = pd.Categorical.from_codes(codes, [f"level{i}" for i in range(30)])
        y += random.normal(size=30)[codes]
    return x, y


def speed():
    for kind in ["numbers", "categories"]:
        x, y = table(kind == "categories")
        x[10_000:].to_csv(folder / f"{kind}.csv", index=False)
        x, y = x[:10_000], y[:10_000]
        light = lightgbm.LGBMRegressor(n_estimators=500, verbose=-1, n_jobs=1).fit(x, y)
        light.booster_.save_model(folder / f"{kind}.txt")
        xgboost.XGBRegressor(n_estimators=500, enable_categorical=True, n_jobs=1).fit(x, y).save_model(folder / f"{kind}.json")


def timed(name):
    x = table(name.startswith("categories"))[0][10_000:]
    # The library gets ready arrays, with codes for its categories.
    x = x.apply(lambda column: column.cat.codes if column.dtype == "category" else column)
    if name.endswith(".txt"):
        booster = lightgbm.Booster(model_file=folder / name)
        rows, predict = np.ascontiguousarray(x, np.float64), lambda batch: booster.predict(batch, num_threads=1)
    else:
        booster = xgboost.Booster({"nthread": 1}, model_file=folder / name)
        rows, predict = np.ascontiguousarray(x, np.float32), booster.inplace_predict
    predict(rows[:BATCH])
    start = time.perf_counter()
    for first in range(0, len(rows), BATCH):
        predict(rows[first:first + BATCH])
    print(1e6 * (time.perf_counter() - start) / len(rows))


def features(rows, label):
    x = rows.drop(columns=[label, "time"], errors="ignore")
    return x.apply(lambda column: column if pd.api.types.is_numeric_dtype(column) else column.astype("category"))


def stale(file, label, percent):
    rows = pd.read_csv(file).dropna(subset=label)
    moments = pd.to_datetime(rows.time)
    rows = rows.assign(hour=moments.dt.hour, weekday=moments.dt.weekday)
    rows.to_csv(folder / "rows.csv", index=False)
    x, old, half = features(rows, label), len(rows) * int(percent) // 100, len(rows) // 2
    model = lightgbm.LGBMRegressor(n_estimators=300, learning_rate=0.05, verbose=-1, n_jobs=1)
    model.fit(x[:old], rows[label][:old]).booster_.save_model(folder / "stale.txt")
    print(np.mean((model.predict(x[half:]) - rows[label][half:]) ** 2))


def several(file, label):
    from skl2onnx import to_onnx
    from sklearn.ensemble import RandomForestRegressor
    from sklearn.linear_model import RidgeCV

    rows = pd.read_csv(file, sep=None, engine="python").drop(columns="time", errors="ignore")
    rows = rows.rename(columns=str.strip).drop_duplicates().sample(frac=1, random_state=1)
    half = len(rows) // 2
    rows[half:].to_csv(folder / "rows.csv", index=False)
    x, y = features(rows, label)[:half], rows[label][:half]
    lightgbm.LGBMRegressor(verbose=-1, n_jobs=1).fit(x, y).booster_.save_model(folder / "lightgbm.txt")
    xgboost.XGBRegressor(enable_categorical=True, n_jobs=1).fit(x, y).save_model(folder / "xgboost.json")
    numbers = x.select_dtypes("number")
    floats = numbers.to_numpy(np.float32)
    for name, model in [("forest", RandomForestRegressor(50, random_state=1)), ("ridge", RidgeCV())]:
        graph = to_onnx(model.fit(floats, y), floats[:1])
        graph.metadata_props.add(key="feature_names", value=",".join(numbers.columns))
        (folder / f"{name}.onnx").write_bytes(graph.SerializeToString())


{"speed": speed, "time": timed, "stale": stale, "several": several}[task](*rest)
