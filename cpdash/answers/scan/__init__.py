"""Which of many series changed: the account of each, ranked."""
