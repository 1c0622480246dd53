"""Answers as people meet them: words, pictures and files, for the page, the report and the command line.

Each question has a folder: `account` for "what happened?", `one_change` for "is there one change?", `effect`
for "did this date, or the latest week, differ?" and `scan` for "which of these changed?". The files beside
them hold what every answer needs.
"""
