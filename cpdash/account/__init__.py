"""The account of a series as people meet it: words, pictures and files."""
