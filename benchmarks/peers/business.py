"""The native tool's cross-validated fit of tables with many levels or many classes, beside cv.glmnet on the same columns."""

import json
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import pandas as pd
from scipy import sparse

from builds import ROOT, Process, build, output, race_commands
from report import geometric_mean, header, ms, row, times
from solvers import HERE
from tables import load
from workloads import Problem, Workloads


def nested(random: np.random.Generator, rows: int, shops: int, logistic: bool) -> pd.DataFrame:
    """Shops within towns, an unrelated category and three numbers."""
    shop, kind, numbers = (shops * random.random(rows) ** 2).astype(int), random.integers(12, size=rows), random.standard_normal((rows, 3)).round(3)
    town = shop % (shops // 8)
    y = sum(random.standard_normal(codes.max() + 1)[codes] for codes in (shop, town, kind)) + numbers.sum(1) + random.standard_normal(rows)
    levels = {name: np.char.add(name, codes.astype(str)) for name, codes in (("shop", shop), ("town", town), ("kind", kind))}
    return pd.DataFrame(numbers).add_prefix("x").assign(**levels, y=np.where(y > 0, "yes", "no") if logistic else y.round(3))


def classes(random: np.random.Generator, rows: int, count: int) -> pd.DataFrame:
    label = random.integers(count, size=rows)
    return pd.DataFrame((random.standard_normal((count, 15))[label] + 1.5 * random.standard_normal((rows, 15))).round(3)).add_prefix("x").assign(y=np.char.add("c", label.astype(str)))


def crossed(random: np.random.Generator, rows: int, shops: int, items: int) -> pd.DataFrame:
    """Two categories that meet at random, whose factor fills in."""
    shop, item, number = random.integers(shops, size=rows), (items * random.random(rows) ** 3).astype(int), random.standard_normal(rows).round(3)
    y = random.standard_normal(shops)[shop] + random.standard_normal(items)[item] + number + random.standard_normal(rows)
    return pd.DataFrame({"x": number, "shop": np.char.add("shop", shop.astype(str)), "item": np.char.add("item", item.astype(str)), "y": np.where(y > 0, "yes", "no")})


def nested_classes(random: np.random.Generator, rows: int, shops: int, count: int) -> pd.DataFrame:
    shop, numbers = random.integers(shops, size=rows), random.standard_normal((rows, 3)).round(3)
    town = shop % (shops // 10)
    scores = sum(random.standard_normal((shops, count))[codes] for codes in (shop, town)) + numbers @ random.standard_normal((3, count))
    label = (scores + random.gumbel(size=scores.shape)).argmax(1)
    return pd.DataFrame(numbers).add_prefix("x").assign(**{name: np.char.add(name, codes.astype(str)) for name, codes in (("shop", shop), ("town", town), ("y", label))})


def prices(random: np.random.Generator, rows: int, products: int) -> pd.DataFrame:
    """Skewed prices. Products are of uneven popularity, and each fixes a maker and a trim."""
    popularity = 1 / np.arange(5, products + 5)
    product, numbers = random.choice(products, rows, p=popularity / popularity.sum()), random.standard_normal((rows, 3)).round(3)
    maker, trim = (random.integers(count, size=products)[product] for count in (30, products // 4))
    logs = sum(size * random.standard_normal(products)[codes] for size, codes in ((0.3, product), (0.6, maker), (0.3, trim))) + numbers @ [0.3, 0.2, 0] + 0.2 * random.standard_normal(rows)
    levels = {name: np.char.add(name, codes.astype(str)) for name, codes in (("product", product), ("maker", maker), ("trim", trim))}
    return pd.DataFrame(numbers).add_prefix("x").assign(**levels, y=(10000 * np.exp(logs)).round())


def rare_classes(random: np.random.Generator, rows: int) -> pd.DataFrame:
    """Three common classes that overlap, and four of a dozen rows that the columns separate."""
    label = np.r_[random.integers(3, size=rows - 48), np.repeat(np.arange(3, 7), 12)]
    centres = random.standard_normal((7, 12)) * np.where(np.arange(7) < 3, 0.6, 4)[:, None]
    table = pd.DataFrame((centres[label] + random.standard_normal((rows, 12))).round(3)).add_prefix("x")
    return table.assign(kind=np.char.add("k", np.where(label < 3, random.integers(20, size=rows), 20 + label).astype(str)), y=np.char.add("c", label.astype(str)))


def all_tables(workloads: Workloads) -> Iterator[tuple[str, pd.DataFrame]]:
    random = np.random.default_rng(workloads.seed)
    yield "Nested, squared, 8,000 rows, 1,500 shops", nested(random, 8000, 1500, False)
    yield "Nested, logistic, 8,000 rows, 800 shops", nested(random, 8000, 800, True)
    yield "10 classes, 5,000 rows", classes(random, 5000, 10)
    yield "20 classes, 5,000 rows", classes(random, 5000, 20)
    yield "Nested, 10 classes, 4,000 rows, 200 shops", nested_classes(random, 4000, 200, 10)
    yield "Crossed, logistic, 8,000 rows, 300 shops, 600 items", crossed(random, 8000, 300, 600)
    yield "Skewed prices, 4,000 rows, 1,200 products", prices(random, 4000, 1200)
    yield "Rare, separable classes, 4,000 rows", rare_classes(random, 4000)
    if not (workloads.data / "tables").exists():
        return
    cars = load(workloads, "usedcars.xlsx").drop(columns=["Mileage", "New_Price"])
    cars[["Engine", "Power"]] = cars[["Engine", "Power"]].apply(lambda column: pd.to_numeric(column.str.split().str[0], errors="coerce"))
    yield "usedcars.xlsx", cars.rename(columns={"Price": "y"})
    yield "beers.csv", load(workloads, "beers.csv").drop(columns=["beer", "label"]).dropna(subset="abv").rename(columns={"abv": "y"})
    yield "letter.arff, 26 classes", load(workloads, "letter.arff").rename(columns={"class": "y"})


def fastest_fit(native: Path, file: Path, *options: Any) -> Process:
    """The best of three fits, or of as many as begin within five seconds, which is how business.R times the peer."""
    runs: list[Process] = []
    while len(runs) < 3 and sum(run.seconds for run in runs) < 5:
        runs.append(Process.run(native, "fit", file, "--target", "y", "--standardize", "--json", *options))
    return min(runs, key=lambda run: run.seconds)


def business(workloads: Workloads) -> None:
    header("Table", "cv.glmnet", "rkfw", "Speed-up", "Its held-out error", "Ours", "Our peak memory")
    native, file, ratios = build(ROOT / "src" / "RkFw.Cli", workloads.folder / "native", "-p:Native=true") / "rkfw", workloads.folder / "table.csv", []
    for name, table in all_tables(workloads):
        table.to_csv(file, index=False)
        coded = pd.get_dummies(table.drop(columns="y")).astype(float)
        labels, levels = pd.factorize(table.y) if table.y.dtype == object else (table.y.to_numpy(), [])
        problem = Problem(sparse.csc_matrix(coded.fillna(coded.mean())), labels.astype(float), len(levels) == 2, 0, workloads.folder / "problem", 3 if len(levels) > 2 else None)
        theirs, their_error = map(float, output("Rscript", HERE / "business.R", problem.path).split())
        run = fastest_fit(native, file)
        held_out = json.loads(run.output)["heldOut"]
        error = held_out["rmse"]["value"] if "rmse" in held_out else 1 - held_out["accuracy"]["value"]
        ratios.append(theirs / run.seconds)
        row(name, ms(theirs), ms(run.seconds), times(ratios[-1]), f"{their_error:.4g}", f"{error:.4g}", f"{run.peaks[0] / 1e6:.0f} MB")
    row("Geometric mean", "", "", times(geometric_mean(ratios)), "", "", "")


def robust(workloads: Workloads) -> None:
    header("Table", "Squared", "Huber, over that", "With δ a thousandth of the deviation", "Median", "95th percentile")
    native, random = build(ROOT / "src" / "RkFw.Cli", workloads.folder / "native", "-p:Native=true") / "rkfw", np.random.default_rng(workloads.seed)
    for name, table in (("Nested, 8,000 rows, 1,500 shops", nested(random, 8000, 1500, False)), ("Skewed prices, 4,000 rows", prices(random, 4000, 1200))):
        table.to_csv(file := workloads.folder / "table.csv", index=False)
        losses = ["squared"], ["huber"], ["huber", "--delta", table.y.std() / 1000], ["quantile"], ["quantile", "--quantile", 0.95]
        squared, *others = (fastest_fit(native, file, "--loss", *loss).seconds for loss in losses)
        row(name, ms(squared), *(times(seconds / squared) for seconds in others))


def tenfold(workloads: Workloads) -> None:
    header("Table", "Ten times the", "Time", "Tenfold", "Ratio")
    native = build(ROOT / "src" / "RkFw.Cli", workloads.folder / "native", "-p:Native=true") / "rkfw"

    def command(make: Callable[..., pd.DataFrame], sizes: tuple[int, ...], name: str) -> list[Any]:
        make(np.random.default_rng(workloads.seed), *sizes).to_csv(file := workloads.folder / name, index=False)
        return [native, "fit", file, "--target", "y", "--standardize", "--json"]

    for name, grown, make, base, larger in (
        ("Nested, squared, 8,000 rows, 800 shops", "rows", nested, (8000, 800, False), (80000, 800, False)),
        ("Nested, squared, 20,000 rows, 400 shops", "levels", nested, (20000, 400, False), (20000, 4000, False)),
        ("Nested, logistic, 8,000 rows, 800 shops", "rows", nested, (8000, 800, True), (80000, 800, True)),
        ("Nested, logistic, 20,000 rows, 400 shops", "levels", nested, (20000, 400, True), (20000, 4000, True)),
        ("10 classes, 5,000 rows", "rows", classes, (5000, 10), (50000, 10)),
        ("3 classes, 5,000 rows", "classes", classes, (5000, 3), (5000, 30)),
        ("5 classes, 5,000 rows", "classes", classes, (5000, 5), (5000, 50)),
    ):
        before, after = race_commands([command(make, base, "base.csv"), command(make, larger, "larger.csv")], rounds=5)
        row(name, grown, ms(before), ms(after), times(after / before))


ALL = {suite.__name__: suite for suite in (business, robust, tenfold)}
