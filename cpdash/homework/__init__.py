"""Homework: a series and a sheet for each student, and a key for the teacher.

`roster` reads the names, `series` draws each student's data for one of the `topics`, and `marking` analyses
them as the student will. `sheet` and `key` put that into words, and `bundle` gathers the files.
"""
