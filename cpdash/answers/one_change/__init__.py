"""Is there one change? The chapter's test and its checks, in words, pictures and files."""
