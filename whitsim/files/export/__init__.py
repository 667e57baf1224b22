"""Saves results for other people and programs, as a workbook, a report, a map or a folder of CSV files.

`results` saves a run, `scorecard` a comparison of strategies, `handout` a workshop's proposals, and `findings` any
analysis or fit. Each lets the ending of the file's name choose the form. The sheets of a workbook are in `workbook`.
"""
