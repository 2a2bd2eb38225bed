"""Sum a table of any size into weighted cells with Apache Spark, for roundel to draw.

    spark-submit spark_cells.py trips/ cells/ --cell 0.01 --value fare
    roundel render cells/ --value value --count count -o map.png

With --per, add `--per per` to the second command. The columns must hold numbers.
"""

import argparse

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as f


def cells(rows: DataFrame, x: str, y: str, side: float, value: str | None, per: str | None) -> DataFrame:
    """A row for each cell and sign, at the value-weighted mean of its rows' positions."""

    def number(name: str | None) -> Column:
        return f.col(name).cast("double") if name else f.lit(1.0)

    rows = rows.select(number(x).alias("x"), number(y).alias("y"), number(value).alias("v"), number(per).alias("p"))
    # As in roundel, a zero counts only where it adds to the divisor of a rate.
    usable = rows.dropna().where((f.col("p") > 0) & ((f.col("v") != 0) | f.lit(per is not None)))
    weight = f.abs("v")

    def mean(axis: str) -> Column:
        return f.coalesce(f.try_divide(f.sum(weight * f.col(axis)), f.sum(weight)), f.avg(axis))

    sums = [mean("x").alias("lon"), mean("y").alias("lat"), f.sum("v").alias("value"), f.count("*").alias("count")]
    keys = [f.floor(f.col("x") / side).alias("i"), f.floor(f.col("y") / side).alias("j"), (f.col("v") < 0).alias("k")]
    return usable.groupBy(*keys).agg(*sums, *([f.sum("p").alias("per")] if per else [])).drop("i", "j", "k")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("input", help="Parquet, or CSV with a header")
    parser.add_argument("output", help="a new folder for the Parquet parts")
    parser.add_argument("--cell", type=float, required=True, help="the side of a cell, in the positions' units")
    parser.add_argument("--x", default="lon")
    parser.add_argument("--y", default="lat")
    parser.add_argument("--value")
    parser.add_argument("--per")
    given = parser.parse_args()
    spark = SparkSession.builder.appName("roundel cells").getOrCreate()
    rows = spark.read.csv(given.input, header=True) if ".csv" in given.input else spark.read.parquet(given.input)
    cells(rows, given.x, given.y, given.cell, given.value, given.per).write.parquet(given.output)


if __name__ == "__main__":
    main()
