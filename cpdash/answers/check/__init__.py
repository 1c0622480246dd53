"""A gate for CI and cron: has any of a file's metrics changed, and not been accepted?"""
