"""The tool on real tables, and on large files."""

import io
import json
import re

import numpy as np
import pandas as pd
from scipy.io import arff
from sklearn.datasets import load_svmlight_file

from builds import ROOT, Process, build, output, race_commands, tool
from report import header, ms, row, times
from solvers import HERE
from workloads import Workloads, write_logistic_csv

# Each file's target, and the columns that a user of glmnet would drop. The tool is told only of a copy of the target.
TABLES = [("penguins.csv", "body_mass_g", []), ("penguins.csv", "species", []), ("titanic.csv", "survived", ["alive"]), ("mpg.csv", "mpg", ["name"]),
          ("iris.csv", "species", []), ("iris3.libsvm", "label", []), ("insurance.csv", "charges", []), ("wisc_bc_data.csv", "diagnosis", []),
          ("Credit.csv", "Balance", []), ("Default.xlsx", "default", []), ("telco.csv", "Churn", ["customerID"]), ("ames.csv", "SalePrice", []),
          ("adult.data", "c14", []), ("cpu.arff", "class", []), ("soybean.arff", "class", [])]


def load(workloads: Workloads, name: str) -> pd.DataFrame:
    file = workloads.data / "tables" / name
    if name.endswith(".libsvm"):
        a, labels = load_svmlight_file(str(file))
        return pd.DataFrame(a.toarray()).add_prefix("c").assign(label=[f"class {label:g}" for label in labels])
    if name.endswith(".arff"):
        # SciPy takes the spaces after a comma for part of a level.
        table = pd.DataFrame(arff.loadarff(io.StringIO(re.sub(r"[ \t]*,[ \t]*", ",", file.read_text())))[0])
        return table.apply(lambda column: column.str.decode("utf-8") if column.dtype == object else column)
    if name.endswith(".data"):
        return pd.read_csv(file, header=None, skipinitialspace=True, na_values="?").add_prefix("c")
    table = pd.read_excel(file) if name.endswith(".xlsx") else pd.read_csv(file, na_values=" ")
    return table.loc[:, ~table.columns.str.startswith("Unnamed")].dropna(axis=1, how="all")


def tables(workloads: Workloads) -> None:
    if not (workloads.data / "tables").exists():
        print("skipped: no data files")
        return
    header("Table", "Target", "Held out", "cv.glmnet", "rkfw", "Difference")
    train, test, model = (workloads.folder / name for name in ("train.csv", "test.csv", "model.json"))
    for name, target, dropped in TABLES:
        table = load(workloads, name).dropna(subset=target).sample(frac=1, random_state=workloads.seed)
        cut = len(table) * 3 // 4
        table[:cut].to_csv(train, index=False)
        table[cut:].to_csv(test, index=False)
        theirs = float(output("Rscript", HERE / "tables.R", train, test, target, *dropped))
        output(tool(workloads.folder), "fit", train, "--target", target, "--standardize", "--save", model, *["--ignore", "alive"] * ("alive" in dropped))
        guess = pd.read_csv(io.StringIO(output(tool(workloads.folder), "predict", model, test))).iloc[:, 0].to_numpy()
        truth = table[target].to_numpy()[cut:]
        if json.loads(model.read_text())["loss"] == "squared":
            ours = np.sqrt(np.mean((guess - truth) ** 2))
            row(name, target, "RMSE", f"{theirs:.5g}", f"{ours:.5g}", f"{ours / theirs - 1:+.1%}")
        else:
            ours = np.mean(guess != truth)
            row(name, target, "wrong", f"{theirs:.1%}", f"{ours:.1%}", f"{round(100 * (ours - theirs), 1) + 0.0:+.1f} points")


def levels(workloads: Workloads) -> None:
    header("A million rows, 5 numbers and a column of 1,000 levels", "Time", "Peak memory")
    random = np.random.default_rng(workloads.seed)
    numbers, codes = random.standard_normal((1_000_000, 5)).round(4), random.integers(1000, size=1_000_000)
    y = numbers.sum(1) + random.standard_normal(1000)[codes] + random.standard_normal(len(codes))
    table = pd.DataFrame(numbers).add_prefix("x").assign(shop=np.char.add("shop", codes.astype(str)), y=y.round(4))
    for loss, target in (("Squared", table.y), ("Logistic", np.where(y > 0, "yes", "no"))):
        table.assign(y=target).to_csv(file := workloads.folder / "levels.csv", index=False)
        for name, options in (("one radius", ["--radius", 20]), ("cross-validated", [])):
            run = Process.run(tool(workloads.folder), "fit", file, "--standardize", *options)
            row(f"{loss}, {name}", ms(run.seconds), f"{run.peaks[0] / 1e6:.0f} MB")


def classes(workloads: Workloads) -> None:
    header("12,000 rows, 5 numbers, cross-validated", "Time", "Peak memory")
    random = np.random.default_rng(workloads.seed)
    for count, noise in ((100, 1), (1000, 1), (1000, 0.1)):
        label = random.permutation(12_000) % count
        numbers = 3 * random.standard_normal((count, 5))[label] + noise * random.standard_normal((12_000, 5))
        table = pd.DataFrame(numbers.round(3)).add_prefix("x").assign(y=np.char.add("c", label.astype(str)))
        table.to_csv(file := workloads.folder / "classes.csv", index=False)
        run = Process.run(tool(workloads.folder), "fit", file)
        row(f"{count:,} classes, noise {noise}", ms(run.seconds), f"{run.peaks[0] / 1e6:.0f} MB")


def builds(workloads: Workloads) -> None:
    header("Command", "Against", "Its time", "Time", "Ratio")
    folder = workloads.folder
    native = build(ROOT / "src" / "RkFw.Cli", folder / "native", "-p:Native=true") / "rkfw"
    if not (folder / "empty").exists():
        output("dotnet", "new", "console", "-o", folder / "empty")
        (folder / "empty" / "Program.cs").write_text("return 0;")
    empty = build(folder / "empty", folder / "empty-built") / "empty"
    write_logistic_csv(file := folder / "large.csv", 125_000, workloads.seed)
    fit, heart = ["fit", file, "--radius", 3], ["fit", workloads.data / "heart_scale"]
    races = [("Native, a fit of a numeric CSV of 200 MB", "the packed tool", [tool(folder), *fit], [native, *fit], 7)]
    if heart[1].exists():
        races.append(("Native, `fit heart_scale`", "an empty .NET program", [empty], [native, *heart], 41))
    for name, peer, theirs, ours, rounds in races:
        their_time, our_time = race_commands([theirs, ours], rounds)
        row(name, peer, ms(their_time), ms(our_time), times(our_time / their_time))


ALL = {suite.__name__: suite for suite in (tables, levels, classes, builds)}
