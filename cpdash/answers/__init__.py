"""Answers as people meet them: words, pictures and files, for the page, the report and the command line.

Each question has a folder: `account` for "what happened?" and `one_change` for "is there one change?".
The files beside them hold what every answer needs.
"""
