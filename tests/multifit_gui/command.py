"""A fitting command as it is typed, and what it wrote."""

import shlex

import pandas as pd

from multifit_gui.launch import main


class Run:
    def __init__(self, command, tmp_path, capsys, files, flags):
        self.out = tmp_path / "out"
        self.code = main([command, *map(str, files), *shlex.split(flags), "--out", str(self.out)])
        self.messages = capsys.readouterr().err

    def table(self, name):
        path = self.out / f"{name}.csv"
        return pd.read_csv(path, dtype={"data_set": str}, keep_default_na=False, na_values=[""])

    def rows(self, name="estimates"):
        return self.table(name).fillna({"data_set": ""}).set_index(["name", "data_set"])

    def values(self, name, sets=("",), table="estimates"):
        return [self.rows(table)["value"][name, each] for each in sets]

    def statistic(self, name):
        return self.rows("statistics")["value"][name, ""]
