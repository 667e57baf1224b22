"""The statistics toolbox: functions from columns of data to a `Finding`.

Each subject is a folder with the same rooms. `data` checks the inputs, `models` holds the formulas, `fit` computes the
numbers, `diagnostics` checks them, and `report` words them. Start reading at a subject's `report`.
"""
