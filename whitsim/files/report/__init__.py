"""Reports, which are built once as a list of blocks and then written as plain text, PDF or Word.

Start with `blocks`, which says what a report is made of, and `content`, which says what the report of a run holds.
`text`, `pdf` and `word` each write one form, and `saving` chooses among them. Only PDF and Word load Qt.
"""
