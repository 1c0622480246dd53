"""Whether the values from a known date, or the latest ones, differ from what the past led one to expect."""
