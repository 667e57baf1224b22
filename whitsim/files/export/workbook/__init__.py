"""The sheets of the workbooks that results are saved in, written with XlsxWriter.

Start with `results.write_workbook`, which lists a run's sheets in order. Its `charts` are Excel's own, and its `data`
sheets are for filtering. `findings` and `finding_charts` give any finding a sheet. All of them write through `sheets`.
"""
