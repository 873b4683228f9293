"""The default model's machines, at their sizes, as a scikit-learn user would stack them.

These take fixed settings, where ours tune the trees and the kernel within each fold. Ours fit the
kernel to at most 10,000 rows and each boosted tree to 20,000; these use all.
"""

import numpy as np
from sklearn.ensemble import ExtraTreesRegressor, HistGradientBoostingRegressor, StackingRegressor
from sklearn.kernel_approximation import Nystroem
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import LassoCV, LinearRegression, Ridge, RidgeCV
from sklearn.model_selection import KFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler


def read(path):
    """Returns the features' names, the features and the labels of a CSV file, the label last."""
    with open(path, encoding="utf-8") as file:
        names = file.readline().strip().split(",")
        table = np.loadtxt(file, delimiter=",")
    return names[:-1], table[:, :-1], table[:, -1]


def stack(features, jobs):
    rows = len(features)
    exact = [KernelRidge(0.1, kernel="rbf")]
    # On few rows the exact kernel scores several times faster than its approximation.
    kernel = exact if rows <= 4096 else [Nystroem(n_components=1024), Ridge(0.1)]
    machines = {
        "lasso": make_pipeline(StandardScaler(), LassoCV(n_alphas=50)),
        "ridge": make_pipeline(StandardScaler(), RidgeCV(np.logspace(-3, 5, 17))),
        "extra-trees": ExtraTreesRegressor(
            32, max_features=0.5, min_samples_split=max(5, rows // 2500)
        ),
        "boosting": HistGradientBoostingRegressor(
            max_iter=320,
            learning_rate=0.05,
            max_depth=6,
            max_leaf_nodes=None,
            min_samples_leaf=3,
        ),
        "kernel": make_pipeline(StandardScaler(), *kernel),
    }
    return StackingRegressor(
        list(machines.items()),
        LinearRegression(positive=True),
        cv=KFold(5, shuffle=True, random_state=1),
        n_jobs=jobs,
    )
