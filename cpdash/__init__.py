"""Everything that faces a person: reading files, charts, wording, pages and the command line."""
