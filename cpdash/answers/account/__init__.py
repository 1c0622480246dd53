"""What happened in a series: the account, in words, pictures and files."""
