"""Usage: own_models.py FOLDER ROWS TREES. Saves models as their libraries do.

FOLDER/rows.csv gets rows that no model has seen, and MODEL.expected what the library says of them.
The small models in machine/imported are some of those from 60 rows and 3 trees.
"""

import sys
from pathlib import Path

import lightgbm
import numpy as np
import pandas as pd
import xgboost
from skl2onnx import to_onnx
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import RandomForestRegressor
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder

folder, count, trees = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
random = np.random.default_rng(1)
TOWNS = ["Lyon", "Nice", "Metz", "Sète", "Pau", "Albi", "Brest"]


def draw(rows):
    town, shop = random.integers(0, len(TOWNS), rows), random.integers(0, 40, rows)
    x = pd.DataFrame({
        "area": random.normal(0, 1, rows).round(2),
        "town": pd.Categorical.from_codes(town, TOWNS),
        "floor count": random.integers(-2, 5, rows).astype(float),
        "shop": pd.Categorical.from_codes(shop, list(range(100, 500, 10))),
        "age": random.exponential(1, rows),
    })
    y = 2 * x["area"] + town % 3 + shop % 2 + (x["floor count"] == 0) + np.sin(3 * x["age"])
    for column in ["area", "town", "floor count"]:
        x.loc[random.random(rows) < 0.1, column] = np.nan
    return x, y + x["area"].isna() + random.normal(0, 0.5, rows)


def expect(name, outputs):
    np.savetxt(folder / f"{name}.expected", outputs, delimiter=",", fmt="%.17g")


def outputs(model, rows):
    return model.predict_proba(rows) if hasattr(model, "predict_proba") else model.predict(rows)


x, number = draw(3000)
rows, _ = draw(count)
rows.loc[::50, "age"] = np.nan  # a gap where the training rows had none
rows.to_csv(folder / "rows.csv", index=False)
two, many, positive = (number > 2).astype(int), np.digitize(number, [0, 2, 4]), np.exp(number / 3)


def light(name, kind, y, columns=lambda frame: frame, **settings):
    model = kind(n_estimators=trees, num_leaves=min(31, 2 * trees), verbose=-1, n_jobs=1, **settings)
    model.fit(columns(x), y).booster_.save_model(folder / name)
    expect(name, outputs(model, columns(rows)))


light("lightgbm-number.txt", lightgbm.LGBMRegressor, number)
light("lightgbm-two.txt", lightgbm.LGBMClassifier, two, sigmoid=0.7)
light("lightgbm-many.txt", lightgbm.LGBMClassifier, many)
light("lightgbm-tweedie.txt", lightgbm.LGBMRegressor, positive, objective="tweedie", zero_as_missing=True)
light("lightgbm-root.txt", lightgbm.LGBMRegressor, number, reg_sqrt=True, use_missing=False)
light("lightgbm-forest.txt", lightgbm.LGBMClassifier, two, boosting_type="rf", subsample=0.7, subsample_freq=1)
light("lightgbm-ordered.txt", lightgbm.LGBMRegressor, number, lambda f: f.assign(town=f["town"].cat.as_ordered()))


def extreme(name, kind, y, **settings):
    model = kind(n_estimators=trees, max_depth=min(6, trees), enable_categorical=True, n_jobs=1, **settings)
    stops = {"eval_set": [(x[2500:], y[2500:])], "verbose": False} if "early_stopping_rounds" in settings else {}
    model.fit(x[:2500], y[:2500], **stops).save_model(folder / name)
    expect(name, outputs(model, rows))


extreme("xgboost-number.json", xgboost.XGBRegressor, number)
extreme("xgboost-two.json", xgboost.XGBClassifier, two)
extreme("xgboost-many.json", xgboost.XGBClassifier, many)
extreme("xgboost-poisson.json", xgboost.XGBRegressor, positive, objective="count:poisson", max_cat_to_onehot=10)
extreme("xgboost-stopped.json", xgboost.XGBRegressor, number, early_stopping_rounds=3, learning_rate=0.8)
extreme("xgboost-dart.json", xgboost.XGBRegressor, number, booster="dart", rate_drop=0.1)


def plain(frame):
    numbers = frame[["area", "floor count", "age"]].astype(np.float32)
    return numbers.assign(town=frame["town"].astype(object).fillna(""), shop=frame["shop"].astype(np.int64))


def onnx(name, last, y, **options):
    columns = ColumnTransformer([
        ("numbers", SimpleImputer(), ["area", "floor count", "age"]),
        ("town", OneHotEncoder(handle_unknown="ignore"), ["town"]),
        ("shop", OneHotEncoder(), ["shop"]),
    ], sparse_threshold=0)
    model = make_pipeline(columns, last).fit(plain(x), y)
    (folder / name).write_bytes(to_onnx(model, plain(x)[:1], options=options or None).SerializeToString())
    expect(name, outputs(model, plain(rows)))


onnx("onnx-number.onnx", Ridge(), number)
onnx("onnx-forest.onnx", RandomForestRegressor(trees, max_depth=min(6, trees), random_state=1), number)
onnx("onnx-two.onnx", LogisticRegression(max_iter=500), np.where(two, "yes", "no"))
onnx("onnx-many.onnx", LogisticRegression(max_iter=500), 10 * many - 10, zipmap=False)

# One tensor of all columns, whose names only the metadata has.
numbers = plain(x)[["area", "age"]].to_numpy()
model = make_pipeline(SimpleImputer(), Ridge()).fit(numbers, number)
graph = to_onnx(model, numbers[:1])
graph.metadata_props.add(key="feature_names", value="area,age")
(folder / "onnx-tensor.onnx").write_bytes(graph.SerializeToString())
expect("onnx-tensor.onnx", model.predict(plain(rows)[["area", "age"]].to_numpy()))
